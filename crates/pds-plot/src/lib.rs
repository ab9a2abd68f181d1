//! Pictures of point sets and charts of their analysis, as SVG and PNG. It needs no system fonts
//! and no C libraries.
//!
//! | to draw | use |
//! |---|---|
//! | a set of points: dots in the plane, or a shaded view in space | [`Picture`] |
//! | a set that comes in parts, and need not fit in memory | [`Dots`] for SVG, and a [`Canvas`] for PNG |
//! | dots for a pen plotter | [`pen_svg`] |
//! | one page that shows an analysis, or lays several over each other | [`sheet`], [`comparison`] |
//! | your own page of panels | a [`Figure`] of [`Chart`]s and [`Diagram`]s |
//!
//! ```
//! use pds_plot::{Chart, Color, Diagram, Figure, Picture};
//!
//! let points = [[0.2, 0.3], [0.7, 0.4], [0.4, 0.8]];
//! let svg = Picture::new(2, points.as_flattened(), 0.4).to_svg()?;
//! assert_eq!(svg.matches("<circle").count(), 3);
//!
//! let figure = Figure::new("Three points")
//!     .panel(Diagram::new("Disks", [0.0; 2], [1.0; 2]).disks(&points, 0.2, Color::nth(0)))
//!     .panel(Chart::new("Cost", "points", "seconds").log_x().line("ours", &[[1.0, 2.0], [1e3, 3.0]]));
//! assert!(figure.to_svg().contains(">Three points</text>"));
//! assert!(figure.to_png(1.0)?.starts_with(b"\x89PNG"));
//! # Ok::<(), pds_plot::Error>(())
//! ```

mod figure;
mod pen;
mod picture;
mod pixels;
mod xml;

pub use figure::chart::Chart;
pub use figure::color::Color;
pub use figure::diagram::Diagram;
pub use figure::sheet::{comparison, sheet};
pub use figure::{Figure, Panel};
pub use pds_geom::Error;
pub use pen::pen_svg;
pub use picture::Picture;
pub use picture::canvas::Canvas;
pub use picture::dots::Dots;
