//! One axis of a grid: its cells, and its walls or its period.

use pds_geom::{Error, Setting};

/// Past this many cells on an axis the cells grow instead, so that indices stay exact in an `f64`.
const MOST_CELLS: f64 = (1u64 << 40) as f64;

/// Refuses a length that is not positive, or whose reciprocal would overflow.
pub(crate) fn check_length(setting: Setting, length: f64) -> Result<(), Error> {
    if length.is_normal() && length > 0.0 {
        Ok(())
    } else {
        let rule = format!("must be positive and finite, not {length:e}");
        Err(Error::invalid(setting, rule))
    }
}

/// The axes of a box, each cut into `cells(side)` cells.
pub(crate) fn plane_axes(
    size: [f64; 2],
    periodic: [bool; 2],
    distance: f64,
    cells: impl Fn(f64) -> f64,
) -> Result<[Axis; 2], Error> {
    check_length(Setting::Size, size[0])?;
    check_length(Setting::Size, size[1])?;
    check_length(Setting::Argument("distance"), distance)?;
    if !(distance * distance).is_normal() {
        let rule = format!("must have a square that an f64 can hold, unlike {distance:e}");
        return Err(Error::invalid(Setting::Argument("distance"), rule));
    }
    Ok([0, 1].map(|a| Axis::new(size[a], periodic[a], cells(size[a]))))
}

/// The interval `[0, size)` cut into equal cells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis {
    pub(crate) size: f64,
    pub(crate) periodic: bool,
    pub(crate) cells: i64,
    pub(crate) width: f64,
    pub(crate) cells_per_unit: f64,
}

impl Axis {
    /// Cuts the axis into `cells` cells, or into one if that is less than 1.
    pub(crate) fn new(size: f64, periodic: bool, cells: f64) -> Self {
        let cells = cells.clamp(1.0, MOST_CELLS) as i64;
        Self {
            size,
            periodic,
            cells,
            width: size / cells as f64,
            cells_per_unit: cells as f64 / size,
        }
    }

    /// The copy of `x` in `[0, size)` on a periodic axis, and `x` itself between walls.
    #[inline]
    pub(crate) fn wrap(&self, x: f64) -> f64 {
        if !self.periodic || (0.0..self.size).contains(&x) {
            return x;
        }
        self.wrap_from_outside(x)
    }

    #[cold]
    fn wrap_from_outside(&self, x: f64) -> f64 {
        let wrapped = x.rem_euclid(self.size);
        // A tiny negative number rounds up to the period.
        if wrapped == self.size { 0.0 } else { wrapped }
    }

    /// The cell that holds `x`. The first and last cells hold everything beyond them.
    #[inline]
    pub(crate) fn cell(&self, x: f64) -> i64 {
        ((x * self.cells_per_unit) as i64).max(0).min(self.cells - 1)
    }

    /// The whole number from 0 to `most` that is nearest to `x` in cells, less `shift`, and the
    /// length by which `x` passes it. It is quicker than [`Self::cell`], and a tie may go either way.
    #[inline(always)]
    pub(crate) fn round(&self, x: f64, shift: f64, most: f64) -> (usize, f64) {
        /// Adding this leaves a whole number in the low bits.
        const WHOLE: f64 = (1u64 << 52) as f64;
        let place = x * self.cells_per_unit - shift;
        // Unlike `clamp`, these are one instruction each and turn a NaN into 0.
        let above = if place > 0.0 { place } else { 0.0 };
        let whole = WHOLE + if above < most { above } else { most };
        ((whole.to_bits() - WHOLE.to_bits()) as usize, (place - (whole - WHOLE)) * self.width)
    }

    /// Like [`Self::cell`], but a periodic axis goes on counting through the box's copies.
    #[inline]
    pub(crate) fn unwrapped_cell(&self, x: f64) -> i64 {
        if !self.periodic {
            return self.cell(x);
        }
        let position = x * self.cells_per_unit;
        (position as i64).saturating_sub(i64::from(position < 0.0))
    }

    /// The cell of which an unwrapped cell is a copy, and how far the copy is moved.
    #[inline]
    pub(crate) fn original(&self, unwrapped: i64) -> (i64, f64) {
        if (0..self.cells).contains(&unwrapped) {
            return (unwrapped, 0.0);
        }
        let periods = unwrapped.div_euclid(self.cells);
        (unwrapped - periods * self.cells, periods as f64 * self.size)
    }

    /// What to add to a point so that its `offset` from a place, under one period, is shortest.
    #[inline]
    pub(crate) fn shift_to_nearest(&self, offset: f64) -> f64 {
        if self.periodic && offset.abs() > 0.5 * self.size {
            -self.size.copysign(offset)
        } else {
            0.0
        }
    }
}
