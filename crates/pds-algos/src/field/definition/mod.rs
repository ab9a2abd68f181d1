//! What decides the points. It is frozen: any change here, or in [`hash`](crate::numbers::hash),
//! changes the points of some request.

pub(crate) mod epoch;
pub(crate) mod input;
pub(crate) mod lattice;
pub(crate) mod scene;
