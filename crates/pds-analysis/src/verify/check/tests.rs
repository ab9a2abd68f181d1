use super::*;
use pds_geom::Place;

/// Cells with the distances 2 and 4 stand for a function that is a little less.
fn coarse_line() -> Spec {
    Spec::new(Place::from_box(&[0.0], &[8.0]).unwrap(), Distance::cells(vec![2], vec![2.0, 4.0]))
}

#[test]
fn true_distances_judge_the_pairs_and_the_grid_the_holes() {
    let answers = |spec: &Spec, points: &[f64], own: &[f64]| {
        let check = Check { true_distances: Some(own.to_vec()), ..Check::default() };
        let verdict = check.run::<1>(spec, points).unwrap();
        [Promise::Separated, Promise::Maximal].map(|promise| verdict.answer_for(promise).unwrap())
    };
    let (mut spec, points) = (coarse_line(), [2.0, 3.9, 7.0]);
    assert_eq!(answers(&spec, &points, &[1.8, 1.9, 3.7]), [Answer::Yes; 2]);
    assert_eq!(answers(&spec, &points, &[1.8, 1.9, 9.0]), [Answer::No, Answer::Yes]);
    assert_eq!(answers(&spec, &points[1..], &[5.9, 0.1]), [Answer::Yes, Answer::No]);

    (spec.existing, spec.existing_distances) = (vec![2.0].into(), Some(vec![1.8]));
    assert_eq!(answers(&spec, &points[1..], &[1.9, 3.7]), [Answer::Yes; 2]);
    spec.distance = Distance::default();
    assert_eq!(answers(&spec, &points[1..], &[1.9, 3.7]), [Answer::Yes, Answer::Undecided]);
}

#[test]
fn every_kind_of_check_can_be_stopped() {
    let plane = Place::from_box(&[0.0; 2], &[4.0; 2]).unwrap();
    let stopped = Check { stop: Arc::new(AtomicBool::new(true)), ..Check::default() };
    let (one, points) = (Distance::uniform(1.0), vec![1.0, 1.0, 3.0, 3.0]);
    for (place, distance, check) in [
        (plane.clone(), one.clone(), stopped.clone()),
        (plane.clone().on_ground().unwrap(), one.clone(), stopped.clone()),
        (
            Place::given_points(2, &[]).unwrap(),
            one,
            Check { subset_of: Some(points.clone()), ..stopped.clone() },
        ),
        (
            plane,
            Distance::default(),
            Check { packed: true, own_distances: Some(vec![1.0; 2]), ..stopped },
        ),
    ] {
        assert_eq!(check.run::<2>(&Spec::new(place, distance), &points), Err(Error::Stopped));
    }
}
