//! Point sets in the frequency domain.

pub(crate) mod fourier;
pub(crate) mod oscillation;
pub(crate) mod periodogram;
pub(crate) mod taper;
