//! The points of the default pds sampler, computed on a GPU and equal to the processor's in every bit.
//!
//! It samples boxes and windows in the plane under one distance, through `wgpu` on Vulkan, Metal or
//! DirectX 12. Start at `Gpu`. The crate is empty without its feature `gpu`.
#![cfg(feature = "gpu")]
#![cfg_attr(doctest, doc = include_str!("../../../docs/guides/gpu.md"))]

mod gpu;
mod kernels;
mod points;
mod room;
mod run;
mod submit;
#[cfg(test)]
mod tests;
mod uniforms;

pub use gpu::{Gpu, plan};
pub use points::Points;
pub use {pds_algos, wgpu};

type Result<T> = std::result::Result<T, pds_algos::Error>;

fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
