//! The pds libraries for programs that learn the dimension at run time: the command and the bindings.
//!
//! The samplers and the verifier of a region are compiled for each dimension. This crate holds them
//! for 1 to 12, and picks the one that suits a [`Place`]. Points are flat slices, row by row.
//!
//! ```
//! use pds_dynamic::{Distance, Place, Request, Spec};
//!
//! let place = Place::from_box(&[0.0; 3], &[8.0, 6.0, 4.0])?;
//! let mut request = Request::new(Spec::new(place, Distance::uniform(1.0)));
//! request.settings.seed = 7;
//! let samples = pds_dynamic::plan(&request)?.collect(&mut |_| std::ops::ControlFlow::Continue(()))?;
//! assert!(samples.coordinates.len() / 3 > 150);
//! # Ok::<(), pds_dynamic::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | say what must hold | a [`Spec`], of a [`Place`], a [`Distance`] and any [`Obstacles`] |
//! | sample a region, a surface or a map's features | [`plan`] a [`Request`], and run its [`Job`] |
//! | thin given points, or pack disks or balls | [`Request::thin`], [`Request::pack`] |
//! | judge or measure points | [`verify`], [`Study`] |
//!
//! # Features
//!
//! These are on by default.
//!
//! - `json`: verdicts and analyses as JSON.
//! - `plot`: an analysis as a picture.
//! - `rayon`: threads.
//!
//! With the feature `gpu`, [`plan`] follows [`Settings::device`].

mod analyze;
mod obstacles;

pub use analyze::{Measured, Study};
pub use obstacles::Obstacles;
pub use pds_algos::{Job, Request, Settings};
pub use pds_analysis::{Answer, Check, Promise, Verdict};
pub use pds_geom::{Distance, Error, Place, Spec};
pub use {pds_algos, pds_analysis, pds_geom};

type Result<T> = std::result::Result<T, Error>;

/// Checks a request as a whole and prepares its run, as [`Request::plan`] does in a known dimension.
pub fn plan(request: &Request) -> Result<Job> {
    #[cfg(feature = "gpu")]
    if request.settings.device == pds_algos::Device::Gpu {
        return pds_gpu::plan(request);
    }
    pds_geom::with_dimension!(request.spec.place.dimension(), D => request.plan::<D>())
}

/// Judges points by a spec, as [`Check::run`] does in a known dimension.
pub fn verify(spec: &Spec, check: &Check, points: &[f64]) -> Result<Verdict> {
    pds_geom::with_dimension!(spec.place.dimension(), D => check.run::<D>(spec, points))
}
