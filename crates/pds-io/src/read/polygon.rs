//! A polygon from GeoJSON, or from a list of its vertices.

use crate::error::{Error, Result};
use crate::format::geojson::read::{self as geojson, Rings};
use crate::format::json::read as json;
use crate::limits::{self, MAX_VERTICES};
use crate::notes::Notes;
use crate::read::content::Content;
use crate::read::records::{Meaning, Records};
use pds_geom::{Polygon, Shape};

/// What a [`Polygon`] takes for each vertex while it builds its index, with some to spare.
const BYTES_PER_VERTEX: usize = 300;

/// The polygon of a file.
#[derive(Debug)]
#[non_exhaustive]
pub struct PolygonFile {
    /// The union of all its polygons.
    pub polygon: Polygon,
    /// Whether the file is GeoJSON, or names its columns as longitude and latitude.
    is_geographic: bool,
}

pub(crate) fn parse(bytes: Vec<u8>, notes: &mut Notes) -> Result<PolygonFile> {
    let listed = |records: Records, notes: &mut Notes| -> Result<_> {
        Ok((records.is_lon_lat, vec![outline(records, notes)?]))
    };
    let (is_geographic, parts) = match Content::of(bytes)? {
        Content::Json(text) => match json::parse(&text, notes)? {
            Some(records) => listed(records, notes)?,
            None => (true, geojson::polygons(&text, notes)?),
        },
        other => listed(other.records(notes)?, notes)?,
    };
    let vertices: usize = parts.iter().flatten().map(Vec::len).sum();
    limits::check_memory(vertices.saturating_mul(BYTES_PER_VERTEX))?;
    Ok(PolygonFile { polygon: Polygon::from_parts(parts).map_err(Error::new)?, is_geographic })
}

/// The ring that a list of vertices draws, or the rings if each returns to its start.
fn outline(mut records: Records, notes: &mut Notes) -> Result<Rings> {
    if records.len() > MAX_VERTICES {
        return Err(limits::exceeded(MAX_VERTICES, "vertices"));
    }
    if records.meaning == Meaning::Axes {
        records.meaning = Meaning::Map;
    }
    let file = records.into_points(Some(2), notes)?;
    if file.len() < 3 {
        return Err(Error::new(format!("a polygon needs 3 vertices, and it has {}", file.len())));
    }
    if file.distances.is_some() {
        notes.add("a polygon has no use for the column r");
    }
    let vertices = file.as_points::<2>();
    limits::check_memory(vertices.len() * BYTES_PER_VERTEX)?;
    let mut rings = Vec::new();
    let mut rest = vertices;
    while let Some(length) = closed_ring(rest) {
        rings.push(rest[..length].to_vec());
        rest = &rest[length..];
    }
    if rings.len() < 2 || !rest.is_empty() {
        return Ok(vec![vertices.to_vec()]);
    }
    notes.add(format!("the vertices close {} rings; one inside another is a hole", rings.len()));
    Ok(rings)
}

/// The length of the run that leaves the first vertex and comes back to it, repeats included.
fn closed_ring(vertices: &[[f64; 2]]) -> Option<usize> {
    let first = vertices.first()?;
    let away = vertices.iter().position(|vertex| vertex != first)?;
    let back = away + vertices[away..].iter().position(|vertex| vertex == first)?;
    Some(back + vertices[back..].iter().take_while(|&vertex| vertex == first).count())
}

impl PolygonFile {
    /// A warning for a polygon that looks like longitudes and latitudes, with a distance that only
    /// makes sense in metres: it spans a good part of the polygon, and kilometres of the Earth.
    pub fn degrees_warning(&self, min_distance: f64) -> Option<String> {
        const METRES_PER_DEGREE: f64 = 111_320.0;
        /// Less is more likely a considered distance in degrees than one in metres.
        const LEAST_METRES: f64 = 0.1;
        let (min, max) = self.polygon.bounds();
        let is_on_globe = min[0] >= -180.0 && max[0] <= 360.0 && min[1] >= -90.0 && max[1] <= 90.0;
        let span = (max[0] - min[0]).max(max[1] - min[1]);
        // Drawings tend to start at the origin, which on the globe is open sea.
        let has_origin = (0..2).all(|a| min[a] <= 0.0 && max[a] >= 0.0);
        let spans = match (self.is_geographic, has_origin) {
            (true, false) => 0.05,
            (true, true) => 0.5,
            (false, false) => 2.0,
            (false, true) => return None,
        };
        let suspect = LEAST_METRES.max(spans * span)..f64::INFINITY;
        (is_on_globe && suspect.contains(&min_distance)).then(|| {
            format!(
                "the polygon looks like degrees of longitude and latitude, and the distance \
             {min_distance} like metres, but distances are in the file's units. Project the file \
             to metres (UTM, say); {min_distance} m is {:.2e} degrees from north to south, and \
             more from east to west",
                min_distance / METRES_PER_DEGREE
            )
        })
    }
}
