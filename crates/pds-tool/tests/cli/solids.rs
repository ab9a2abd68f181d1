//! The inside of a mesh, cylinders and prisms: sampled, packed and given a boundary.

use crate::Sandbox;
use crate::sample::rows;

/// A block of 6 by 4 by 3 from the origin. Faces are quadrilaterals, and the last is its lid.
pub(crate) const BLOCK: &str = "\
v 0 0 0\nv 6 0 0\nv 6 4 0\nv 0 4 0\nv 0 0 3\nv 6 0 3\nv 6 4 3\nv 0 4 3\n\
f 4 3 2 1\nf 1 2 6 5\nf 3 4 8 7\nf 5 6 7 8\nf 2 3 7 6\nf 4 1 5 8\n";

/// The places where |x| + |y| + |z| is at most 4.
const OCTAHEDRON: &str = "\
v 4 0 0\nv 0 4 0\nv -4 0 0\nv 0 -4 0\nv 0 0 4\nv 0 0 -4\n\
f 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\nf 2 1 6\nf 3 2 6\nf 4 3 6\nf 1 4 6\n";

/// How far within a region a place is, by a formula of its own. It is negative outside.
type Depth = fn(&[f64]) -> f64;

const REGIONS: [(&str, Depth); 3] = [
    ("--solid octahedron.obj", |p| (4.0 - p[0].abs() - p[1].abs() - p[2].abs()) / 3_f64.sqrt()),
    ("--ball 3 --height 4", |p| (3.0 - p[0].hypot(p[1])).min(p[2]).min(4.0 - p[2])),
    ("--polygon wedge.csv --height 4", |p| {
        p[0].min(p[1]).min((24.0 - 3.0 * p[0] - 4.0 * p[1]) / 5.0).min(p[2]).min(4.0 - p[2])
    }),
];

fn inputs() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("octahedron.obj", OCTAHEDRON);
    sandbox.write("block.obj", BLOCK);
    sandbox.write("wedge.csv", "x,y\n0,0\n8,0\n0,6\n");
    sandbox
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2])
}

/// Places all over the box that holds the regions, in no lattice.
fn probes() -> impl Iterator<Item = [f64; 3]> {
    (0..30_000).map(|n| {
        [2.0_f64, 3.0, 5.0].map(|prime| 12.0 * (f64::from(n) * prime.sqrt()).fract() - 4.0)
    })
}

/// Asserts that the points are inside and 1 apart, and that they leave no room at any probe.
fn assert_full(points: &[Vec<f64>], depth: Depth) {
    for (index, point) in points.iter().enumerate() {
        assert!(depth(point) > -1e-12, "{point:?}");
        assert!(points[..index].iter().all(|other| distance(point, other) >= 1.0), "{point:?}");
    }
    for probe in probes().filter(|probe| depth(probe) > 0.0) {
        assert!(points.iter().any(|point| distance(point, &probe) < 1.001), "{probe:?}");
    }
}

#[test]
fn each_is_filled_up_to_its_wall() {
    let sandbox = inputs();
    for (region, depth) in REGIONS {
        let csv = sandbox.ok(&format!("sample {region} -r 1")).stdout;
        assert_full(&rows(&csv), depth);
        let shard =
            |n: u32| rows(&sandbox.ok(&format!("sample {region} -r 1 --shard {n}/2")).stdout);
        assert_eq!([shard(0), shard(1)].concat(), rows(&csv));
        assert_eq!(rows(&sandbox.ok(&format!("sample {region} --count 40")).stdout).len(), 40);
    }
}

#[test]
fn a_solid_confines_other_places_and_keeps_a_margin() {
    let sandbox = inputs();
    let points = |request: &str| rows(&sandbox.ok(request).stdout);
    let within = points("sample --size 9x9x9 --within octahedron.obj -r 1");
    assert_full(&within, |p| (4.0 - p[0] - p[1] - p[2]).min(p[0]).min(p[1]).min(p[2]));
    assert_full(&points("sample --solid octahedron.obj --margin 0.5 -r 1"), |p| {
        REGIONS[0].1(p) - 0.5
    });
    assert_full(&points("sample --ball 3 --height 4 --margin 0.5 -r 1"), |p| REGIONS[1].1(p) - 0.5);
    for (region, depth) in
        REGIONS.into_iter().chain([("--size 9x9x9 --within octahedron.obj", REGIONS[0].1)])
    {
        let balls = points(&format!("pack {region} --margin 0.25 --sizes 0.5 --count 8"));
        assert!(
            balls.len() == 8 && balls.iter().all(|ball| depth(ball) >= 0.5 - 1e-12),
            "{region}"
        );
    }
    // Of a wall that is just twice the margin thick, nothing is left, and the search for it ends.
    sandbox.write(
        "tilted.obj",
        "v 0 0 0\nv 8 6 0\nv 5 10 0\nv -3 4 0\nv 0 0 9\nv 8 6 9\nv 5 10 9\nv -3 4 9\n".to_owned()
            + &BLOCK[BLOCK.find('f').unwrap()..],
    );
    assert!(points("sample --solid tilted.obj --margin 2.5 -r 50").is_empty());
    assert!(sandbox.refused("sample --within block.obj -r 1").contains("needs points in 3D"));
}

