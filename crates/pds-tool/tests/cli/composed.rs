//! Shapes to stay within, margins, clearances and windows on shapes, judged by plain arithmetic.

use crate::Sandbox;

/// An L that is 40 wide and high, with arms of 20.
const ELL: [[f64; 2]; 7] =
    [[0., 0.], [40., 0.], [40., 20.], [20., 20.], [20., 40.], [0., 40.], [0., 0.]];
/// The middle line of a road that is 2 wide.
const ROAD: [[f64; 2]; 2] = [[-5.0, 4.0], [45.0, 14.0]];

fn site() -> Sandbox {
    let sandbox = Sandbox::new();
    let ring = ELL.map(|[x, y]| format!("{x} {y}")).join(",");
    sandbox.write("ell.csv", format!("wkt,n\n\"POLYGON(({ring}))\",12\n"));
    sandbox.write("road.csv", "wkt,r\n\"LINESTRING(-5 4,45 14)\",2\n");
    sandbox.write("well.csv", "x,y\n10,30\n");
    // The same L, as pixels and as cells that are 10 high.
    sandbox.write_grey("ell.png", 2, 2, &[0, 255, 0, 0]);
    let header =
        format!("{:117}\n", "{'descr': '|u1', 'fortran_order': False, 'shape': (1, 2, 2), }");
    sandbox.write(
        "ell.npy",
        [&b"\x93NUMPY\x01\x00\x76\x00"[..], header.as_bytes(), &[1, 1, 1, 0]].concat(),
    );
    sandbox
}

fn rows(sandbox: &Sandbox, command: &str) -> Vec<Vec<f64>> {
    let numbers = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    sandbox.ok(command).stdout.lines().skip(1).map(numbers).collect()
}

