//! A case as a request to the Rust library.

use crate::Result;
use crate::support::timing::{self, Timing};
use pds_algos::{Order, Precision, Request};
use pds_geom::{
    Distance, Domain, Mesh, Obstacle, Obstacles, Place, Polygon, Setting, Solid, Spec, Surface,
    Weights, with_dimension,
};
use serde_json::Value;
use std::ops::ControlFlow;

/// The option that gives a setting, unless no case has it.
pub(super) fn key(setting: Setting) -> Option<&'static str> {
    match setting {
        Setting::MinDistance => Some("minDistance"),
        Setting::MaxDistance => Some("maxDistance"),
        Setting::TwoSided => Some("twoSided"),
        Setting::Ground => Some("ground"),
        Setting::Argument(_) => None,
        other => Some(other.name()),
    }
}

/// All the numbers in nested lists.
pub(super) fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        other => Vec::from_iter(other.as_f64()),
    }
}

pub(super) fn rows<const N: usize>(value: &Value) -> Vec<[f64; N]> {
    numbers(value).as_chunks().0.to_vec()
}

fn whole_numbers(value: &Value) -> Vec<usize> {
    numbers(value).into_iter().map(|number| number as usize).collect()
}

fn mesh(value: &Value) -> Result<Mesh> {
    let faces = rows(&value["faces"]).into_iter().map(|face| face.map(|vertex| vertex as u32));
    Ok(Mesh::new(rows(&value["vertices"]), faces.collect())?)
}

fn place(options: &Value) -> Result<Place> {
    let (origin, size) = (numbers(&options["origin"]), numbers(&options["size"]));
    let (number, has) = (|key: &str| options[key].as_f64(), |key: &str| options.get(key).is_some());
    let mut place = match (number("ball"), number("sphere")) {
        (Some(radius), _) => Place::ball(&origin, radius)?,
        (_, Some(radius)) => Place::sphere(&origin, radius)?,
        _ if has("polygon") => Place::polygons(vec![vec![vec![rows(&options["polygon"])]]])?,
        _ if has("lines") => Surface::plane_lines(vec![rows(&options["lines"])])?.into(),
        _ if has("mesh") => Surface::from(mesh(&options["mesh"])?).into(),
        _ if has("solid") => Domain::from(Solid::new(&mesh(&options["solid"])?)?).into(),
        _ if has("mask") => {
            let inside =
                Vec::from_iter(numbers(&options["mask"]["values"]).iter().map(|&it| it > 0.0));
            Place::mask(&origin, &size, [inside.len().isqrt(); 2], inside)?
        }
        _ if has("window") => Place::window(&origin, &size)?,
        _ => Place::from_box(&origin, &size)?.periodic(&vec![has("periodic"); size.len()])?,
    };
    if let Some(height) = number("height") {
        place = place.with_height(height)?;
    }
    Ok(if has("ground") { place.on_ground()? } else { place })
}

/// The request for a case's options, on one thread.
pub(super) fn request(options: &Value) -> Result<Request> {
    let (number, has) = (|key: &str| options[key].as_f64(), |key: &str| options.get(key).is_some());
    let grid =
        |key: &str| (whole_numbers(&options[key]["shape"]), numbers(&options[key]["values"]));
    let distance = match (number("minDistance"), number("maxDistance")) {
        (Some(least), Some(most)) => {
            Distance::density(grid("density").0, grid("density").1, [least, most])
        }
        (least, _) if has("weights") => {
            let mut weights = Weights::cells(grid("weights").0, grid("weights").1);
            weights.min_distance = least;
            weights.into()
        }
        (least, _) => least.map(Distance::uniform).unwrap_or_default(),
    };
    let mut spec = Spec::new(place(options)?, distance);
    if has("within") {
        spec.within.push(Polygon::new(rows(&options["within"]), Vec::new())?.into());
    }
    if let Some(distance) = options["obstacles"]["distance"].as_f64() {
        with_dimension!(spec.place.dimension(), D => {
            let points = rows::<D>(&options["obstacles"]["points"]).into_iter();
            let all = Obstacles::new(points.map(|point| Obstacle::point(point, distance)).collect());
            all.map(|all| spec.set_obstacles(all))
        }; 2 3 4)?;
    }
    (spec.existing, spec.margin) =
        (numbers(&options["existing"]).into(), number("margin").unwrap_or(0.0));
    (spec.boundary, spec.two_sided) = (has("boundary"), has("twoSided"));

    let mut request = Request::new(spec);
    let (settings, whole) = (&mut request.settings, |key: &str| number(key).map(|it| it as usize));
    (settings.count, settings.limit, settings.ids) = (whole("count"), whole("limit"), has("ids"));
    (settings.lloyd, settings.threads) = (has("lloyd").into(), Some(1));
    settings.precision = if has("precision") { Precision::F32 } else { Precision::F64 };
    settings.algorithm = options["algorithm"].as_str().unwrap_or("field").parse()?;
    settings.order = match options["order"].as_str() {
        Some("arrival") => Order::Arrival,
        Some(_) => Order::Farthest,
        None => Order::Tile,
    };
    Ok(request)
}

/// The coordinates of a request's points.
pub(super) fn sample(request: &Request) -> Result<Vec<f64>> {
    let job = with_dimension!(request.spec.place.dimension(), D => request.plan::<D>(); 2 3 4)?;
    Ok(job.collect(&mut |_| ControlFlow::Continue(()))?.coordinates)
}

/// Times a case, from a place that is already built.
pub(super) fn time(options: &Value) -> Result<Timing> {
    let mut request = request(options)?;
    timing::time(|seed| {
        request.settings.seed = seed;
        Ok(sample(&request)?.len() / request.spec.place.dimension())
    })
}
