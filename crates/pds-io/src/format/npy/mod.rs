//! NumPy's `.npy`.

pub(crate) mod read;
pub(crate) mod write;
