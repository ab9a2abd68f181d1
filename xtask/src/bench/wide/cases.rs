//! The places and the options, and the pairs of them that the table of combinations allows.

use super::library;
use crate::Result;
use crate::bench::field::coast;
use crate::support::meshes;
use pds_geom::{Setting, combinations};
use serde_json::{Value, json};

/// The points of a full set in a length, an area and a volume of one distance, and in four dimensions.
const DENSITIES: [f64; 4] = [0.748, 0.697, 0.73, 0.9];

/// A set in four dimensions is one tile, and a larger one takes minutes and gigabytes.
const MOST_IN_4D: f64 = 1e5;

/// One job.
pub(super) struct Case {
    pub(super) place: &'static str,
    pub(super) option: &'static str,
    /// About how many points it gives.
    pub(super) size: f64,
    pub(super) options: Value,
}

/// Each place, with the power of the distance that a point's room grows with. All lie around (0, 0),
/// and are about 2 wide.
fn places() -> Result<Vec<(&'static str, usize, Value)>> {
    let centered =
        |dimension: usize| json!({ "size": vec![2; dimension], "origin": vec![-1; dimension] });
    let (square, cube, ring) = (centered(2), centered(3), coast(2.5)?);
    let scan = meshes::scan()?;
    let scan = json!({ "vertices": scan.vertices(), "faces": scan.triangles() });
    let stripes =
        Vec::from_iter((0..64 * 64).map(|pixel| u8::from((pixel / 64 + pixel % 64) % 16 > 3)));
    Ok(vec![
        ("square", 2, square.clone()),
        ("torus", 2, with(&square, json!({ "periodic": true }))),
        ("window", 2, with(&square, json!({ "window": true }))),
        ("disk", 2, json!({ "ball": 1, "origin": [0, 0] })),
        ("polygon", 2, json!({ "polygon": ring })),
        (
            "mask",
            2,
            with(&square, json!({ "mask": { "width": 64, "height": 64, "values": stripes } })),
        ),
        ("cube", 3, cube.clone()),
        ("window in space", 3, with(&cube, json!({ "window": true }))),
        ("cylinder", 3, json!({ "ball": 1, "origin": [0, 0], "height": 2 })),
        ("solid", 3, json!({ "solid": scan })),
        ("box in 4D", 4, centered(4)),
        ("mesh", 2, json!({ "mesh": scan })),
        ("sphere", 2, json!({ "sphere": 1, "origin": [0, 0, 0] })),
        ("lines", 1, json!({ "lines": ring })),
        ("ground", 2, json!({ "polygon": ring, "ground": true })),
    ])
}

/// Each option, for about `size` points that are `r` apart. The `sparse` ones are five times as far.
fn options(size: f64, r: f64, dimension: usize, sparse: &[f64]) -> Vec<(&'static str, Value)> {
    let mut shape = vec![1; dimension];
    shape[dimension - 1] = 64;
    let ramp = Vec::from_iter((1..=64).map(|step| f64::from(step) / 64.0));
    let (ramp, sparse) =
        (json!({ "shape": shape, "values": ramp }), Vec::from_iter(sparse.chunks(dimension)));
    let size = size as usize;
    vec![
        ("none", json!({})),
        ("density", json!({ "minDistance": 0.6 * r, "maxDistance": 1.8 * r, "density": ramp })),
        ("weights", json!({ "minDistance": 0.7 * r, "weights": ramp })),
        ("within", json!({ "within": [[-1.5, 0.0], [0.0, -1.5], [1.5, 0.0], [0.0, 1.5]] })),
        ("margin", json!({ "margin": r / 4.0 })),
        ("existing", json!({ "existing": sparse })),
        ("obstacles", json!({ "obstacles": { "points": sparse, "distance": r } })),
        ("boundary", json!({ "boundary": true })),
        ("two-sided", json!({ "twoSided": true })),
        ("count", json!({ "minDistance": null, "count": size })),
        ("limit", json!({ "minDistance": r / 10.0, "limit": size })),
        ("arrival order", json!({ "order": "arrival" })),
        ("farthest order", json!({ "order": "farthest" })),
        ("f32", json!({ "precision": "f32" })),
        ("ids", json!({ "ids": true })),
        ("Lloyd", json!({ "lloyd": 1 })),
        ("bridson", json!({ "algorithm": "bridson" })),
    ]
}

/// `options` with some changed. Null removes one.
fn with(options: &Value, changes: Value) -> Value {
    let mut all = options.as_object().cloned().unwrap_or_default();
    all.extend(changes.as_object().cloned().unwrap_or_default());
    all.retain(|_, value| !value.is_null());
    all.into()
}

/// The cases of about `size` points. Each place's plain job is the first of its own.
pub(super) fn all(size: f64) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for (place, power, site) in places()? {
        let size = if power == 4 { size.min(MOST_IN_4D) } else { size };
        let bare = library::request(&site)?.spec.place;
        let r = (DENSITIES[power - 1] * bare.measure() / size).powf(1.0 / power as f64);
        let sparse =
            library::sample(&library::request(&with(&site, json!({ "minDistance": 5.0 * r })))?)?;
        let plain = with(&site, json!({ "minDistance": r }));
        for (option, changes) in options(size, r, bare.dimension(), &sparse) {
            let options = with(&plain, changes);
            let named = |setting: &Setting| {
                library::key(*setting).is_some_and(|key| options.get(key).is_some())
            };
            let given = Vec::from_iter(Setting::ALL.iter().copied().filter(named));
            // Weights in a window need a border that this ramp does not have, and in 32 bits the points
            // along a line or on the ground would be too close to tell apart.
            let is_ill_posed = (place.starts_with("window") && option == "weights")
                || (option == "f32" && ["lines", "ground"].contains(&place) && size > 1e4);
            if combinations::check(&given, Some(bare.dimension())).is_ok() && !is_ill_posed {
                cases.push(Case { place, option, size, options });
            }
        }
    }
    Ok(cases)
}

/// The index of the case that another is held against.
pub(super) fn plain_job(cases: &[Case], case: &Case) -> usize {
    cases.iter().position(|plain| plain.place == case.place && case.option != "none").unwrap_or(0)
}