fn gap(line: &[[f64; 2]], at: &[f64]) -> f64 {
    let to_segment = |ends: &[[f64; 2]]| {
        let [[x, y], [dx, dy]] =
            [[at[0], at[1]], ends[1]].map(|[x, y]| [x - ends[0][0], y - ends[0][1]]);
        let share = ((x * dx + y * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
        (x - share * dx).hypot(y - share * dy)
    };
    line.windows(2).map(to_segment).fold(f64::INFINITY, f64::min)
}

/// How far a place is inside the L, which is negative outside.
fn depth(at: &[f64]) -> f64 {
    let is_in = at[..2].iter().all(|x| (0.0..=40.0).contains(x)) && at[0].min(at[1]) <= 20.0;
    if is_in { gap(&ELL, at) } else { -gap(&ELL, at) }
}

fn distance(a: &[f64], b: &[f64], axes: usize) -> f64 {
    (0..axes).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>().sqrt()
}

/// Checks that `points` are 2 apart and where `is_allowed`, and leave no room at any of some `places`.
#[track_caller]
fn assert_full(points: &[Vec<f64>], places: &[Vec<f64>], is_allowed: impl Fn(&[f64]) -> bool) {
    assert!(points.len() > 20 && points.iter().all(|point| is_allowed(point)));
    let axes = places[0].len();
    for (index, point) in points.iter().enumerate() {
        assert!(points[..index].iter().all(|other| distance(point, other, axes) >= 2.0));
    }
    for place in places.iter().filter(|place| is_allowed(place)) {
        assert!(
            points.iter().any(|point| distance(point, place, axes) < 2.001),
            "room at {place:?}"
        );
    }
}

fn lattice(side: u32) -> Vec<Vec<f64>> {
    let at = |n: u32| 40.0 * (f64::from(n) + 0.37) / f64::from(side);
    (0..side * side).map(|n| vec![at(n % side), at(n / side)]).collect()
}

#[test]
fn a_margin_and_a_clearance_hold_however_the_shape_is_given() {
    let (sandbox, rules) =
        (site(), "-r 2 --margin 3 --obstacles road.csv --obstacles well.csv --clearance 0.5,4");
    let is_allowed = |at: &[f64]| {
        depth(at) >= 3.0 && gap(&ROAD, at) >= 1.5 && distance(at, &[10.0, 30.0], 2) >= 4.0
    };
    for place in [
        "--polygon ell.csv",
        "--size 40x40 --mask ell.png",
        "--size 40x40 --within ell.png",
        "--size 60x60 --periodic --within ell.csv",
        "--size 40x40 --window --within ell.csv",
        "--ball 90 --within ell.csv",
    ] {
        assert_full(&rows(&sandbox, &format!("sample {place} {rules}")), &lattice(150), is_allowed);
    }
    assert!(sandbox.refused(&format!("sample {rules},5")).contains("one for each of the 2 files"));
    assert!(sandbox.refused("sample -r 1 --size 9x9 --margin 1km").contains("has no unit"));
    assert!(sandbox.refused("sample -r 1 --size 9x9 --margin 5").contains("leaves no room"));
    assert!(sandbox.refused("sample --polygon ell.csv --margin 15 --count 3").contains("no room"));
}

#[test]
fn in_space_a_polygon_stands_upright_and_an_array_is_a_mask() {
    let (sandbox, flat) = (site(), lattice(40));
    let places = Vec::from_iter(
        [3.1, 4.7, 6.9].iter().flat_map(|&z| flat.iter().map(move |at| vec![at[0], at[1], z])),
    );
    for shape in ["--within ell.csv", "--mask ell.png", "--mask ell.npy"] {
        let points = rows(&sandbox, &format!("sample --size 40x40x10 {shape} -r 2 --margin 3"));
        assert_full(&points, &places, |at| depth(at) >= 3.0 && (3.0..=7.0).contains(&at[2]));
    }
}

#[test]
fn a_window_on_a_shape_selects_from_the_endless_field() {
    let sandbox = site();
    let sorted = |mut points: Vec<Vec<f64>>| {
        points.sort_by(|a, b| a.partial_cmp(b).unwrap());
        points
    };
    let field = rows(&sandbox, "sample --window --origin -9,-9 --size 60x60 -r 2");
    for (place, margin) in [("--polygon ell.csv", 0.0), ("--mask ell.png --size 40x40", 3.0)] {
        let seen = rows(&sandbox, &format!("sample {place} --window --margin {margin} -r 2"));
        let due = field.iter().filter(|point| depth(point) >= margin).cloned().collect();
        assert_eq!(sorted(seen), sorted(due));
    }
}

#[test]
fn plots_in_a_window_do_not_crowd_along_the_edge() {
    // The strip within 1 of the L's edge has 156 of its 1,200 units of area.
    let (sandbox, share) = (site(), 156.0 / 1200.0);
    for (amount, count) in [("--count 30", 30), ("--count-from n", 12)] {
        let in_strip = |flag: &str| {
            let sets = (0..1200 / count).flat_map(|seed| {
                let points = rows(
                    &sandbox,
                    &format!("sample --polygon ell.csv {amount} {flag} --seed {seed}"),
                );
                assert_eq!(points.len(), count);
                points
            });
            sets.filter(|point| depth(point) < 1.0).count() as f64 / 1200.0
        };
        // The standard error of either share is about 0.01.
        let (with_walls, in_window) = (in_strip(""), in_strip("--window"));
        assert!(
            (in_window - share).abs() < 0.03 && with_walls > share + 0.06,
            "{in_window}, {with_walls}"
        );
    }
}

#[test]
fn counts_per_feature_keep_the_margin_and_the_clearance() {
    let (sandbox, job) = (
        site(),
        "sample --polygon ell.csv --count-from n --margin 4 --obstacles road.csv --clearance 3",
    );
    for flag in ["", "--window"] {
        let points = rows(&sandbox, &format!("{job} {flag}"));
        assert!(
            points.len() == 12 && points.iter().all(|at| depth(at) >= 4.0 && gap(&ROAD, at) >= 4.0)
        );
    }
}

#[test]
fn thinning_drops_what_is_not_allowed_and_that_blocks_nothing() {
    let (sandbox, cloud) = (site(), lattice(70));
    let table: String = cloud.iter().map(|at| format!("{},{}\n", at[0], at[1])).collect();
    sandbox.write("cloud.csv", format!("x,y\n{table}"));
    let job = "thin cloud.csv --within ell.csv --margin 3 --obstacles road.csv";
    assert_full(&rows(&sandbox, &format!("{job} -r 2")), &cloud, |at| {
        depth(at) >= 3.0 && gap(&ROAD, at) >= 2.0
    });
    assert!(sandbox.refused(&format!("{job} --count 9")).contains("--clearance"));
    assert_eq!(rows(&sandbox, &format!("{job} --count 9 --clearance 1")).len(), 9);

    // The image is white, and so the distance is 6, beyond the inner corner of the L.
    let graded = rows(&sandbox, "thin cloud.csv --density ell.png -r 2 --max-distance 6");
    let (dense, sparse): (Vec<_>, Vec<_>) = graded.iter().partition(|at| depth(at) > -0.5);
    let is_apart =
        |(index, a): (usize, &&Vec<f64>)| sparse[..index].iter().all(|b| distance(a, b, 2) >= 6.0);
    assert!(dense.len() > 150 && sparse.len() > 4 && sparse.iter().enumerate().all(is_apart));
}

#[test]
fn packed_disks_keep_the_margin_and_the_clearance_with_their_rims() {
    let (sandbox, sizes) = (site(), "--sizes 2..2 --count 900 --partial --margin 1");
    let clear = "--obstacles road.csv --obstacles well.csv --clearance 0.5,4";
    let is_allowed = |at: &[f64]| {
        depth(at) >= 2.0 && gap(&ROAD, at) >= 2.5 && distance(at, &[10.0, 30.0], 2) >= 5.0
    };
    for place in ["--polygon ell.csv", "--size 40x40 --mask ell.png", "--ball 90 --within ell.csv"]
    {
        assert_full(
            &rows(&sandbox, &format!("pack {place} {sizes} {clear}")),
            &lattice(150),
            is_allowed,
        );
    }
    let balls = rows(&sandbox, &format!("pack --size 40x40x5 --within ell.csv {sizes}"));
    assert!(
        balls.len() > 100
            && balls.iter().all(|at| depth(at) >= 2.0 && (2.0..=3.0).contains(&at[2]))
    );
}

/// These digests define the points of the compositions, and must never change.
#[test]
fn the_points_are_pinned() {
    let sandbox = site();
    sandbox.ok("sample --size 40x40 -r 0.7 -o cloud.csv");
    let found = [
        "sample --polygon ell.csv -r 2 --margin 3 --obstacles road.csv --clearance 0.5",
        "sample --ball 30 --within ell.csv --margin 1 --count 50",
        "sample --size 40x40 --periodic --mask ell.png -r 2 --margin 3",
        "sample --size 40x40 --window --within ell.csv -r 2",
        "sample --size 40x40x10 --mask ell.npy -r 3 --margin 1",
        "sample --polygon ell.csv --window --count 30 --margin 1",
        "sample --polygon ell.csv --window --count-from n --margin 1",
        "thin cloud.csv --within ell.csv --obstacles road.csv --density ell.png -r 2 --max-distance 3",
        "pack --size 40x40 --within ell.csv --obstacles road.csv --margin 1 --sizes 1..3 --count 60",
    ]
    .map(|job| {
        let fold = |hash: u32, &byte: &u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        sandbox.ok(job).bytes.iter().fold(0x811c_9dc5, fold)
    });
    let pinned = [
        0x620e_2f9a,
        0x11d4_65a0,
        0x0efe_b3bf,
        0xcfa3_dddf,
        0xe30e_35bb,
        0xd80e_5439,
        0xf37a_514d,
        0x45fe_7e47,
        0xc756_e5bb,
    ];
    assert_eq!(found, pinned);
}
