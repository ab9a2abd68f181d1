//! `pds_sampling._native`: the work behind the Python package in `python/`.
//!
//! The Python side holds the signatures and docstrings, and hands over only contiguous arrays of
//! native numbers. `_native.pyi` describes this module.
#![cfg(feature = "extension")]

mod arrays;
mod calls;
mod files;
mod judge;
mod place;
mod rows;
mod sample;
mod select;
mod stream;
mod systems;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::files::{
        grey, picture, read_image, read_mask, read_mesh, read_mesh_with_materials, read_points,
        stippling_svg,
    };
    #[pymodule_export]
    use crate::judge::{Measured, analyze, verify, verify_subset};
    #[pymodule_export]
    use crate::place::{Confines, Distance, Place, parse_length};
    #[pymodule_export]
    use crate::sample::{Job, algorithms};
    #[pymodule_export]
    use crate::select::{pack, stipple, thin};
    #[pymodule_export]
    use crate::stream::Batches;
    #[pymodule_export]
    use crate::systems::{measure, measured, named_axes};

    #[pymodule_init]
    fn init(_module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        crate::calls::home_process();
        Ok(())
    }

    #[pymodule_export]
    #[allow(non_upper_case_globals, reason = "Python's name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
