//! The pds libraries for programs that learn the dimension at run time: the command and the bindings.
//!
//! Points are flat slices, row by row. This crate chooses the sampler or verifier that suits a
//! [`Place`], and refuses what cannot work together. It has no algorithm of its own.
//!
//! ```
//! use pds_dynamic::{Check, Distance, Place, Request};
//!
//! let place = Place::from_box(&[0.0; 3], &[8.0, 6.0, 4.0])?;
//! let mut request = Request::new(place.clone(), Distance::uniform(1.0));
//! request.seed = 7;
//! let points = request.plan()?.collect(&mut |_| std::ops::ControlFlow::Continue(()))?;
//! assert!(Check::new(place, Distance::uniform(1.0)).run(&points.coordinates)?.passed);
//! # Ok::<(), pds_dynamic::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | say where, and how far apart | [`Place`], [`Distance`], [`Obstacles`] |
//! | sample a region, a surface or a map's features | [`Request`], then its [`Job`] |
//! | keep some of the given points | [`Thinning`] |
//! | place disks or balls of given sizes | [`Packing`] |
//! | judge or measure points | [`Check`], [`Study`] |
//!
//! # Features
//!
//! These are on by default. Leaving them out makes a program smaller, as does `pds-algos`'s `small`.
//!
//! - `all-dimensions`: regions of 1 to 12 dimensions, and not only 2 and 3.
//! - `classic`: the papers' samplers.
//! - `json`: findings and analyses as JSON.
//! - `maps`: obstacles, counts and attributes of features, and checking a packing.
//! - `plot`: an analysis as a picture.
//! - `rayon`: threads.

mod analyze;
mod dimension;
mod distance;
mod obstacles;
mod pack;
mod place;
mod sample;
mod thin;
mod verify;

pub use analyze::{Measured, Study};
pub use dimension::MAX_DIMENSION;
pub use distance::{Distance, Length};
pub use obstacles::Obstacles;
pub use pack::{Packed, Packing, Sizes};
pub use pds_geom::Error;
pub use place::{Axis, Place};
pub use sample::{Attribute, Batch, Column, Job, Number, Outcome, Points, Request};
pub use thin::Thinning;
pub use verify::{Check, Findings, Gap, Pair};
pub use {pds_algos, pds_analysis, pds_geom};

/// Takes the share of a run that is done, from 0 to 1, and may stop the run.
pub type Progress<'a> = dyn FnMut(f64) -> std::ops::ControlFlow<()> + 'a;

type Result<T> = std::result::Result<T, Error>;

/// Refuses the first of `settings` that is asked for. Each has its name and what to do instead.
fn refuse(subject: &str, settings: &[(bool, &str, &str)]) -> Result<()> {
    match settings.iter().find(|(asked, ..)| *asked) {
        Some((_, what, why)) => {
            Err(Error::unsupported(format!("{subject} cannot be combined with {what}; {why}")))
        }
        None => Ok(()),
    }
}