#[test]
fn a_hole_is_closed_with_a_note_and_a_sheet_is_refused() {
    let sandbox = inputs();
    sandbox.write("open.obj", BLOCK.replace("f 4 1 5 8\n", ""));
    let run = sandbox.ok("sample --solid open.obj -r 1");
    assert!(run.stderr.contains("open.obj: 1 hole was closed"), "{}", run.stderr);
    assert_eq!(run.stdout, sandbox.ok("sample --solid block.obj -r 1").stdout);
    sandbox.write("sheet.obj", "v 1 2 3\nv 2 2 3\nv 1 3 4\nf 1 2 3\n");
    assert!(
        sandbox.refused("sample --solid sheet.obj -r 1").contains("sheet.obj: solid is a sheet")
    );
    assert!(
        sandbox.refused("sample --height 2 -r 1").contains("--height needs --ball or --polygon")
    );
    assert!(
        sandbox.refused("sample --ball 2 --height 0 -r 1").contains("must be a positive length")
    );
}

#[test]
fn packed_balls_keep_within_the_walls_and_leave_no_room() {
    let sandbox = inputs();
    for (region, depth) in REGIONS {
        let balls =
            rows(&sandbox.ok(&format!("pack {region} --sizes 1.2 --count 900 --partial")).stdout);
        assert!(
            balls.len() > 10 && balls.iter().all(|ball| depth(ball) >= 0.6 - 1e-12),
            "{region}"
        );
        for probe in probes().filter(|probe| depth(probe) > 0.601) {
            assert!(balls.iter().any(|ball| distance(ball, &probe) < 1.201), "{region}: {probe:?}");
        }
    }
    // Between two faces that are just as far apart as a ball is wide, the search still ends.
    assert!(sandbox.run("pack --solid block.obj --sizes 3 --count 9").stderr.contains("no room"));
}

#[test]
fn a_sieve_curve_spreads_the_mass() {
    let sandbox = Sandbox::new();
    let balls =
        rows(&sandbox.ok("pack --size 40x40x40 --sizes 1:0,2:30,4:100 --fraction 0.1").stdout);
    let mass = |most: f64| {
        balls.iter().filter(|ball| ball[3] <= most).map(|ball| ball[3].powi(3)).sum::<f64>()
    };
    for (diameter, share) in
        [(0.999, 0.0), (2_f64.sqrt(), 0.15), (2.0, 0.3), (8_f64.sqrt(), 0.65), (4.0, 1.0)]
    {
        let found = mass(diameter) * std::f64::consts::FRAC_PI_6 / 6400.0;
        assert!((found - share).abs() < 0.002, "{found} passes {diameter}");
    }
    assert!(sandbox.refused("pack --sizes 1:10,2:100 --fraction 0.1").contains("from 0 to 100"));
    assert!(sandbox.refused("pack --sizes 1:0,2:100 --count 5").contains("needs --fraction"));
}

#[test]
fn a_boundary_in_space_is_marked_and_looks_outwards() {
    let sandbox = inputs();
    let ball: (_, Depth) = ("--ball 3 --origin 0,0,0", |p| 3.0 - distance(p, &[0.0; 3]));
    for (region, depth) in REGIONS.into_iter().chain([ball]) {
        let nodes = rows(
            &sandbox.ok(&format!("sample {region} -r 1 --boundary --attributes normal")).stdout,
        );
        assert_full(&nodes, depth);
        let (skin, inside) = nodes.split_at(nodes.partition_point(|node| node[6] == 1.0));
        assert!(!inside.is_empty() && inside.iter().all(|node| node[3..] == [0.0; 4]), "{region}");
        for node in skin {
            let behind = [0, 1, 2].map(|a| node[a] - 0.1 * node[3 + a]);
            assert!(depth(node) < 1e-4 && depth(&behind) > 0.0, "{region}: {node:?}");
        }
        for probe in probes().filter(|probe| depth(probe).abs() < 0.02) {
            assert!(skin.iter().any(|node| distance(node, &probe) < 1.1), "{region}: {probe:?}");
        }
    }
}

#[test]
fn corners_come_first_and_edges_are_cut_evenly() {
    let sandbox = inputs();
    for region in ["--solid block.obj", "--size 6x4x3"] {
        let nodes = rows(&sandbox.ok(&format!("sample {region} -r 0.95 --boundary")).stdout);
        let walls = |node: &Vec<f64>| {
            (0..3).filter(|&a| node[a].min([6.0, 4.0, 3.0][a] - node[a]) < 1e-9).count()
        };
        // The twelve edges have 4 * (5 + 3 + 2) whole numbers between their ends.
        assert!(
            nodes[..8].iter().all(|node| walls(node) == 3)
                && nodes[8..48].iter().all(|node| walls(node) == 2)
        );
        assert!(nodes[..48].concat().iter().all(|x| (x - x.round()).abs() < 1e-9), "{region}");
        assert!(nodes[48..].iter().all(|node| walls(node) == node[3] as usize), "{region}");
    }
}
