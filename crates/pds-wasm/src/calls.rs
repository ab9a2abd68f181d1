//! What the package exports.

use crate::object::{Options, array, error, object, option};
use crate::place::{distance, place};
use js_sys::{Array, BigUint64Array, Uint32Array};
use pds_dynamic::pds_algos::{Maximality, Order, Precision};
use pds_dynamic::{Attribute, Check, Findings, Request, Thinning};
use wasm_bindgen::prelude::*;

/// The points, with their further columns still interleaved.
#[wasm_bindgen]
pub fn sample(options: JsValue) -> Result<JsValue, JsValue> {
    let options = Options(options);
    let mut request = Request::new(place(&options).map_err(error)?, distance(&options));
    request.seed = options.seed();
    request.count = options.whole("count");
    request.limit = options.whole("limit");
    request.existing = options.numbers("existing").unwrap_or_default();
    request.two_sided = options.flag("twoSided");
    request.ids = options.flag("ids");
    if options.text("order").as_deref() == Some("arrival") {
        request.order = Order::Arrival;
    }
    if options.text("precision").as_deref() == Some("f32") {
        request.precision = Precision::F32;
    }
    if let Some(name) = options.text("algorithm") {
        request.algorithm = name.parse().map_err(error)?;
    }
    if request.place.surface().is_some() {
        request.attributes = Attribute::all_of(&request.place);
    }
    let job = request.plan().map_err(error)?;
    let points = options.watched(|progress| job.collect(progress))?;
    let (report, outcome) = (&points.outcome.report, &points.outcome);
    let texts =
        |texts: &mut dyn Iterator<Item = &str>| Array::from_iter(texts.map(JsValue::from)).into();
    let notes = outcome.notes.iter().chain(&outcome.warnings);
    Ok(object([
        ("points", array(&points.coordinates)),
        ("dimension", request.place.dimension().into()),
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

fn thinning<'a>(options: &Options, points: &'a [f64], existing: &'a [f64]) -> Thinning<'a> {
    let mut thinning =
        Thinning::new(points, options.whole("dimension").unwrap_or(2), distance(options));
    let periods = options.numbers("period").into_iter().flatten();
    thinning.periods = periods.map(|period| (period != 0.0).then_some(period)).collect();
    thinning.existing = existing;
    thinning
}

/// The indices of the points to keep.
#[wasm_bindgen]
pub fn thin(points: &[f64], options: JsValue) -> Result<Uint32Array, JsValue> {
    let options = Options(options);
    let (priority, existing) =
        (options.numbers("priority"), options.numbers("existing").unwrap_or_default());
    let mut thinning = thinning(&options, points, &existing);
    thinning.priority = priority.as_deref();
    thinning.seed = options.seed();
    thinning.count = options.whole("count");
    thinning.limit = options.whole("limit");
    let kept = options.watched(|progress| thinning.run(progress))?.indices;
    Ok(Vec::from_iter(kept.into_iter().map(|index| index as u32))[..].into())
}

/// The verdict on points in a place, or on a subset of `subsetOf`.
#[wasm_bindgen]
pub fn verify(points: &[f64], options: JsValue) -> Result<JsValue, JsValue> {
    let options = Options(options);
    let existing = options.numbers("existing").unwrap_or_default();
    let (allow_holes, tolerance) = (options.flag("allowHoles"), options.number("tolerance"));
    let findings = match options.numbers("subsetOf") {
        Some(cloud) => thinning(&options, &cloud, &existing).verify(points, allow_holes, tolerance),
        None => {
            let mut check = Check::new(place(&options).map_err(error)?, distance(&options));
            (check.existing, check.two_sided) = (existing, options.flag("twoSided"));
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
