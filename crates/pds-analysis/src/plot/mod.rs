//! Figures as SVG and PNG, drawn without system fonts or C libraries.
//!
//! A [`Figure`] is a grid of panels. A panel is a [`Chart`] of curves or a [`Picture`] of things in
//! the plane. Values that are not finite are left out.
//!
//! ```
//! use pds_analysis::plot::{Chart, Color, Figure, Picture};
//!
//! let points = [[0.2, 0.3], [0.7, 0.4], [0.4, 0.8]];
//! let figure = Figure::new("Three points")
//!     .panel(Picture::new("Disks", [0.0; 2], [1.0; 2]).disks(&points, 0.2, Color::nth(0)))
//!     .panel(Chart::new("Cost", "points", "seconds").log_x().line("ours", &[[1.0, 2.0], [1e3, 3.0]]));
//! assert!(figure.to_svg().contains(">Three points</text>"));
//! assert!(figure.to_png(1.0)?.starts_with(b"\x89PNG"));
//! # Ok::<(), pds_analysis::Error>(())
//! ```

mod axis;
mod chart;
mod color;
mod figure;
mod font;
mod frame;
mod picture;
mod raster;
mod scene;
mod sheet;
mod spectrum;
mod svg;

pub use chart::Chart;
pub use color::Color;
pub use figure::{Figure, Panel};
pub use picture::Picture;
pub use sheet::sheet;
