//! Which crate holds the code for a dimension.
//!
//! A generic function is compiled in the crate that names its dimension, with that crate's
//! settings. The statics here name those of the field, and the plane and space for the papers'
//! samplers. These are compiled once, in this library, and are fast in a caller's debug build that
//! optimises its dependencies.

use super::emit::{self, Sink};
use super::plan::{Papers, Plan};
use crate::finish::{Report, Samples};
use crate::numbers::random::Random;
use crate::request::Request;
use crate::request::algorithm::Algorithm;
use pds_geom::Error;
use pds_geom::dimension::IS_WEB_PACKAGE;
use std::any::Any;

/// The ways to run a request.
#[derive(Clone, Copy)]
pub(super) struct Entries<const D: usize> {
    pub(super) plan: fn(&Request, Option<Papers<D>>) -> Result<Plan<D>, Error>,
    pub(super) collect: fn(&Plan<D>, Random<'_>) -> Result<Samples<D>, Error>,
    pub(super) stream: fn(&Plan<D>, &mut Sink<'_, D>) -> Result<Report, Error>,
}

impl<const D: usize> Entries<D> {
    const fn new() -> Self {
        Self { plan: Plan::new, collect: emit::collect, stream: emit::stream }
    }

    /// What this library compiles. The npm package compiles them itself, for size.
    const fn here() -> Option<Self> {
        if IS_WEB_PACKAGE { None } else { Some(Self::new()) }
    }
}

pub(super) fn entries<const D: usize>() -> Entries<D> {
    static LINE: Option<Entries<1>> = Entries::here();
    static PLANE: Option<Entries<2>> = Entries::here();
    static SPACE: Option<Entries<3>> = Entries::here();
    static FOUR: Option<Entries<4>> = Entries::here();
    static FIVE: Option<Entries<5>> = Entries::here();
    if const { IS_WEB_PACKAGE || D == 0 || D > 5 } {
        return Entries::new();
    }
    let compiled: Option<_> = if const { D == 1 } {
        same(&LINE)
    } else if const { D == 2 } {
        same(&PLANE)
    } else if const { D == 3 } {
        same(&SPACE)
    } else if const { D == 4 } {
        same(&FOUR)
    } else {
        same(&FIVE)
    };
    compiled.unwrap_or_else(|| unreachable!("only the npm package has none"))
}

/// The papers' samplers. They are apart from the other entries so that a linker can drop them.
pub(crate) fn papers<const D: usize>() -> Papers<D> {
    static PLANE: Papers<2> = Algorithm::run;
    static SPACE: Papers<3> = Algorithm::run;
    if const { D == 2 } {
        same(&PLANE)
    } else if const { D == 3 } {
        same(&SPACE)
    } else {
        Algorithm::run
    }
}

/// `value` under the generic name of its own type.
fn same<T: Copy + 'static>(value: &dyn Any) -> T {
    match value.downcast_ref() {
        Some(&value) => value,
        None => unreachable!("the caller has compared the dimensions"),
    }
}
