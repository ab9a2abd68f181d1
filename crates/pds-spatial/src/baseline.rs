//! The vector instructions that need no check at run time.

use fearless_simd::{Level, Simd};

/// The 128-bit vectors that every processor of the target has, or plain numbers if it has none.
/// Code that is inlined into a caller with better instructions is compiled for those.
///
/// This is shared with `pds-algos`, and is no part of the stable API.
#[doc(hidden)]
#[inline(always)]
pub fn baseline_vectors() -> impl Simd {
    let level = Level::baseline();
    let simd = cfg_select! {
        target_feature = "sse2" => level.as_sse2(),
        all(target_arch = "aarch64", target_feature = "neon") => level.as_neon(),
        all(target_arch = "wasm32", target_feature = "simd128") => level.as_wasm_simd128(),
        _ => level.is_fallback().then(fearless_simd::Fallback::new),
    };
    simd.expect("the target has its own baseline")
}
