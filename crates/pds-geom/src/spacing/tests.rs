use super::*;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::sync::atomic::{AtomicUsize, Ordering};

#[test]
fn rules() {
    let all = [Rule::Smaller, Rule::default(), Rule::Larger];
    assert_eq!(all.map(|rule| rule.between(3.0, 1.0)), [1.0, 2.0, 3.0]);
}

#[test]
fn the_top_row_comes_first() {
    let bounds = Bounds::sized([4.0, 2.0]).unwrap();
    let image = Spacing::from_grey(bounds, 2, 2, &[0.0, 0.25, 0.5, 1.0], 1.0, 5.0).unwrap();
    let places = [[1.0, 1.5], [3.0, 1.5], [1.0, 0.5], [9.0, -7.0], [-1.0, 2.5]];
    assert_eq!(places.map(|p| image.at(p)), [1.0, 2.0, 3.0, 5.0, 1.0]);
    let tiled = image.repeating().scaled(2.0).unwrap();
    assert_eq!(places.map(|p| tiled.at(p)), [2.0, 4.0, 6.0, 6.0, 10.0]);
    assert_eq!((tiled.min(), tiled.max(), tiled.resolution()), (2.0, 10.0, None));
}

#[test]
fn image_ranges_are_certain_and_exact_for_small_boxes() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    for (width, height) in [(1, 1), (1, 9), (13, 6), (32, 33)] {
        let bounds = Bounds::at([-3.0, 5.0], [width as f64, height as f64]).unwrap();
        let pixels = (0..width * height).map(|_| random.random_range(1.0..9.0)).collect();
        let image = Spacing::from_pixels(bounds, width, height, pixels).unwrap();
        for spacing in [image.clone(), image.repeating().scaled(0.3).unwrap()] {
            for _ in 0..2000 {
                let min: [f64; 2] = from_fn(|_| f64::from(random.random_range(-40..90)) / 2.0);
                let [across, up] =
                    from_fn(|_| random.random_range(0..32) >> random.random_range(0..5));
                let at =
                    |i: i32, j: i32| [min[0] + f64::from(i) / 2.0, min[1] + f64::from(j) / 2.0];
                let (least, greatest) = (0..=across)
                    .flat_map(|i| (0..=up).map(move |j| at(i, j)))
                    .map(|point| spacing.at(point))
                    .fold((f64::MAX, 0.0), |(low, high), d| (d.min(low), d.max(high)));
                let [low, high] = spacing.range_over(min, at(across, up));
                assert!(
                    spacing.min() <= low
                        && low <= least
                        && greatest <= high
                        && high <= spacing.max()
                );
                if across <= 2 && up <= 2 {
                    assert_eq!([low, high], [least, greatest]);
                }
            }
        }
    }
}

#[test]
fn functions_are_probed_as_documented() {
    let ramp = Spacing::from_fn(1.0, 16.0, |[x, _]| x).unwrap();
    // One sub-box, with probes at 7, 9 and 11.
    assert_eq!(ramp.range_over([8.0, 0.0], [10.0, 1.0]), [5.0, 13.0]);
    let within = crate::Domain::sized([10.0 + 1.0 / 4096.0; 2]).unwrap();
    assert_eq!(ramp.range_within(&within, [8.0, 0.0], [10.0, 1.0]), [5.5, 11.5]);
    // A jump is widened by twice the step between probes, not by half its height.
    let cliff = Spacing::from_fn(1.0, 16.0, |[x]| if x < 0.0 { 4.0 } else { 12.0 }).unwrap();
    assert_eq!(cliff.range_over([-0.125], [0.125]), [3.5, 12.5]);
    // Two, with probes from 7.5 to 10.5.
    let fine = ramp.with_resolution(1.0).unwrap();
    assert_eq!(fine.range_over([8.0, 0.0], [10.0, 1.0]), [6.0, 12.0]);
    assert_eq!(fine.scaled(8.0).unwrap().resolution(), Some(2.0));

    for (value, expected) in [(f64::NAN, [1.0, 2.0]), (f64::INFINITY, [2.0; 2]), (-1.0, [1.0; 2])] {
        let wild = Spacing::from_fn(1.0, 2.0, move |_| value).unwrap();
        assert_eq!(wild.range_over([0.0], [1.0]), expected);
    }
}

#[test]
fn probing_has_a_bounded_cost() {
    fn calls<const D: usize>(side: f64) -> usize {
        let count = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&count);
        let distance = move |_| counter.fetch_add(1, Ordering::Relaxed) as f64;
        Spacing::from_fn(1.0, 4.0, distance).unwrap().range_over([0.0; D], [side; D]);
        count.load(Ordering::Relaxed)
    }
    assert_eq!([calls::<2>(0.0), calls::<2>(8.0), calls::<2>(8.1)], [9, 100, 0]);
    assert_eq!([calls::<3>(2.0), calls::<4>(8.0), calls::<50>(1.0)], [64, 81, 0]);
}

