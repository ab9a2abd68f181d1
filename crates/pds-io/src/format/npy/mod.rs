//! NumPy's `.npy`. The `npyz` crate reads the header, and the data is read where it lies.

pub(crate) mod array;
pub(crate) mod header;
pub(crate) mod read;
pub(crate) mod write;
