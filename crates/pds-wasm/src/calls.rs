//! What the package exports.

use crate::object::{Options, array, object};
use crate::place::{place, spec, subset_spec};
use js_sys::{Array, BigUint64Array, Uint32Array};
use pds_dynamic::pds_algos::{Attribute, Candidates, Maximality, Sizes};
use pds_dynamic::pds_geom::with_dimension;
use pds_dynamic::{Answer, Check, Error, Job, Promise, Request, Verdict};
use wasm_bindgen::prelude::*;

/// The points, with their further columns still interleaved.
#[wasm_bindgen]
pub fn sample(options: JsValue) -> Result<JsValue, JsValue> {
    let options = Options(options);
    let error = |cause| options.error(cause);
    let mut request =
        Request { spec: spec(&options).map_err(error)?, settings: options.settings()? };
    request.settings.attributes = Attribute::all_of(&request);
    request.settings.attributes.retain(|&attribute| attribute != Attribute::Feature);
    let job = plan(&request).map_err(error)?;
    let points = options.watched(|progress| job.collect(progress))?;
    let (report, outcome) = (&points.outcome.report, &points.outcome);
    let texts =
        |texts: &mut dyn Iterator<Item = &str>| Array::from_iter(texts.map(JsValue::from)).into();
    let notes = outcome.notes.iter().chain(&outcome.warnings);
    let notes = notes.map(|note| JsValue::from(note.spelled(&|setting| options.name(setting))));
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
        ("notes", Array::from_iter(notes).into()),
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
    let error = |cause| options.error(cause);
    let request =
        Request { spec: subset_spec(&options).map_err(error)?, settings: options.settings()? };
    let priority = options.numbers("priority");
    let candidates = Candidates { points, priority: priority.as_deref(), groups: None };
    let kept = options.watched(|progress| request.thin(candidates, progress))?.indices;
    Ok(indices(&kept))
}

fn indices(indices: &[usize]) -> Uint32Array {
    Vec::from_iter(indices.iter().map(|&index| index as u32))[..].into()
}

/// Disks or balls of the listed `sizes`, or of sizes that are drawn from a `range`.
#[wasm_bindgen]
pub fn pack(options: JsValue) -> Result<JsValue, JsValue> {
    let options = Options(options);
    let spec = spec(&options).map_err(|cause| options.error(cause))?;
    let mut request = Request { spec, settings: options.settings()? };
    let range = options.numbers("range").and_then(|range| range.try_into().ok());
    let sizes = match (range, request.settings.count.take()) {
        (Some(range), Some(count)) => Sizes::Count(range, count),
        (Some(range), None) => Sizes::Fraction(range, options.number("fraction").unwrap_or(0.0)),
        (None, _) => Sizes::Listed(options.numbers("sizes").unwrap_or_default()),
    };
    let packing = options.watched(|progress| request.pack(&sizes, progress))?;
    Ok(object([
        ("points", array(&packing.centers)),
        ("dimension", request.spec.place.dimension().into()),
        ("count", packing.diameters.len().into()),
        ("diameters", array(&packing.diameters)),
        ("indices", indices(&packing.indices).into()),
        ("fraction", packing.fraction.into()),
    ]))
}

/// The low and the high corner of the box around the place, which a function must be read over.
#[wasm_bindgen]
pub fn bounds(options: JsValue) -> Result<JsValue, JsValue> {
    let options = Options(options);
    let place = options.check_together(&[]).and_then(|()| place(&options));
    let place = place.map_err(|cause| options.error(cause))?;
    let (low, high): (Vec<_>, Vec<_>) = place.axes().iter().map(|a| (a.min, a.max)).unzip();
    Ok(object([("low", array(&low)), ("high", array(&high)), ("measure", place.measure().into())]))
}

/// The verdict on points in a place, or on a subset of `subsetOf`.
#[wasm_bindgen]
pub fn verify(points: &[f64], options: JsValue) -> Result<JsValue, JsValue> {
    let options = Options(options);
    let error = |cause| options.error(cause);
    let mut check = Check::default();
    (check.allow_holes, check.tolerance) =
        (options.flag("allowHoles"), options.number("tolerance"));
    check.single_precision = options.text("precision").as_deref() == Some("f32");
    check.subset_of = options.numbers("subsetOf");
    check.own_distances = options.numbers("diameters");
    check.packed = check.own_distances.is_some();
    let judge = || match check.subset_of {
        Some(_) => match subset_spec(&options)? {
            spec if spec.place.dimension() == 2 => check.run::<2>(&spec, points),
            spec => check.run::<3>(&spec, points),
        },
        None => {
            let spec = spec(&options)?;
            with_dimension!(spec.place.dimension(), D => check.run::<D>(&spec, points); 2 3)
        }
    };
    judge().map(|verdict| as_object(&verdict)).map_err(error)
}

fn as_object(verdict: &Verdict) -> JsValue {
    let pair = verdict.worst_pair.map(|pair| {
        let [first, second] = pair.indices.map(JsValue::from);
        object([
            ("indices", Array::of2(&first, &second).into()),
            ("withExisting", pair.with_existing.into()),
            ("distance", pair.distance.into()),
            ("required", pair.required.into()),
        ])
    });
    let hole = verdict.hole.as_ref().map(|hole| {
        object([
            ("center", array(&hole.center)),
            ("radius", hole.radius.into()),
            ("allowed", verdict.hole_limit.into()),
        ])
    });
    object([
        ("passed", verdict.passed().into()),
        ("undecided", (verdict.answer() == Answer::Undecided).into()),
        ("count", verdict.count.into()),
        ("inside", verdict.is_inside().into()),
        ("separated", verdict.is_separated().into()),
        ("maximal", verdict.answer_for(Promise::Maximal).and_then(Answer::decided).into()),
        ("worstPair", pair.into()),
        ("largestHole", hole.into()),
        ("text", verdict.to_string().into()),
    ])
}
