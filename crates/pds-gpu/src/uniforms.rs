//! A tile's numbers, laid out as `Params` in `shader/grid.wgsl`.

use crate::room::{PADDING, Room};
use pds_algos::Precision;
use pds_algos::device::{CELL_BITS, Plane, Tile};
use std::f64::consts::SQRT_2;

/// From one epoch's `Params` to the next. Every device accepts offsets that are multiples of 256.
pub(crate) const PARAMS_BYTES: usize = 512;

/// How near to the squared reach a squared length is too close to call, in units of 2⁻⁶⁰ of it. The
/// definition's test rounds five times and the shader's scale counts twice, each by up to 2⁷ units.
pub(crate) const TOO_CLOSE: u64 = 1 << 12;

/// Whether the shader can settle tiles of `plane`. It looks 1.5 cells around a dart, so cells must not have shrunk
/// much to fit a short period or a thin box. Nor may a point be near its own copy.
pub(crate) fn suits(plane: &Plane) -> bool {
    plane.axes().iter().all(|axis| 1.499 * cell_side(axis.unit) > 1.0 && axis.period != Some(1))
}

/// A cell's side as a share of the reach, given a position's.
fn cell_side(unit: f64) -> f64 {
    unit * (1u64 << CELL_BITS) as f64
}

/// The `Params` of every epoch, one after another.
pub(crate) fn params(plane: &Plane, tile: &Tile, room: &Room, too_close: u64) -> Vec<u8> {
    let (patch, mut shared) = (room.patch, Vec::new());
    let wanted = plane.wanted(tile);
    let extremes = wanted.map(|position| plane.point(position));
    for (a, axis) in plane.axes().into_iter().enumerate() {
        let low = patch.low[a] - PADDING;
        let on_grid = |position: i64| position.saturating_sub(low << CELL_BITS) as u64;
        let scale = (cell_side(axis.unit) * 2f64.powi(64)) as u64;
        let positions = [axis.end, wanted[0][a], wanted[1][a]].map(on_grid);
        let numbers = [extremes[0][a], extremes[1][a], axis.origin, axis.step].map(f64::to_bits);
        shared.extend([scale].into_iter().chain(positions).chain(numbers).flat_map(words));
        let cells = [low, patch.size[a] + 2 * PADDING, axis.period.unwrap_or(0)];
        shared.extend(cells.map(|cells| cells as u32));
        shared.push(((cell_side(axis.unit) * SQRT_2) as f32).to_bits());
        shared.extend([(tile.low[a] - low) as u32, room.chunk_bits[a]]);
        shared.extend(patch.open[a].map(u32::from));
    }
    shared.extend([plane.id_key().unwrap_or(0), too_close].into_iter().flat_map(words));
    shared.extend([room.darts, room.squares, room.points].map(|items| items as u32));
    shared.extend([plane.precision() == Precision::F32, plane.id_key().is_some()].map(u32::from));

    let mut all = Vec::new();
    for (index, epoch) in (0..).zip(plane.epochs()) {
        let own = [index, epoch.shift, epoch.is_paired.into()];
        for part in [&shared[..], &own, &epoch.thresholds, &words(epoch.key)] {
            all.extend_from_slice(bytemuck::cast_slice(part));
        }
        all.resize(all.len().next_multiple_of(PARAMS_BYTES), 0);
    }
    all
}

fn words(value: u64) -> [u32; 2] {
    [value as u32, (value >> 32) as u32]
}
