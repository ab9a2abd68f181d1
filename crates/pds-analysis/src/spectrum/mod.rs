//! Point sets in the frequency domain.

mod fft;
pub(crate) mod fourier;
pub(crate) mod oscillation;
pub(crate) mod periodogram;
pub(crate) mod taper;
