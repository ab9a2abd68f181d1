//! NumPy's `.npy`.

pub(crate) mod array;
pub(crate) mod header;
pub(crate) mod read;
pub(crate) mod write;
