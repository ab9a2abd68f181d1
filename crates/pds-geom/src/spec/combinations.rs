//! The one table of which settings combine.
//!
//! Every refusal of a combination comes from here, in the libraries, the command, Python and
//! JavaScript. So does `docs/reference/combinations.md`, and the command's test of every pair.

use crate::Setting::{self, *};
use crate::{Error, Message, Remedy, message};

/// A row of the [`TABLE`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Restriction {
    /// It applies if any of these is given,
    pub settings: &'static [Setting],
    /// and none of these.
    pub unless: &'static [Setting],
    /// What it then asks.
    pub demand: Demand,
    /// Why, as a clause that names no setting.
    pub reason: &'static str,
    /// A setting that does a like job, and the one whose place it can take.
    alternative: Option<[Setting; 2]>,
}

/// What a [`Restriction`] asks of the rest of a request.
#[derive(Clone, Copy, Debug)]
pub enum Demand {
    /// None of these is given.
    Excludes(&'static [Setting]),
    /// Nothing else is given but these, so that a new setting is refused until it is listed.
    Only(&'static [Setting]),
    /// One of these is given.
    Needs(&'static [Setting]),
    /// The dimension is from the first to the second.
    Dimensions(usize, usize),
}

type Settings = &'static [Setting];

const fn row(settings: Settings, demand: Demand, reason: &'static str) -> Restriction {
    Restriction { settings, unless: &[], demand, reason, alternative: None }
}

const fn excludes(settings: Settings, others: Settings, reason: &'static str) -> Restriction {
    row(settings, Demand::Excludes(others), reason)
}

const fn needs(settings: Settings, one_of: Settings, reason: &'static str) -> Restriction {
    row(settings, Demand::Needs(one_of), reason)
}

const PLACES: Settings = &[Ball, Polygon, Solid, Shape, Mesh, Sphere, Lines, Points];
/// What the sampler of surfaces works on.
const SURFACES: Settings = &[Mesh, Sphere, Lines, Ground];
const PACKING: Settings = &[Sizes, Packed];

/// What cannot be asked, in the order in which it is checked. All else combines.
#[rustfmt::skip]
pub const TABLE: &[Restriction] = &[
    // Where.
    excludes(PLACES, PLACES, "each says where the points are"),
    excludes(&[Mask], &[Mesh, Sphere, Lines, Points], "a mask is laid over the box of a region; to confine other places, give it as a shape to stay within"),
    excludes(&[Window], &[Mesh, Sphere, Lines, Points], "no endless field goes on beyond them"),
    excludes(&[Size], &[Ball, Polygon, Solid, Mesh, Sphere, Lines], "that shape has a size of its own"),
    excludes(&[Origin], &[Polygon, Solid, Mesh, Lines], "that shape lies where its coordinates say"),
    excludes(&[Periodic], &[Window, Ball, Polygon, Solid, Mesh, Sphere, Lines], "only a box has opposite walls to join"),
    excludes(&[Ground], &[Periodic], "longitude wraps by itself"),
    excludes(&[Ground], &[Ball, Mask, Solid, Height, Shape, Mesh, Sphere], "only polygons, lines, boxes and given points can be in longitude and latitude"),
    row(&[Ground], Demand::Dimensions(2, 2), "a place on the ground is a longitude and a latitude").unless(&[Points, Lines]),
    needs(&[Height], &[Ball, Polygon], "a disk or a polygon is the base of a cylinder or a prism"),
    row(&[Window], Demand::Dimensions(1, 3), "the border that is computed around a window would cost too much"),

    // Thinning and packing.
    excludes(&[Points], &[Ids, Precision, Attributes, Lloyd, Boundary], "thinning keeps the given rows as they are"),
    excludes(&[Points], &[Algorithm], "that is for sampling a region"),
    excludes(PACKING, &[Window, Shape, Mesh, Sphere, Lines, Ground, Points], "disks and balls are packed between known walls, in a flat region"),
    excludes(PACKING, &[MinDistance, Density, Rule, Tolerance], "the diameters say how far apart they are"),
    excludes(PACKING, &[Counts, Boundary, Limit, Algorithm, Shard, Order, Lloyd, Attributes], "that is for sampling points"),
    row(PACKING, Demand::Dimensions(2, 3), "disks lie in the plane, and balls in space"),

    // How far apart.
    excludes(&[Distances], &[MinDistance, Density], "each gives the distance"),
    needs(&[Distances], &[Mesh, Lines, Points], "a region has no vertices to hold the values").unless(&[Verify]),
    needs(&[Density, MaxDistance], &[MinDistance], "that is where the distances start"),
    needs(&[Density], &[MaxDistance], "that is the distance on white"),
    needs(&[MaxDistance, DensitySize], &[Density, Weights], "it describes a density or weights"),
    needs(&[DensityOrigin, DensityRepeat], &[DensitySize], "it describes the density's own box"),
    excludes(&[Weights], &[Density, Distances], "each gives the distance"),
    excludes(&[Weights], &[Points, Sizes, Packed], "the points or sizes are given, so their number cannot follow a weight"),
    needs(&[MaxWeight], &[Weights], "it is one of the weights"),

    // What else holds.
    needs(&[Clearance], &[Obstacles], "it is kept from them"),
    excludes(&[Margin], &[Points, Mesh, Sphere, Lines], "only a region, or a shape to stay within, has an edge to keep inside").unless(&[Within]),
    row(&[Within, Margin, Weights], Demand::Dimensions(1, 5), "only the default sampler's dimensions have composed shapes"),
    needs(&[TwoSided], &[Mesh], "only a mesh has sides"),
    needs(&[Counts], &[Polygon, Lines], "the counts belong to a map's features"),
    row(&[Counts], Demand::Dimensions(2, 2), "a map's features lie in the plane"),
    excludes(&[Counts], &[Count, Limit], "each says how many points there are"),
    excludes(&[Counts], &[Density, Weights, Distances], "each feature's count sets its distance"),
    excludes(&[Counts], &[Boundary, Algorithm, Shard, Order, Lloyd], "the features are filled one by one, by the default sampler"),
    excludes(&[Boundary], &[Window, Periodic, Mask, Within, Margin, Shape, Mesh, Sphere, Lines, Ground], "only a whole box, ball, polygon or solid has such a boundary"),
    row(&[Boundary], Demand::Dimensions(2, 3), "a boundary is an outline or a skin"),
    excludes(&[Boundary], &[Limit], "the first points would all be on the outline").or(Count, Limit),
    excludes(&[Boundary], &[Weights], "weights of zero would cut the outline off"),
    excludes(&[Boundary], &[Shard], "the outline is walked as a whole"),

    // Which points.
    excludes(&[Limit], &[Window], "the points would not join those of the next window"),
    excludes(&[Count], &[MinDistance], "a count finds the distance").unless(&[Density, Weights]).or(Limit, Count),
    excludes(&[Count], &[Limit], "each says how many points there are").unless(&[Points]),
    excludes(&[Lloyd], &[Window, Shard], "every point moves with its neighbours, so parts would not join"),
    excludes(&[Lloyd], SURFACES, "relaxation works in a flat region"),
    row(&[Lloyd], Demand::Dimensions(2, 2), "the cells are polygons in the plane"),
    excludes(&[Algorithm], SURFACES, "the papers' samplers work in a flat region"),
    excludes(&[Algorithm], &[Window, Shard, Density, Weights, Existing, Obstacles, Boundary], "only the default sampler, field, does that"),

    // On a GPU.
    row(&[Device], Demand::Only(&[Size, Origin, Periodic, Window, MinDistance, Rule, Precision, Shard, Ids, Threads]), "a GPU makes only the default sampler's full set, in tile order, for an empty box or window under one distance"),
    row(&[Device], Demand::Dimensions(2, 2), "a GPU samples only the plane"),
];

/// Checks the `given` settings against the table, and the `dimension` too if it is known.
///
/// # Errors
/// The first restriction that they break. It advises only what the table then accepts.
pub fn check(given: &[Setting], dimension: Option<usize>) -> Result<(), Error> {
    let Some((row, what)) = first_broken(given, dimension) else {
        return Ok(());
    };
    let mut error = Error::unsupported(message!(what, ": ", row.reason));
    if let Some([new, old]) = row.alternative {
        error = error.advise(Remedy::Replace { old, new });
    }
    Err(keep_possible_remedies(error, given, dimension))
}

/// Checks the settings that a user has named, before any of their files is read.
///
/// Those that change nothing when they have their default value are left to the request's own check.
///
/// # Errors
/// As [`check`].
pub fn check_named(is_named: impl Fn(Setting) -> bool) -> Result<(), Error> {
    let may_be_idle =
        |setting: &Setting| [Algorithm, Order, Precision, Lloyd, Device].contains(setting);
    let named = Setting::ALL.iter().copied().filter(|&setting| is_named(setting));
    let (idle, given): (Vec<_>, Vec<_>) = named.partition(may_be_idle);
    check(&given, None)
        .map_err(|error| keep_possible_remedies(error, &[given, idle].concat(), None))
}

/// Drops each of an error's ways out that the table would refuse, with the `given` settings.
#[doc(hidden)]
pub fn keep_possible_remedies(
    mut error: Error,
    given: &[Setting],
    dimension: Option<usize>,
) -> Error {
    let is_possible = |remedy: &Remedy| {
        let (old, new) = match *remedy {
            Remedy::Give(new) => (None, new),
            Remedy::Replace { old, new } => (Some(old), new),
            Remedy::Choose(Algorithm, name) if name != "field" => (None, Algorithm),
            _ => return true,
        };
        let kept = given.iter().copied().filter(|&setting| Some(setting) != old);
        first_broken(&Vec::from_iter(kept.chain([new])), dimension).is_none()
    };
    if let Some(remedies) = error.remedies_mut() {
        remedies.retain(is_possible);
    }
    error
}

fn first_broken(
    given: &[Setting],
    dimension: Option<usize>,
) -> Option<(&'static Restriction, Message)> {
    TABLE.iter().find_map(|row| Some((row, row.breach(given, dimension)?)))
}

impl Restriction {
    const fn unless(self, unless: Settings) -> Self {
        Self { unless, ..self }
    }

    /// Advises `new` in place of `old`.
    const fn or(self, new: Setting, old: Setting) -> Self {
        Self { alternative: Some([new, old]), ..self }
    }

    /// How the `given` settings break this, if they do.
    fn breach(&self, given: &[Setting], dimension: Option<usize>) -> Option<Message> {
        let among = |list: Settings| list.iter().copied().filter(|setting| given.contains(setting));
        let subject =
            among(self.settings).next().filter(|_| among(self.unless).next().is_none())?;
        match self.demand {
            Demand::Excludes(others) => {
                let other = among(others).find(|&other| other != subject)?;
                Some(message!(subject, " cannot be combined with ", other))
            }
            Demand::Only(allowed) => {
                let other =
                    given.iter().find(|&&other| other != subject && !allowed.contains(&other))?;
                Some(message!(subject, " cannot be combined with ", *other))
            }
            Demand::Needs(one_of) => among(one_of).next().is_none().then(|| {
                let joints = std::iter::once(" needs ").chain(std::iter::repeat(" or "));
                let choices = joints.zip(one_of).map(|(joint, &setting)| message!(joint, setting));
                message!(subject, Message::from_iter(choices))
            }),
            Demand::Dimensions(least, most) => {
                let dimension =
                    dimension.filter(|dimension| !(least..=most).contains(dimension))?;
                let range =
                    if least == most { format!("{most}") } else { format!("{least} to {most}") };
                Some(message!(subject, format!(" works in {range} dimensions, not {dimension}")))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(given: &[Setting]) -> String {
        check(given, Some(2)).unwrap_err().to_string()
    }

    #[test]
    fn a_refusal_names_both_settings_and_the_reason() {
        assert_eq!(
            refusal(&[Ball, Sphere]),
            "ball cannot be combined with sphere: each says where the points are"
        );
        assert!(refusal(&[Counts]).starts_with("counts needs polygon or lines: "));
        assert!(
            refusal(&[Size, Device, Lloyd]).starts_with("device cannot be combined with lloyd")
        );
        assert!(check(&[Size, Device, Ids], Some(2)).is_ok());
        assert!(check(&[Count, Limit, Points], Some(2)).is_ok());
        assert!(check(&[Lloyd], None).is_ok() && check(&[Lloyd], Some(3)).is_err());
    }

    #[test]
    fn advice_is_given_only_if_it_can_be_followed() {
        assert!(refusal(&[Count, MinDistance]).ends_with("; give limit in place of count"));
        assert!(!refusal(&[Count, MinDistance, Boundary]).contains("limit"));
        assert!(!refusal(&[Boundary, Limit, MinDistance]).contains("count"));
    }
}
