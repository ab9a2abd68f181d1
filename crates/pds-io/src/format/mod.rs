//! One module for each format.

pub(crate) mod geojson;
mod geokeys;
#[cfg(feature = "geopackage")]
pub(crate) mod geopackage;
#[cfg(feature = "geotiff")]
pub(crate) mod geotiff;
#[cfg(feature = "image")]
pub(crate) mod image;
pub(crate) mod json;
pub(crate) mod las;
pub(crate) mod mesh;
pub(crate) mod npy;
pub(crate) mod ply;
pub(crate) mod raw_json;
#[cfg(feature = "shapefile")]
pub(crate) mod shapefile;
pub(crate) mod table;
pub(crate) mod vtk;
pub(crate) mod wkt;
