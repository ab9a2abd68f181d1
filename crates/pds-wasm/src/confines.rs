//! Shapes, and the options that keep points inside them or clear of them.

use crate::object::{Options, each, numbers, rows};
use pds_dynamic::pds_geom::{Mesh, Obstacle, Obstacles, Polygon, Setting, Solid, Within};
use pds_dynamic::{Error, Place, Spec};
use wasm_bindgen::JsValue;

/// Adds the options `within`, `margin` and `obstacles` to `spec`.
pub(crate) fn add_to(options: &Options, spec: &mut Spec) -> Result<(), Error> {
    spec.within = options.parts("within").iter().map(within).collect::<Result<_, _>>()?;
    spec.margin = options.number("margin").unwrap_or(0.0);
    add_obstacles(options, spec)
}

fn within(shape: &Options) -> Result<Within, Error> {
    if let Some(parts) = shape.get("polygon") {
        Ok(Polygon::from_parts(polygons(&parts))?.into())
    } else if shape.get("faces").is_some() {
        Ok(Within::Solid(Solid::new(&mesh(shape)?)?))
    } else {
        let [origin, size] = ["origin", "size"].map(|name| shape.numbers(name).unwrap_or_default());
        Within::try_from(&mask(shape, &origin, &size)?)
    }
}

/// `pds_dynamic::Obstacles` would do this, but brings the code for twelve dimensions with it.
fn add_obstacles(options: &Options, spec: &mut Spec) -> Result<(), Error> {
    let (mut in_plane, mut in_space) = (Vec::new(), Vec::new());
    for group in options.parts("obstacles") {
        let clearance = group.number("clearance").or(options.number("clearance"));
        match group.whole("dimension") {
            Some(2) => in_plane.extend(cleared(points(&group), clearance)),
            Some(_) => in_space.extend(cleared(points::<3>(&group), clearance)),
            None => in_plane.extend(cleared(figures(&group)?, clearance)),
        }
    }
    // Beside a surface in space, obstacles in the plane stand upright.
    let (dimension, is_surface) = (spec.place.dimension(), spec.place.surface().is_some());
    match (in_plane.is_empty(), in_space.is_empty()) {
        (true, true) => {}
        (false, true) if dimension == 2 || is_surface => {
            spec.set_obstacles(Obstacles::new(in_plane)?)
        }
        (true, false) if dimension == 3 => spec.set_obstacles(Obstacles::new(in_space)?),
        _ => {
            let rule = "must be in the plane, or be points with 3 coordinates in space";
            return Err(Error::invalid(Setting::Obstacles, rule));
        }
    }
    Ok(())
}

/// A group's `points`, each with one of its `distances`.
fn points<const D: usize>(group: &Options) -> Vec<Obstacle<D>> {
    let [points, distances] =
        ["points", "distances"].map(|name| group.numbers(name).unwrap_or_default());
    rows(&points).into_iter().zip(distances).map(|(at, own)| Obstacle::point(at, own)).collect()
}

/// A group's `line`, or the parts of its `polygon`.
fn figures(group: &Options) -> Result<Vec<Obstacle<2>>, Error> {
    let distance = group.number("distance").unwrap_or(0.0);
    if let Some(line) = group.numbers("line") {
        return Ok(vec![Obstacle::line(rows(&line), distance)]);
    }
    let parts = group.get("polygon").map(|parts| polygons(&parts)).unwrap_or_default();
    let filled = |rings| Ok(Obstacle::polygon(Polygon::from_parts(vec![rings])?, distance));
    parts.into_iter().map(filled).collect()
}

fn cleared<const D: usize>(
    obstacles: Vec<Obstacle<D>>,
    clearance: Option<f64>,
) -> impl Iterator<Item = Obstacle<D>> {
    obstacles.into_iter().map(move |one| clearance.into_iter().fold(one, Obstacle::with_clearance))
}

/// Each polygon's rings.
pub(crate) fn polygons(parts: &JsValue) -> Vec<Vec<Vec<[f64; 2]>>> {
    each(parts, |rings| each(rings, |ring| rows(&numbers(ring))))
}

/// The pixels of `mask` that are not zero, laid over a box.
pub(crate) fn mask(mask: &Options, origin: &[f64], size: &[f64]) -> Result<Place, Error> {
    let shape = ["width", "height"].map(|name| mask.whole(name).unwrap_or(0));
    let values = mask.numbers("values").unwrap_or_default();
    Place::mask(origin, size, shape, values.iter().map(|&value| value != 0.0).collect())
}

pub(crate) fn mesh(mesh: &Options) -> Result<Mesh, Error> {
    let [vertices, faces] =
        ["vertices", "faces"].map(|name| mesh.numbers(name).unwrap_or_default());
    let faces = Vec::from_iter(faces.into_iter().map(|index| index as u32));
    Mesh::new(rows(&vertices), rows(&faces))
}
