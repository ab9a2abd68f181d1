//! The options that say where points may be, and how far apart.

use crate::object::{Options, each, numbers, rows};
use pds_dynamic::pds_geom::{Domain, Mesh, Rule, Setting, Solid, Surface};
use pds_dynamic::{Distance, Error, Place, Spec};

/// What must hold in the place that the options give.
pub(crate) fn spec(options: &Options) -> Result<Spec, Error> {
    options.check_together(&[])?;
    Ok(spec_in(place(options)?, options))
}

/// What must hold of the points that thinning keeps.
pub(crate) fn subset_spec(options: &Options) -> Result<Spec, Error> {
    options.check_together(&[Setting::Points])?;
    let periods = options.numbers("period").into_iter().flatten();
    let periods = Vec::from_iter(periods.map(|period| (period != 0.0).then_some(period)));
    Ok(spec_in(Place::given_points(options.whole("dimension").unwrap_or(2), &periods)?, options))
}

fn spec_in(place: Place, options: &Options) -> Spec {
    let mut spec = Spec::new(place, distance(options));
    spec.existing = options.numbers("existing").unwrap_or_default().into();
    spec.two_sided = options.flag("twoSided");
    spec
}

fn place(options: &Options) -> Result<Place, Error> {
    let origin = options.numbers("origin").unwrap_or_default();
    let size = options.numbers("size").unwrap_or_default();
    let place = if let Some(mesh) = options.part("mesh") {
        Surface::from(mesh_of(&mesh)?).into()
    } else if let Some(mesh) = options.part("solid") {
        Domain::from(Solid::new(&mesh_of(&mesh)?)?).into()
    } else if let Some(parts) = options.get("polygon") {
        Place::polygons(vec![each(&parts, |rings| each(rings, |ring| rows(&numbers(ring))))])?
    } else if let Some(mask) = options.part("mask") {
        let shape = ["width", "height"].map(|name| mask.whole(name).unwrap_or(0));
        let values = mask.numbers("values").unwrap_or_default();
        Place::mask(&origin, &size, shape, values.iter().map(|&value| value != 0.0).collect())?
    } else if let Some(radius) = options.number("ball") {
        Place::ball(&origin, radius)?
    } else if let Some(radius) = options.number("sphere") {
        Place::sphere(&origin, radius)?
    } else if options.flag("window") {
        Place::window(&origin, &size)?
    } else {
        Place::from_box(&origin, &size)?
    };
    let wraps = options.get("periodic").map(|axes| each(&axes, |axis| axis.is_truthy()));
    let place = place.periodic(&wraps.unwrap_or_default())?;
    options.number("height").into_iter().try_fold(place, Place::with_height)
}

fn mesh_of(mesh: &Options) -> Result<Mesh, Error> {
    let [vertices, faces] =
        ["vertices", "faces"].map(|name| mesh.numbers(name).unwrap_or_default());
    let faces = Vec::from_iter(faces.into_iter().map(|index| index as u32));
    Mesh::new(rows(&vertices), rows(&faces))
}

fn distance(options: &Options) -> Distance {
    let (least, density) = (options.number("minDistance"), options.part("density"));
    let distance = match (options.numbers("distances"), least, density) {
        (Some(each), ..) => Distance::each(each),
        (_, Some(least), Some(density)) => {
            let shape =
                density.numbers("shape").into_iter().flatten().map(|length| length as usize);
            let ends = [least, options.number("maxDistance").unwrap_or(least)];
            let grid = Distance::density(
                shape.collect(),
                density.numbers("values").unwrap_or_default(),
                ends,
            );
            match density.numbers("origin").zip(density.numbers("size")) {
                Some((origin, size)) => grid.over(origin, size, density.flag("repeat")),
                None => grid,
            }
        }
        (_, least, _) => least.map(Distance::uniform).unwrap_or_default(),
    };
    distance.with_rule(match options.text("rule").as_deref() {
        Some("smaller") => Rule::Smaller,
        Some("larger") => Rule::Larger,
        _ => Rule::Mean,
    })
}
