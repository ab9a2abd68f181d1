//! The files that Poisson-disk sampling reads and writes.
//!
//! **Reading.** A [`Source`] is a file, a stream or bytes in memory. Its format is told from its
//! content, never from its name. Whatever a reader skips or has to assume, it says in [`Notes`];
//! what it cannot tell is an [`Error`] that names the place and the cause.
//!
//! ```
//! use pds_io::{Notes, ReadOptions, Source};
//!
//! let source = Source::from_bytes("trees.csv", b"Name;Y;X\nOak;2,5;1\n".to_vec())?;
//! let mut notes = Notes::default();
//! let trees = source.points(&ReadOptions::default(), &mut notes)?;
//! assert_eq!(trees.coordinates, [1.0, 2.5]);
//! assert_eq!(notes.iter().next(), Some("trees.csv: 1 column not used: \"Name\""));
//! # Ok::<(), pds_io::Error>(())
//! ```
//!
//! **Writing.** [`Columns`] say what each of the [`Rows`] holds. [`encode`] makes a whole file in
//! memory. [`pump`] streams rows to any number of [`Writer`]s, each on an [`Output`] that replaces
//! its file whole or not at all.
//!
//! ```
//! use pds_io::{Columns, Extra, Format, Kind, Rows, encode};
//!
//! let mut columns = Columns::new(2);
//! columns.extras.push(Extra::new("face", Kind::Integer));
//! let rows = Rows::new(2, &[0.5, 1.5]).with_extras(&[7.0]);
//! assert_eq!(encode(Format::Csv, &columns, rows)?, b"x,y,face\n0.5,1.5,7\n");
//! # Ok::<(), pds_io::Error>(())
//! ```

#[macro_use]
mod error;
mod crs;
mod format;
mod limits;
mod notes;
mod read;
#[cfg(test)]
mod tests;
mod value;
mod write;

#[cfg(feature = "measure")]
pub use crs::inputs::{GivenCrs, Systems};
#[cfg(feature = "measure")]
pub use crs::measure::{Asked, Measure};
pub use crs::system::{Hint, System};
pub use crs::{Crs, Unit};
pub use error::Error;
#[cfg(feature = "geotiff")]
pub use format::geotiff::Raster;
#[cfg(feature = "image")]
pub use format::image::grey::GreyImage;
pub use format::las::stated_bounds;
pub use format::mesh::MeshFile;
pub use format::npy::Array;
pub use notes::Notes;
pub use read::columns::named_axes;
pub use read::features::{Feature, FeatureFile};
pub use read::keys::Keys;
pub use read::options::{Listed, ReadOptions};
pub use read::points::PointFile;
pub use read::source::{Obstacles, Source};
pub use value::Value;
pub use write::columns::{Columns, Extra, Kind};
pub use write::encoder::encode;
pub use write::format::Format;
pub use write::output::{Output, abandon_outputs};
pub use write::pipeline::{Feed, pump};
pub use write::rows::{Rows, Table};
pub use write::subset::{Subset, encode_indices};
pub use write::writer::{Encoding, Writer};
