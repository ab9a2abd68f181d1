//! The grid of squares that hold at most one sample each.

use super::rectangle::Rectangle;
use crate::papers::job::Job;
use glam::DVec2;
use pds_geom::{Error, Remedy};
use pds_spatial::prefetch;
use std::f64::consts::SQRT_2;

/// Stands for no point: it is outside every disk, and its own disk touches no square.
pub(super) const NOWHERE: DVec2 = DVec2::INFINITY;

/// A grid that fits the rectangle exactly, with a diagonal of at most 1, and its accepted samples.
///
/// Every point is measured from the low corner of a square. So the geometry is as precise in the
/// last square as in the first, and a seam is a step like any other.
pub(super) struct Squares {
    rectangle: Rectangle,
    counts: [usize; 2],
    /// Of one square. The sides differ a little, or a lot in a thin rectangle.
    size: DVec2,
    /// How far a sample keeps others away.
    reach: f64,
    /// The squares within reach, nearest first. In a short period one comes up more than once.
    stencil: Vec<Step>,
    /// The longest step on each axis.
    margins: [usize; 2],
    samples: Vec<DVec2>,
}

/// From a square to one of its neighbours.
struct Step {
    columns: isize,
    rows: isize,
    /// The change of index, away from the border.
    jump: isize,
    shift: DVec2,
}

impl Squares {
    pub(super) fn new(job: &Job<'_, 2>, reach: f64) -> Result<Self, Error> {
        let rectangle = Rectangle::of(job);
        let cuts = (rectangle.size * SQRT_2).ceil();
        let size = rectangle.size / cuts;
        let counts = cuts.to_array().map(|count| count as usize);
        let samples = filled(counts[0].saturating_mul(counts[1]), NOWHERE)?;
        let margins = [0, 1].map(|a| {
            // Only the nearest copy of a sample matters, and it is at most half a period away.
            let most = if rectangle.periodic[a] { counts[a].div_ceil(2) } else { counts[a] - 1 };
            most.min((reach / size[a]).ceil() as usize)
        });
        let stencil = stencil(counts[0], size, margins, reach);
        Ok(Self { rectangle, counts, size, reach, stencil, margins, samples })
    }

    pub(super) fn len(&self) -> usize {
        self.samples.len()
    }

    /// The columns and rows.
    pub(super) fn counts(&self) -> [usize; 2] {
        self.counts
    }

    /// The size of one square.
    pub(super) fn size(&self) -> DVec2 {
        self.size
    }

    /// Whether the disk around `center`, measured from a square, reaches into that square.
    #[inline]
    pub(super) fn is_reached_from(&self, center: DVec2) -> bool {
        let gap = (-center).max(center - self.size).max(DVec2::ZERO);
        gap.length_squared() < self.reach * self.reach
    }

    /// Whether `test` holds for any other square within reach. It is given that square and the
    /// shift from this one's corner to that one's.
    #[inline(always)]
    pub(super) fn any_neighbor(
        &self,
        square: usize,
        mut test: impl FnMut(usize, DVec2) -> bool,
    ) -> bool {
        let at = [square % self.counts[0], square / self.counts[0]];
        let inner =
            (0..2).all(|a| at[a] >= self.margins[a] && at[a] + self.margins[a] < self.counts[a]);
        // With one call, `test` is compiled into the loop.
        for step in &self.stencil {
            let neighbor = match inner {
                true => Some(square.wrapping_add_signed(step.jump)),
                false => self.step_near_border(at, step).filter(|&neighbor| neighbor != square),
            };
            if neighbor.is_some_and(|neighbor| test(neighbor, step.shift)) {
                return true;
            }
        }
        false
    }

    /// Visits what [`Squares::any_neighbor`] tests.
    #[inline]
    pub(super) fn for_each_neighbor(&self, square: usize, mut visit: impl FnMut(usize, DVec2)) {
        self.any_neighbor(square, |neighbor, shift| {
            visit(neighbor, shift);
            false
        });
    }

    /// The accepted samples whose disks reach into `square`, measured from it.
    pub(super) fn disks_over<'a>(&self, square: usize, buffer: &'a mut Vec<DVec2>) -> &'a [DVec2] {
        buffer.resize(self.stencil.len(), NOWHERE);
        let mut count = 0;
        self.for_each_neighbor(square, |neighbor, shift| {
            // Writing first and counting after avoids a branch that cannot be predicted.
            let center = self.samples[neighbor] + shift;
            buffer[count] = center;
            count += usize::from(self.is_reached_from(center));
        });
        &buffer[..count]
    }

    /// Starts loading the `values` of a square's neighbours, and the samples around those.
    #[inline]
    pub(super) fn prefetch<T>(&self, square: usize, values: &[T]) {
        let at = |columns: isize, rows: isize| {
            square.wrapping_add_signed(rows * self.counts[0] as isize + columns)
        };
        for rows in [0, -1, 1, -2, 2, -3, 3, -4, 4] {
            [-4, 0, 4].into_iter().for_each(|columns| prefetch(&self.samples, at(columns, rows)));
            if rows.abs() <= 2 {
                [-2, 2].into_iter().for_each(|columns| prefetch(values, at(columns, rows)));
            }
        }
    }

    /// Makes `point` the square's sample.
    pub(super) fn accept(&mut self, square: usize, point: DVec2) {
        self.samples[square] = point;
    }

    /// A point measured from `square`, in the job's box.
    pub(super) fn to_job(&self, square: usize, point: DVec2) -> [f64; 2] {
        let at = DVec2::new((square % self.counts[0]) as f64, (square / self.counts[0]) as f64);
        self.rectangle.to_job(at * self.size + point)
    }

    /// The square one `step` from the column and row `at`, unless a wall is in the way.
    #[cold]
    fn step_near_border(&self, at: [usize; 2], step: &Step) -> Option<usize> {
        Some(self.walk(1, at[1], step.rows)? * self.counts[0] + self.walk(0, at[0], step.columns)?)
    }

    /// The column or row `steps` from `from`, unless a wall is in the way.
    #[inline]
    fn walk(&self, axis: usize, from: usize, steps: isize) -> Option<usize> {
        let (to, count) = (from as isize + steps, self.counts[axis] as isize);
        if (0..count).contains(&to) {
            Some(to as usize)
        } else {
            self.rectangle.periodic[axis].then(|| to.rem_euclid(count) as usize)
        }
    }
}

fn stencil(width: usize, size: DVec2, margins: [usize; 2], reach: f64) -> Vec<Step> {
    let [across, up] = margins.map(|margin| margin as isize);
    let mut steps = Vec::new();
    for rows in -up..=up {
        for columns in -across..=across {
            let shift = DVec2::new(columns as f64, rows as f64) * size;
            let gap = (shift.abs() - size).max(DVec2::ZERO);
            if (columns, rows) != (0, 0) && gap.length() < reach {
                steps.push(Step { columns, rows, jump: rows * width as isize + columns, shift });
            }
        }
    }
    steps.sort_by(|a, b| a.shift.length_squared().total_cmp(&b.shift.length_squared()));
    steps
}

/// One value for each of `squares` squares, or an error in place of an abort.
pub(super) fn filled<T: Clone>(squares: usize, value: T) -> Result<Vec<T>, Error> {
    let mut values = Vec::new();
    values.try_reserve_exact(squares).map_err(|_| {
        Error::too_large(squares as f64 / 2.87, "fit in memory", Remedy::RAISE_DISTANCE)
    })?;
    values.resize(squares, value);
    Ok(values)
}
