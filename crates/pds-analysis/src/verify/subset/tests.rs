use super::*;

const LINE: [f64; 5] = [0.0, 1.0, 2.0, 3.0, 4.0];

#[test]
fn each_fault_is_found_and_named() {
    let verifier = SubsetVerifier::new(&LINE, 1, 1.5).unwrap();
    let text = |kept: &[f64]| verifier.verify(kept).unwrap().to_string();
    assert_eq!(
        text(&[3.0, 1.0]),
        "subset:    yes, 2 of 5 points\n\
         separated: yes, the worst pair is point 1 and point 2, 2.0 apart with 1.5 required\n\
         covering:  yes, every dropped point is near a kept one"
    );
    assert!(text(&[1.0, 3f64.next_up()]).contains("NO, 1 of 2 points are not in the cloud"));
    assert!(text(&[0.0, 3.0, 4.0]).contains("NO, the worst pair is point 2 and point 3, 1.0"));
    assert!(
        text(&[1.0])
            .contains("NO, 2 of the cloud's points are near no kept one; the first is point 4")
    );
    for kept in [&[1.0, 3.1][..], &[0.0, 3.0, 4.0], &[1.0], &[]] {
        assert!(!verifier.verify(kept).unwrap().passed());
    }
    let twice = verifier.verify(&[1.0, 3.0, 1.0]).unwrap();
    assert!(twice.is_inside() && !twice.is_separated());
    assert!(verifier.clone().allow_holes(true).verify(&[1.0]).unwrap().passed());
    assert!(verifier.tolerance(1.0).verify(&[1.0]).unwrap().passed());
}

#[test]
fn one_bit_decides() {
    let cloud = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 3.0, 0.0, 4.0];
    let verdict = |distance: f64, kept: &[usize]| {
        SubsetVerifier::new(&cloud, 5, distance).unwrap().verify_indices(kept).unwrap().passed()
    };
    assert!(verdict(5.0, &[0, 1]) && !verdict(5f64.next_up(), &[0, 1]));
    assert!(verdict(5.0, &[0]) && !verdict(5f64.next_down(), &[0]));
}

#[test]
fn seams_rules_and_existing_points_count() {
    let ring = SubsetVerifier::new(&LINE, 1, 1.5).unwrap().periodic(&[Some(5.0)]);
    assert!(!ring.verify(&[0.0, 2.0, 4.0]).unwrap().is_separated());
    assert!(ring.verify(&[0.0, 2.0]).unwrap().passed());
    let pair = ring.clone().existing(&[99.0, 12.5]).verify(&[2.0]).unwrap().worst_pair.unwrap();
    assert_eq!((pair.indices, pair.with_existing, pair.distance), ([0, 1], true, 0.5));
    assert!(ring.clone().existing(&[-1.0]).verify(&[2.0]).unwrap().passed());
    let bare = ring.existing(&[-1.0]).existing_distances(&[0.0]).verify(&[2.0]).unwrap();
    assert!(
        bare.to_string()
            .contains("1 of the cloud's points are near no kept one; the first is point 1")
    );

    let varying = SubsetVerifier::with_distances(&[0.0, 2.0], 1, &[1.0, 3.5]).unwrap();
    let required = [Rule::Smaller, Rule::Mean, Rule::Larger].map(|rule| {
        varying.clone().rule(rule).verify(&[2.0, 0.0]).unwrap().worst_pair.unwrap().required
    });
    assert_eq!(required, [1.0, 2.25, 3.5]);
}

#[test]
fn a_repeated_place_passes_only_if_it_is_known_which_was_kept() {
    let (cloud, distances) = ([7.0, 7.0, 9.0], [0.5, 3.0, 3.0]);
    let verifier =
        SubsetVerifier::with_distances(&cloud, 1, &distances).unwrap().rule(Rule::Smaller);
    let answer = |kept: &[f64], own: Option<&[f64]>| {
        let verifier = own.map_or(verifier.clone(), |own| verifier.clone().kept_distances(own));
        verifier.verify(kept).unwrap().answer()
    };
    assert_eq!(answer(&[7.0, 9.0], Some(&[0.5, 3.0])), Answer::Yes);
    assert_eq!(answer(&[7.0, 9.0], Some(&[3.0, 3.0])), Answer::No);
    assert_eq!(answer(&[7.0, 9.0], None), Answer::Undecided);
    assert_eq!(answer(&[7.0], Some(&[3.0])), Answer::Yes);
    assert_eq!(answer(&[7.0], Some(&[0.5])), Answer::No);
    assert_eq!(answer(&[7.0], None), Answer::Undecided);
    // The cloud has no such row.
    assert_eq!(answer(&[7.0, 9.0], Some(&[0.5, 1.0])), Answer::No);
    assert_eq!(answer(&[7.0; 4], None), Answer::No);
}

#[test]
fn nothing_is_a_subset_of_nothing() {
    assert!(SubsetVerifier::new(&[], 3, 1.0).unwrap().verify(&[]).unwrap().is_maximal());
    assert!(SubsetVerifier::new(&[0.0; 6], 3, 1.0).unwrap().verify(&[-0.0; 3]).unwrap().passed());
}

#[test]
fn bad_values_are_named() {
    let verifier = SubsetVerifier::new(&LINE, 1, 1.0).unwrap();
    for (error, start) in [
        (SubsetVerifier::new(&LINE, 13, 1.0).err(), "dimension"),
        (SubsetVerifier::new(&LINE, 2, 1.0).err(), "cloud must have 2"),
        (SubsetVerifier::with_distances(&LINE, 1, &LINE).err(), "distances must be from"),
        (verifier.verify(&[f64::NAN]).err(), "points must be finite"),
        (verifier.verify_indices(&[5]).err(), "indices"),
        (verifier.clone().periodic(&[Some(0.0)]).verify(&[]).err(), "periodic"),
        (verifier.clone().tolerance(-1.0).verify(&[]).err(), "tolerance"),
        (verifier.existing_distances(&[1.0]).verify(&[]).err(), "existing_distances"),
    ] {
        let message = error.unwrap().to_string();
        assert!(message.starts_with(start), "{message}");
    }
}
