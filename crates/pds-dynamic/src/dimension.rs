//! From a dimension known at run time to the libraries' `const D`.

use crate::{Error, Result};
use pds_geom::Setting;
use std::any::Any;

/// The most dimensions that a region may have.
pub const MAX_DIMENSION: usize = if cfg!(feature = "all-dimensions") { 12 } else { 3 };

/// Evaluates `$body`, a `Result`, with the constant `$D` set to `$dimension`.
///
/// The body is compiled for every dimension, so it should only call the libraries.
macro_rules! with_dimension {
    ($dimension:expr, $D:ident => $body:expr) => {
        with_dimension!($dimension, $D => $body; 2 3; 1 4 5 6 7 8 9 10 11 12)
    };
    ($dimension:expr, $D:ident => $body:expr; $($usual:literal)*; $($rare:literal)*) => {
        match $dimension {
            $($usual => {
                const $D: usize = $usual;
                $body
            })*
            $(#[cfg(feature = "all-dimensions")] $rare => {
                const $D: usize = $rare;
                $body
            })*
            other => Err($crate::dimension::unsupported(other)),
        }
    };
}

pub(crate) use with_dimension;

pub(crate) fn unsupported(dimension: usize) -> Error {
    let least = if cfg!(feature = "all-dimensions") { 1 } else { 2 };
    Error::unsupported(format!(
        "pds works in {least} to {MAX_DIMENSION} dimensions, not {dimension}"
    ))
}

/// Moves a value between `T<2>` and `T<D>`, if `D` is 2.
pub(crate) fn same_type<A: Any, B: Any>(value: A) -> Option<B> {
    (&mut Some(value) as &mut dyn Any).downcast_mut::<Option<B>>()?.take()
}

/// One value for each axis.
pub(crate) fn each_axis<T: Copy, const D: usize>(setting: Setting, values: &[T]) -> Result<[T; D]> {
    values.try_into().map_err(|_| wrong_length(setting, D, values.len()))
}

fn wrong_length(setting: Setting, dimension: usize, length: usize) -> Error {
    Error::invalid(setting, format!("must have {dimension} values, one an axis, not {length}"))
}

/// Checks that `flat` is whole points.
pub(crate) fn check_rows(setting: Setting, flat: &[f64], dimension: usize) -> Result<()> {
    if dimension > 0 && flat.len().is_multiple_of(dimension) {
        return Ok(());
    }
    let rule = format!("must be points of {dimension} coordinates, but has {} numbers", flat.len());
    Err(Error::invalid(setting, rule))
}

/// The points in `flat`.
pub(crate) fn rows<const D: usize>(setting: Setting, flat: &[f64]) -> Result<&[[f64; D]]> {
    check_rows(setting, flat, D)?;
    Ok(flat.as_chunks().0)
}

/// Points of the plane or of space as surfaces take them, with three coordinates.
pub(crate) fn in_space(setting: Setting, flat: &[f64], dimension: usize) -> Result<Vec<[f64; 3]>> {
    check_rows(setting, flat, dimension)?;
    let lift = |point: &[f64]| std::array::from_fn(|a| point.get(a).copied().unwrap_or(0.0));
    Ok(flat.chunks_exact(dimension).map(lift).collect())
}
