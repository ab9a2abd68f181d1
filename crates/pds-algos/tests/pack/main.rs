//! Packing, through the public API and judged by `pds-analysis`.

mod definition;
mod frozen;
mod promises;

use pds_algos::{Domain, Packer, Packing, Polygon};

/// The packing, once it is known to be within the walls and free of overlaps.
#[track_caller]
fn verified<const D: usize>(domain: &Domain<D>, packer: Packer<D>) -> Packing<[f64; D]> {
    let packing = packer.pack().unwrap();
    let verdict =
        pds_analysis::verify_packing(domain, &packing.centers, &packing.diameters).unwrap();
    assert!(verdict.passed(), "{verdict}");
    assert!((verdict.fraction.unwrap() - packing.fraction).abs() < 1e-12);
    assert_eq!([packing.indices.len(), packing.report.count as usize], [verdict.count; 2]);
    packing
}

fn rectangle([left, bottom]: [f64; 2], [width, height]: [f64; 2]) -> Vec<[f64; 2]> {
    let (right, top) = (left + width, bottom + height);
    vec![[left, bottom], [right, bottom], [right, top], [left, top]]
}

/// A notched plate with a slanting side and a hole.
fn plate() -> Domain<2> {
    let outer = vec![[0.0, 0.0], [14.0, 1.0], [12.0, 10.0], [7.0, 6.5], [0.0, 10.0]];
    Polygon::new(outer, vec![rectangle([3.0, 3.0], [2.0, 1.0])]).unwrap().into()
}
