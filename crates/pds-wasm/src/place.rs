//! The options that say where points may be, and how far apart.

use crate::confines;
use crate::object::{Options, each};
use pds_dynamic::pds_geom::{Domain, Rule, Setting, Solid, Surface, Weights};
use pds_dynamic::{Distance, Error, Place, Spec};

/// What must hold in the place that the options give.
pub(crate) fn spec(options: &Options) -> Result<Spec, Error> {
    options.check_together(&[])?;
    spec_in(place(options)?, options)
}

/// What must hold of the points that thinning keeps.
pub(crate) fn subset_spec(options: &Options) -> Result<Spec, Error> {
    options.check_together(&[Setting::Points])?;
    let periods = options.numbers("period").into_iter().flatten();
    let periods = Vec::from_iter(periods.map(|period| (period != 0.0).then_some(period)));
    spec_in(Place::given_points(options.whole("dimension").unwrap_or(2), &periods)?, options)
}

fn spec_in(place: Place, options: &Options) -> Result<Spec, Error> {
    let mut spec = Spec::new(place, distance(options));
    spec.existing = options.numbers("existing").unwrap_or_default().into();
    spec.existing_distances = options.numbers("existingDistances");
    spec.two_sided = options.flag("twoSided");
    confines::add_to(options, &mut spec)?;
    Ok(spec)
}

/// Where the points may be.
pub(crate) fn place(options: &Options) -> Result<Place, Error> {
    let origin = options.numbers("origin").unwrap_or_default();
    let size = options.numbers("size").unwrap_or_default();
    let place = if let Some(mesh) = options.part("mesh") {
        Surface::from(confines::mesh(&mesh)?).into()
    } else if let Some(mesh) = options.part("solid") {
        Domain::from(Solid::new(&confines::mesh(&mesh)?)?).into()
    } else if let Some(parts) = options.get("polygon") {
        Place::polygons(vec![confines::polygons(&parts)])?
    } else if let Some(mask) = options.part("mask") {
        confines::mask(&mask, &origin, &size)?
    } else if let Some(radius) = options.number("ball") {
        Place::ball(&origin, radius)?
    } else if let Some(radius) = options.number("sphere") {
        Place::sphere(&origin, radius)?
    } else {
        Place::from_box(&origin, &size)?
    };
    let wraps = options.get("periodic").map(|axes| each(&axes, |axis| axis.is_truthy()));
    let place = place.periodic(&wraps.unwrap_or_default())?;
    let place = if options.flag("window") { place.into_window()? } else { place };
    options.number("height").into_iter().try_fold(place, Place::with_height)
}

fn distance(options: &Options) -> Distance {
    let (least, most) = (options.number("minDistance"), options.number("maxDistance"));
    let (density, weights) = (options.part("density"), options.part("weights"));
    let values = |grid: &Options| grid.numbers("values").unwrap_or_default();
    let shape = |grid: &Options| {
        grid.numbers("shape").map(|shape| Vec::from_iter(shape.iter().map(|&n| n as usize)))
    };
    let distance = match (options.numbers("distances"), &weights, density.as_ref().zip(least)) {
        (Some(each), ..) => Distance::each(each),
        (_, Some(grid), _) => {
            let mut weights = match shape(grid) {
                Some(shape) => Weights::cells(shape, values(grid)),
                None => Weights::each(values(grid)),
            };
            (weights.min_distance, weights.max_distance) = (least, most);
            weights.max_weight = options.number("maxWeight");
            weights.into()
        }
        (.., Some((grid, least))) => {
            let ends = [least, most.unwrap_or(least)];
            Distance::density(shape(grid).unwrap_or_default(), values(grid), ends)
        }
        _ => least.map(Distance::uniform).unwrap_or_default(),
    };
    let frame = density.or(weights).and_then(|grid| {
        Some((grid.numbers("origin")?, grid.numbers("size")?, grid.flag("repeat")))
    });
    let distance = match frame {
        Some((origin, size, repeats)) => distance.over(origin, size, repeats),
        None => distance,
    };
    distance.with_rule(match options.text("rule").as_deref() {
        Some("smaller") => Rule::Smaller,
        Some("larger") => Rule::Larger,
        _ => Rule::Mean,
    })
}
