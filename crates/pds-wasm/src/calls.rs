//! What the package exports.

use crate::object::{Options, array, error, object, option};
use crate::place::{spec, subset_spec};
use js_sys::{Array, BigUint64Array, Uint32Array};
use pds_dynamic::pds_algos::{Attribute, Maximality};
use pds_dynamic::pds_geom::with_dimension;
use pds_dynamic::{Check, Error, Findings, Job, Request, Thinning};
use wasm_bindgen::prelude::*;

/// The points, with their further columns still interleaved.
#[wasm_bindgen]
pub fn sample(options: JsValue) -> Result<JsValue, JsValue> {
    let options = Options(options);
    let mut request =
        Request { spec: spec(&options).map_err(error)?, settings: options.settings()? };
    if request.spec.place.surface().is_some() {
        request.settings.attributes = Attribute::all_of(&request.spec.place);
    }
    let job = plan(&request).map_err(error)?;
    let points = options.watched(|progress| job.collect(progress))?;
    let (report, outcome) = (&points.outcome.report, &points.outcome);
    let texts =
        |texts: &mut dyn Iterator<Item = &str>| Array::from_iter(texts.map(JsValue::from)).into();
    let notes = outcome.notes.iter().chain(&outcome.warnings);
    Ok(object([
        ("points", array(&points.coordinates)),
        ("dimension", request.spec.place.dimension().into()),
        ("distances", array(&points.distances)),
        ("ids", BigUint64Array::from(&points.ids[..]).into()),
        ("extras", array(&points.extras)),
        ("columns", texts(&mut job.columns().iter().map(|column| column.name))),
        ("minDistance", report.min_distance.into()),
        ("maxDistance", report.max_distance.into()),
        ("maximal", (report.maximality != Maximality::NotPromised).into()),
        ("notes", Array::from_iter(notes.map(|note| JsValue::from(note.spelled(&option)))).into()),
    ]))
}

/// Only the playground compares samplers, and only in the plane. So the package holds none of their code.
fn plan(request: &Request) -> Result<Job, Error> {
    match request.spec.place.dimension() {
        2 if cfg!(feature = "playground") => request.plan::<2>(),
        dimension => with_dimension!(dimension, D => request.plan_field::<D>(); 2 3),
    }
}

/// The indices of the points to keep.
#[wasm_bindgen]
pub fn thin(points: &[f64], options: JsValue) -> Result<Uint32Array, JsValue> {
    let options = Options(options);
    let request =
        Request { spec: subset_spec(&options).map_err(error)?, settings: options.settings()? };
    let priority = options.numbers("priority");
    let kept =
        options.watched(|progress| request.thin(points, priority.as_deref(), progress))?.indices;
    Ok(Vec::from_iter(kept.into_iter().map(|index| index as u32))[..].into())
}

/// The verdict on points in a place, or on a subset of `subsetOf`.
#[wasm_bindgen]
pub fn verify(points: &[f64], options: JsValue) -> Result<JsValue, JsValue> {
    let options = Options(options);
    let (allow_holes, tolerance) = (options.flag("allowHoles"), options.number("tolerance"));
    let findings = match options.numbers("subsetOf") {
        Some(cloud) => Thinning(&subset_spec(&options).map_err(error)?, &cloud).verify(
            points,
            allow_holes,
            tolerance,
        ),
        None => {
            let spec = spec(&options).map_err(error)?;
            let mut check = Check::new(spec.place.clone(), spec.distance.clone());
            (check.existing, check.two_sided) = (spec.existing.to_vec(), spec.two_sided);
            (check.allow_holes, check.tolerance) = (allow_holes, tolerance);
            check.single_precision = options.text("precision").as_deref() == Some("f32");
            check.run(points)
        }
    };
    findings.map(|findings| verdict(&findings)).map_err(error)
}

fn verdict(findings: &Findings) -> JsValue {
    let pair = findings.worst_pair.as_ref().map(|pair| {
        let [first, second] = pair.measure.indices.map(JsValue::from);
        object([
            ("indices", Array::of2(&first, &second).into()),
            ("withExisting", pair.measure.with_existing.into()),
            ("distance", pair.measure.distance.into()),
            ("required", pair.measure.required.into()),
        ])
    });
    let hole = findings.largest_hole.as_ref().map(|hole| {
        object([
            ("center", array(&hole.center)),
            ("radius", hole.radius.into()),
            ("allowed", hole.allowed.into()),
        ])
    });
    object([
        ("passed", findings.passed.into()),
        ("count", findings.count.into()),
        ("inside", (findings.outside == 0).into()),
        ("separated", findings.separated.into()),
        ("maximal", findings.maximal.into()),
        ("worstPair", pair.into()),
        ("largestHole", hole.into()),
        ("text", findings.to_string().into()),
    ])
}
