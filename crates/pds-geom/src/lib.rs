//! Geometry for Poisson-disk sampling: where points may go, how far apart they must be, and exact
//! descriptions of the room that is left between them.
//!
//! Nothing here knows of grids or random generators. To draw a point from a region, pass it
//! uniform numbers.
//!
//! ```
//! use pds_geom::{DVec2, Domain, Polygon, ScallopedRegion};
//!
//! let triangle = Polygon::new(vec![[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]], vec![])?;
//! let domain = Domain::from(triangle);
//! assert!(domain.contains([1.0, 1.0]) && !domain.contains([3.0, 3.0]));
//!
//! // The room from one to two distances around a point, less the disk of a neighbour.
//! let neighbor = DVec2::new(1.5, 0.0);
//! let mut room = ScallopedRegion::annulus(1.0, 2.0)?;
//! room.subtract_disk(neighbor, 1.0);
//! let next = room.sample([0.2, 0.5, 0.7]).unwrap();
//! assert!(next.length() >= 1.0 && next.distance(neighbor) >= 1.0);
//! # Ok::<(), pds_geom::Error>(())
//! ```
//!
//! | for | use |
//! |---|---|
//! | where points may go | a [`Domain`]: [`Bounds`], [`Ball`], [`Polygon`], [`Mask`] or your own [`Shape`] |
//! | surfaces and curves to lie on | a [`Surface`]: a [`Mesh`], a sphere, [`Lines`], or part of the [`globe`] |
//! | what to keep clear of, and regions with a count each | [`Obstacles`], [`Features`] |
//! | how far apart they must be | [`Spacing`], [`Rule`] |
//! | all of that together, with the dimension known at run time | a [`Spec`]: a [`Place`] and a [`Distance`]; [`combinations`] says what goes together |
//! | the room around a point | [`AngularRanges`], [`ScallopedRegion`], [`ScallopedSector`], [`CircularArc`] |
//! | the room in a grid square | [`ScoopedSquare`], [`Pieces`], [`Chock`], [`clip_ears`] |
//! | uniform points in simple figures | [`concentric_disk`], [`polar_disk`], [`uniform_triangle`], [`uniform_shell`] |

mod arc;
mod box_index;
mod chock;
mod domain;
mod error;
mod features;
pub mod memory;
mod obstacles;
mod raster;
mod sector;
mod segment;
mod spacing;
mod spec;
mod surface;
mod warp;

pub use arc::angular_ranges::AngularRanges;
pub use arc::circular_arc::{ArcSide, CircularArc};
pub use chock::ear_clipping::clip_ears;
pub use chock::figure::Chock;
pub use chock::pieces::Pieces;
pub use chock::scooped_square::ScoopedSquare;
pub use domain::ball::Ball;
pub use domain::bounds::Bounds;
pub use domain::mask::Mask;
pub use domain::polygon::Polygon;
pub use domain::prism::Prism;
pub use domain::region::{Domain, DomainKind};
pub use domain::shape::{Overlap, Shape};
pub use domain::solid::Solid;
pub use domain::voxels::Voxels;
pub use error::message::{Message, Spelling};
pub use error::setting::Setting;
pub use error::{Error, Remedy};
pub use features::Features;
pub use glam::DVec2;
pub use obstacles::on_surface::SurfaceObstacles;
pub use obstacles::{Obstacle, ObstacleShape, Obstacles};
pub use sector::scalloped_region::ScallopedRegion;
pub use sector::scalloped_sector::ScallopedSector;
pub use spacing::{Rule, Spacing};
pub use spec::distance::{Distance, DistanceKind};
pub use spec::length::Length;
pub use spec::place::{Axis, Place};
pub use spec::surface_spacing::SurfaceSpacing;
pub use spec::weights::Weights;
pub use spec::within::Within;
pub use spec::{Spec, combinations, dimension};
pub use surface::lines::Lines;
pub use surface::material::{Material, Texture, Wrap};
pub use surface::mesh::Mesh;
pub use surface::nearest::Nearest;
pub use surface::{Surface, SurfaceKind, globe};
pub use warp::{
    concentric_disk, concentric_square, naive_polar_disk, polar_disk, uniform_shell,
    uniform_triangle,
};
