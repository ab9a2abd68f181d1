//! The rectangle that the geometry is done on.

use crate::papers::job::Job;
use glam::DVec2;

/// Circles are placed to about 1e-16, which would be coarse beside a side of 1e-12. So a thinner
/// side is widened to this, and the points are squeezed back. That changes a distance near 1 by at
/// most 1e-10, a tenth of what a job allows.
const MIN_SIDE: f64 = 1e-5;

/// A job's box, widened where it is too thin to compute in.
#[derive(Clone, Copy)]
pub(super) struct Rectangle {
    pub(super) size: DVec2,
    pub(super) periodic: [bool; 2],
    squeeze: DVec2,
}

impl Rectangle {
    pub(super) fn of(job: &Job<'_, 2>) -> Self {
        let size = DVec2::from(job.size).max(DVec2::splat(MIN_SIDE));
        Self { size, periodic: job.periodic, squeeze: DVec2::from(job.size) / size }
    }

    /// A point of the rectangle in the job's box.
    pub(super) fn to_job(self, point: DVec2) -> [f64; 2] {
        (point * self.squeeze).into()
    }
}
