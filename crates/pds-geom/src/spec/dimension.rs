//! From a dimension known at run time to the libraries' `const D`.

use crate::{Error, Setting};
use std::any::Any;

/// The most dimensions that a [`Place`](crate::Place) may have.
pub const MAX_DIMENSION: usize = 12;

/// Whether this is the build for the npm package, which sets the variable `PDS_WEB_PACKAGE`.
///
/// A [`Spec`](crate::Spec) then has a region in 2 or 3 dimensions, no counts and no boundary, so that
/// the linker drops the rest, and a few shortcuts are left out. Any other build for WebAssembly has
/// everything.
pub const IS_WEB_PACKAGE: bool = option_env!("PDS_WEB_PACKAGE").is_some();

/// Whether [`with_dimension!`](crate::with_dimension) serves a dimension in this build.
#[doc(hidden)]
pub const fn is_served(dimension: usize) -> bool {
    !IS_WEB_PACKAGE || matches!(dimension, 2 | 3)
}

/// Evaluates `$body`, a `Result`, with the constant `$D` set to `$dimension`.
///
/// The body is compiled for each of 1 to [`MAX_DIMENSION`], or for those listed after a semicolon.
#[macro_export]
macro_rules! with_dimension {
    ($dimension:expr, $D:ident => $body:expr) => {
        $crate::with_dimension!($dimension, $D => $body; 1 2 3 4 5 6 7 8 9 10 11 12)
    };
    ($dimension:expr, $D:ident => $body:expr; $($known:literal)*) => {
        match $dimension {
            $($known if const { $crate::dimension::is_served($known) } => {
                const $D: usize = $known;
                $body
            })*
            other => Err($crate::dimension::unsupported(other, &[$($known),*])),
        }
    };
}

/// The error for a dimension that is not among the `known`, which have no gap.
pub fn unsupported(dimension: usize, known: &[usize]) -> Error {
    let served = || known.iter().copied().filter(|&known| is_served(known));
    let [least, most] = [served().min(), served().max()].map(|end| end.unwrap_or(0));
    Error::unsupported(format!("pds works in {least} to {most} dimensions, not {dimension}"))
}

/// Moves a value between `T<2>` and `T<D>`, if `D` is 2.
pub fn same_type<A: Any, B: Any>(value: A) -> Option<B> {
    (&mut Some(value) as &mut dyn Any).downcast_mut::<Option<B>>()?.take()
}

/// One value for each axis.
pub fn each_axis<T: Copy, const D: usize>(setting: Setting, values: &[T]) -> Result<[T; D], Error> {
    values.try_into().map_err(|_| wrong_length(setting, D, values.len()))
}

fn wrong_length(setting: Setting, dimension: usize, length: usize) -> Error {
    Error::invalid(setting, format!("must have {dimension} values, one an axis, not {length}"))
}

/// Checks that `flat` is whole points.
pub fn check_rows(setting: Setting, flat: &[f64], dimension: usize) -> Result<(), Error> {
    if dimension > 0 && flat.len().is_multiple_of(dimension) {
        return Ok(());
    }
    let rule = format!("must be points of {dimension} coordinates, but has {} numbers", flat.len());
    Err(Error::invalid(setting, rule))
}

/// The points in `flat`.
pub fn rows<const D: usize>(setting: Setting, flat: &[f64]) -> Result<&[[f64; D]], Error> {
    check_rows(setting, flat, D)?;
    Ok(flat.as_chunks().0)
}

/// Points of the plane or of space as surfaces take them, with three coordinates.
pub fn in_space(setting: Setting, flat: &[f64], dimension: usize) -> Result<Vec<[f64; 3]>, Error> {
    check_rows(setting, flat, dimension)?;
    let lift = |point: &[f64]| std::array::from_fn(|a| point.get(a).copied().unwrap_or(0.0));
    Ok(flat.chunks_exact(dimension).map(lift).collect())
}
