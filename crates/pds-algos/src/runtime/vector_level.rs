//! Which vector instructions the samplers use.
//!
//! All vector code is written once, on `fearless_simd`, as functions generic over its `Simd`. Such a
//! function gets a level's instructions only if it is inlined into that level's `vectorize`.

use fearless_simd::Level;

/// A set of vector instructions. Every level gives the same points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum VectorLevel {
    /// Vectors of 128 bits where there are any: SSE, NEON, or WebAssembly's `simd128`.
    Portable,
    /// AVX2, on x86.
    Avx2,
    /// AVX-512 as Ice Lake, Zen 4 and later processors have it.
    Avx512,
}

impl VectorLevel {
    /// The highest level that this processor has.
    pub fn detect() -> Self {
        match Level::new() {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx512(_) => Self::Avx512,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx2(_) => Self::Avx2,
            _ => Self::Portable,
        }
    }

    /// The best instructions that the processor has and this level allows.
    pub(crate) fn level(self) -> Level {
        let best = Level::new();
        match self {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Portable => best.as_sse4_2().map_or(best, Level::Sse4_2),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => best.as_avx2().map_or(best, Level::Avx2),
            _ => best,
        }
    }
}

/// Runs `work` compiled for AVX2, if the processor has that. It changes no result, and reaches only
/// the code that is inlined into `work`.
#[inline(always)]
pub(crate) fn with_wide_vectors<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(avx2) = Level::new().as_avx2() {
        return fearless_simd::Simd::vectorize(avx2, work);
    }
    work()
}
