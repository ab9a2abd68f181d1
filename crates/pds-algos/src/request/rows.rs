//! The rows that a job gives, and their further columns.

use super::Request;
use crate::finish::Order;
use pds_geom::{Error, Features, Setting};
use std::str::FromStr;

/// The next points of a [`Job`](crate::Job). A batch with no points only reports progress.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct FlatBatch<'a> {
    /// The points, row by row.
    pub coordinates: &'a [f64],
    /// Each point's own distance if the distance varies, and otherwise empty.
    pub distances: &'a [f64],
    /// Each point's id if ids were asked for, and otherwise empty.
    pub ids: &'a [u64],
    /// Row by row, one value for each of the job's [columns](crate::Job::columns).
    pub extras: &'a [f64],
    /// About how much of the run is done, from 0 to 1.
    pub progress: f64,
}

/// Something to know of each point besides where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Attribute {
    /// The mesh's triangle, from 0.
    Face,
    /// The weights of that triangle's corners.
    Barycentric,
    /// The unit normal of a mesh or a sphere.
    Normal,
    /// The mesh's colour, from 0 to 255.
    Color,
    /// The mesh's texture coordinates.
    Uv,
    /// The map's feature, from 0.
    Feature,
    /// In [farthest-point order](Order::Farthest), the distance to the nearest point before it.
    Gap,
}

/// One further column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// Its name in a file.
    pub name: &'static str,
    /// What its values are.
    pub number: NumberType,
}

/// What the values of a [`Column`] are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberType {
    /// Any number.
    Float,
    /// A whole number.
    Integer,
    /// A whole number from 0 to 255.
    Byte,
}

impl Column {
    pub(crate) const BOUNDARY: Self = Self { name: "boundary", number: NumberType::Byte };
}

impl Attribute {
    /// Its columns.
    pub fn columns(self) -> impl Iterator<Item = Column> {
        let (names, number): (&[&str], _) = match self {
            Self::Face => (&["face"], NumberType::Integer),
            Self::Barycentric => (&["b0", "b1", "b2"], NumberType::Float),
            Self::Normal => (&["nx", "ny", "nz"], NumberType::Float),
            Self::Color => (&["red", "green", "blue"], NumberType::Byte),
            Self::Uv => (&["u", "v"], NumberType::Float),
            Self::Feature => (&["feature"], NumberType::Integer),
            Self::Gap => (&["gap"], NumberType::Float),
        };
        names.iter().map(move |&name| Column { name, number })
    }

    /// Every attribute that the points of `request` have.
    pub fn all_of(request: &Request) -> Vec<Self> {
        let all = [
            Self::Face,
            Self::Barycentric,
            Self::Normal,
            Self::Color,
            Self::Uv,
            Self::Feature,
            Self::Gap,
        ];
        all.into_iter().filter(|attribute| attribute.check(request).is_ok()).collect()
    }

    pub(crate) fn check(self, request: &Request) -> Result<(), Error> {
        let place = &request.spec.place;
        let has_skin = request.spec.boundary && place.dimension() == 3;
        let surface =
            place.surface().filter(|surface| !surface.is_curve() && !surface.is_on_globe());
        let mesh = surface.and_then(|surface| surface.mesh());
        let (has, rule) = match self {
            Self::Face | Self::Barycentric => (mesh.is_some(), "face and barycentric need a mesh"),
            Self::Normal => (
                surface.is_some() || has_skin,
                "normal needs a mesh, a sphere, or a boundary in space",
            ),
            Self::Color => {
                (mesh.is_some_and(|mesh| mesh.has_colors()), "color needs a mesh with colours")
            }
            Self::Uv => (
                mesh.is_some_and(|mesh| mesh.uvs().is_some()),
                "uv needs a mesh with texture coordinates",
            ),
            Self::Feature => (place.has_features(), "properties needs a map's polygons or lines"),
            Self::Gap => {
                (request.settings.order == Order::Farthest, "gap needs farthest-point order")
            }
        };
        if has { Ok(()) } else { Err(Error::invalid(Setting::Attributes, rule)) }
    }
}

impl FromStr for Attribute {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Ok(match name.trim().to_ascii_lowercase().as_str() {
            "face" => Self::Face,
            "barycentric" => Self::Barycentric,
            "normal" => Self::Normal,
            "color" | "colour" => Self::Color,
            "uv" => Self::Uv,
            "properties" | "feature" => Self::Feature,
            "gap" => Self::Gap,
            _ => {
                return Err(
                    "choose from face, barycentric, normal, color, uv, properties and gap".into()
                );
            }
        })
    }
}

/// The index of each point's feature, as a column. Rounding can leave a point in none: that is -1.
pub(crate) fn located(features: &Features, coordinates: &[f64]) -> Vec<f64> {
    let found = features.locate(coordinates.as_chunks().0);
    found.into_iter().map(|index| index.map_or(-1.0, |index| index as f64)).collect()
}
