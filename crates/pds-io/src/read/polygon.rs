//! The union of a file's polygons.

use crate::crs::{Crs, System};
use crate::error::{Error, Result};
use crate::limits;
use crate::read::features::{Feature, FeatureFile};
use pds_geom::{Polygon, Shape};

/// What a [`Polygon`] takes for each vertex while it builds its index, with some to spare.
const BYTES_PER_VERTEX: usize = 300;

/// The polygon of a file.
#[derive(Debug)]
#[non_exhaustive]
pub struct PolygonFile {
    /// The union of all its polygons.
    pub polygon: Polygon,
    /// The system that the file declares.
    pub crs: Option<Crs>,
    /// Whether the file says or implies that it is in longitude and latitude: see [`System`].
    pub is_lon_lat: bool,
    /// Whether [`ReadOptions::columns`](crate::ReadOptions::columns) decided what was read.
    pub has_chosen_columns: bool,
    /// Whether the file is GeoJSON, or names its columns as longitude and latitude.
    is_geographic: bool,
}

impl PolygonFile {
    pub(crate) fn of(file: FeatureFile) -> Result<Self> {
        let FeatureFile { features, crs, is_lon_lat, has_chosen_columns, is_geographic, .. } = file;
        let vertices = features.iter().flat_map(Feature::vertices).count();
        limits::check_memory(vertices.saturating_mul(BYTES_PER_VERTEX))?;
        let parts: Vec<_> = features.into_iter().flat_map(|feature| feature.polygons).collect();
        if parts.is_empty() {
            return Err(Error::new("has no Polygon or MultiPolygon"));
        }
        let polygon = Polygon::from_parts(parts).map_err(Error::new)?;
        Ok(Self { polygon, crs, is_lon_lat, has_chosen_columns, is_geographic })
    }

    /// What the file says of its coordinates.
    pub fn system(&self) -> System {
        let (min, max) = self.polygon.bounds();
        System::new(self.crs.clone(), self.is_geographic, &mut [min, max].into_iter())
    }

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
        let spans = match (self.is_geographic || self.is_lon_lat, has_origin) {
            _ if self.crs.is_some() && !self.is_lon_lat => return None,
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