#[test]
fn bad_values_are_named() {
    let message = |result: Result<Spacing<2>, Error>| result.unwrap_err().to_string();
    let bounds = Bounds::sized([1.0; 2]).unwrap();
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e-200] {
        let unit = || Spacing::uniform(1.0).unwrap();
        assert!(message(Spacing::uniform(bad)).starts_with("min_distance must"));
        assert!(message(unit().scaled(bad)).starts_with("min_distance must"));
        assert!(message(unit().with_resolution(bad)).starts_with("resolution must"));
        assert!(
            message(Spacing::from_pixels(bounds, 2, 1, vec![1.0, bad])).starts_with("distances")
        );
    }
    for max in [0.5, 1001.0] {
        assert!(message(Spacing::from_fn(1.0, max, |_| 1.0)).contains("1 to 1000 times"));
    }
    assert!(message(Spacing::from_grey(bounds, 1, 1, &[1.5], 1.0, 2.0)).starts_with("density"));
    assert!(message(Spacing::from_grey(bounds, 1, 2, &[0.5], 1.0, 2.0)).contains("1x2 pixels"));
}

#[test]
fn an_array_is_indexed_from_the_low_corner_with_x_last() {
    let values: Vec<f64> = (0..24).map(|n| f64::from(n) / 32.0).collect();
    let space = Bounds::at([10.0, 0.0, -2.0], [4.0, 3.0, 2.0]).unwrap();
    let spacing = Spacing::from_array(space, &[2, 3, 4], &values, 1.0, 33.0).unwrap();
    assert_eq!([spacing.min(), spacing.max()], [1.0, 24.0]);
    assert_eq!(spacing.at([11.5, 2.5, -0.5]), 1.0 + f64::from(12 + 2 * 4 + 1));
    assert_eq!(spacing.at([99.0, -99.0, -99.0]), 4.0);
    assert_eq!(spacing.cell_grid(), Some((space, [4, 3, 2])));
    assert_eq!(spacing.repeating().at([9.5, 3.5, 0.5]), 4.0);

    let plane = Bounds::sized([4.0, 6.0]).unwrap();
    let spacing = Spacing::from_array(plane, &[6, 4], &values, 1.0, 33.0).unwrap();
    assert_eq!([spacing.at([0.5, 0.5]), spacing.at([1.5, 5.5])], [1.0, 22.0]);
}

#[test]
fn an_array_is_bounded_over_any_box_and_exactly_over_a_small_one() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(4);
    let values: Vec<f64> = (0..5 * 9 * 11).map(|_| rng.random()).collect();
    let bounds = Bounds::sized([11.0, 9.0, 5.0]).unwrap();
    let plain = Spacing::from_array(bounds, &[5, 9, 11], &values, 3.0, 1.0).unwrap();
    for spacing in [plain.clone(), plain.repeating()] {
        for widest in [2.0, 12.0].repeat(100) {
            let min: [f64; 3] = from_fn(|_| rng.random_range(-3.0..12.0));
            let max = min.map(|x| x + rng.random_range(0.0..widest));
            let cells = |a: usize| {
                (min[a].floor() as i32..=max[a].floor() as i32).map(|i| f64::from(i) + 0.5)
            };
            let centers =
                cells(0).flat_map(|x| cells(1).flat_map(move |y| cells(2).map(move |z| [x, y, z])));
            let exact = centers.map(|at| [spacing.at(at); 2]).reduce(image::merge).unwrap();
            let range = spacing.range_over(min, max);
            assert!(range[0] <= exact[0] && range[1] >= exact[1]);
            assert!(widest > 2.0 || range == exact);
        }
    }
}

#[test]
fn a_bad_array_is_refused_with_the_cause() {
    let message = |shape: &[usize], values: &[f64]| {
        let line = Bounds::sized([1.0]).unwrap();
        Spacing::from_array(line, shape, values, 1.0, 2.0).unwrap_err().to_string()
    };
    assert!(message(&[1, 1], &[0.0]).contains("as many axes as the domain (1)"));
    assert!(message(&[2], &[0.0]).contains("one value for each cell"));
    assert!(message(&[0], &[]).contains("from 1 to"));
    assert!(message(&[2], &[0.0, 255.0]).contains("from 0 to 1, not 255"));
    assert!(message(&[1], &[f64::NAN]).contains("NaN"));
}
