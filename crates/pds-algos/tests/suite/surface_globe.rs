//! Distances and areas on the ground, judged by another library's geodesics.

use geographiclib_rs::{Geodesic, InverseGeodesic, PolygonArea, Winding};
use pds_algos::{Maximality, Polygon, Precision, Shape, Surface, SurfaceSampler};
use pds_analysis::SurfaceVerifier;
use pds_testkit::Tally;

fn ground(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    Geodesic::wgs84().inverse(a[1], a[0], b[1], b[0])
}

/// Samples a surface, and checks every pair, and the room at each of `probes`.
fn judge(sampler: SurfaceSampler, probes: &[[f64; 3]], most_tolerance: f64) -> Vec<[f64; 3]> {
    let samples = sampler.sample().unwrap();
    let (points, distance) = (samples.points, samples.report.min_distance);
    assert!(points.len() > 20);
    for (index, a) in points.iter().enumerate() {
        assert!(points[..index].iter().all(|b| ground(a, b) >= distance), "{a:?}");
    }
    let Maximality::Certain { tolerance, .. } = samples.report.maximality else { panic!() };
    assert!(tolerance < most_tolerance, "{tolerance}");
    for probe in probes {
        let is_near = |point| ground(point, probe) <= distance * (1.0 + tolerance);
        assert!(points.iter().any(is_near), "{probe:?}");
    }
    points
}

/// Places all over a box, on its sides too.
fn lattice([west, south]: [f64; 2], [east, north]: [f64; 2]) -> Vec<[f64; 3]> {
    let share = |step: u32| f64::from(step) / 19.0;
    let place = |n: u32| {
        [west + (east - west) * share(n % 20), south + (north - south) * share(n / 20), 0.0]
    };
    (0..400).map(place).collect()
}

#[test]
fn the_poles_and_the_date_line_are_nothing_special() {
    for (low, high, distance, tolerance) in [
        ([10.0, 54.0], [10.02, 54.01], 100.0, 1e-6),
        ([-180.0, 89.995], [180.0, 90.0], 100.0, 1e-6),
        ([-180.0, -90.0], [180.0, -60.0], 500e3, 1e-5),
        ([-180.0, -90.0], [180.0, 90.0], 2000e3, 1e-4),
        ([175.0, -5.0], [185.0, 5.0], 100e3, 1e-6),
    ] {
        let east = if high[0] > 180.0 { high[0] - 360.0 } else { high[0] };
        let surface = Surface::globe_box(low, [east, high[1]]).unwrap();
        let sampler = SurfaceSampler::new(&surface, distance).unwrap();
        let points = judge(sampler, &lattice(low, high), tolerance);
        assert!(points.iter().all(|point| point[0].abs() <= 180.0 && point[2] == 0.0));
        let verdict = SurfaceVerifier::new(&surface, distance).unwrap().verify(&points).unwrap();
        assert!(verdict.passed() && verdict.is_maximal(), "{verdict}");
    }
}

#[test]
fn the_distance_holds_across_a_cut_at_the_date_line() {
    let half = |edge: f64, far: f64| vec![vec![[edge, 65.0], [far, 66.0], [edge, 67.0]]];
    let polygon = Polygon::from_parts(vec![half(180.0, 176.0), half(-180.0, -177.0)]).unwrap();
    let mut probes =
        [lattice([176.0, 65.0], [180.0, 67.0]), lattice([-180.0, 65.0], [-177.0, 67.0])].concat();
    probes.retain(|probe| polygon.contains([probe[0], probe[1]]));
    let sampler =
        SurfaceSampler::new(&Surface::globe_polygon(polygon.clone()).unwrap(), 15e3).unwrap();
    let points = judge(sampler.clone(), &probes, 1e-6);
    assert!(points.iter().all(|point| polygon.contains([point[0], point[1]])));
    judge(sampler.precision(Precision::F32), &probes, 1e-3);

    let roads = vec![vec![[179.0, 10.0], [180.0, 11.0]], vec![[-180.0, 10.0], [-180.0, 12.0]]];
    let sampler = SurfaceSampler::new(&Surface::globe_lines(roads).unwrap(), 5e3).unwrap();
    judge(sampler, &lattice([180.0, 10.0], [180.0, 12.0]), 1e-6);
}

/// A sphere would give the bands shares that are off by up to 0.9%.
#[test]
fn the_first_points_fall_evenly_by_true_area_and_length() {
    const EDGES: [f64; 4] = [0.0, 20.0, 50.0, 90.0];
    let earth = Geodesic::wgs84();
    let area_above = |latitude: f64| {
        let mut cap = PolygonArea::new(&earth, Winding::CounterClockwise);
        (0..3600).for_each(|step| cap.add_point(latitude, f64::from(step) / 10.0));
        cap.compute(true).1.abs()
    };
    let length_above = |latitude: f64| ground(&[0.0, latitude, 0.0], &[0.0, 90.0, 0.0]);
    let north = Surface::globe_box([-180.0, 0.0], [180.0, 90.0]).unwrap();
    let meridian = Surface::globe_lines(vec![vec![[0.0, 0.0], [0.0, 90.0]]]).unwrap();
    for (surface, above) in [(north, EDGES.map(area_above)), (meridian, EDGES.map(length_above))] {
        let sampler = SurfaceSampler::new(&surface, 0.01).unwrap().limit(30_000);
        let excess = |seed| -> Vec<f64> {
            let points = sampler.clone().seed(seed).sample().unwrap().points;
            let share = |edge| points.iter().filter(|point| point[1] > edge).count() as f64 / 3e4;
            (1..3).map(|band| share(EDGES[band]) - above[band] / above[0]).collect()
        };
        let worst = (0..40).map(excess).collect::<Tally>().against_value(0.0);
        assert!(worst.passes(), "{worst:?} on {surface:?}");
    }
}

#[test]
fn a_count_reports_its_distance_on_the_ground() {
    let world = Surface::globe_box([-180.0, -90.0], [180.0, 90.0]).unwrap();
    for count in [1, 2, 3, 50] {
        let samples = SurfaceSampler::with_count(&world, count).unwrap().sample().unwrap();
        assert_eq!(samples.points.len(), count);
        for (index, a) in samples.points.iter().enumerate() {
            let mut before = samples.points[..index].iter();
            assert!(before.all(|b| ground(a, b) >= samples.report.min_distance));
        }
    }
}
