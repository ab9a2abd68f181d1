//! How much memory a tile needs on the device. The sizes follow `shader/grid.wgsl`.

use pds_algos::device::{Patch, Tile};

/// The cells around a patch, and along the side of a chunk.
pub(crate) const PADDING: i64 = 2;
const CHUNK_SIDE: u64 = 32;

/// The part of `Status` before its chunks.
pub(crate) const STATUS_BYTES: u64 = 512;
const DART_BYTES: u64 = 32;
/// A square is in the list of one epoch while its quarters go into that of the next.
const SQUARE_BYTES: u64 = 2 * 16;

/// A little more than the most that a large patch has for each cell in any epoch.
const DARTS_IN_CELL: f64 = 0.27;
const SQUARES_IN_CELL: f64 = 0.8;
pub(crate) const POINTS_IN_CELL: f64 = 0.355;

/// No binding is larger than this, so a dart's index fits its link, and a tile's chunks fit one dispatch.
const MOST_BYTES: u64 = 400_000_000;

/// How many of each thing the buffers hold for one attempt at a tile.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Room {
    pub(crate) patch: Patch,
    /// The logarithm of the tile's chunks on each axis, rounded up.
    pub(crate) chunk_bits: [u32; 2],
    pub(crate) darts: u64,
    pub(crate) squares: u64,
    pub(crate) points: u64,
}

impl Room {
    /// The usual room for a tile, times a `factor`.
    pub(crate) fn new(tile: &Tile, patch: Patch, factor: f64) -> Self {
        let chunks = tile.size.map(|cells| (cells as u64).div_ceil(CHUNK_SIDE));
        // The further cells make up for walls, where points are denser, and for chance.
        let room =
            |[x, y]: [i64; 2], each: f64| (((x + 8) * (y + 8)) as f64 * each * factor).ceil();
        Self {
            patch,
            chunk_bits: chunks.map(|chunks| chunks.next_power_of_two().ilog2()),
            darts: room(patch.size, DARTS_IN_CELL) as u64,
            squares: room(patch.size, SQUARES_IN_CELL) as u64,
            points: room(tile.size, POINTS_IN_CELL) as u64,
        }
    }

    pub(crate) fn cells(&self) -> u64 {
        self.patch.size.iter().map(|cells| (cells + 2 * PADDING) as u64).product()
    }

    pub(crate) fn chunks(&self) -> u64 {
        1 << (self.chunk_bits[0] + self.chunk_bits[1])
    }

    /// The bytes of the bindings from `status` to `squares`. Those of the points are fewer than the last.
    pub(crate) fn bytes(&self) -> [u64; 6] {
        let (status, cells) = (STATUS_BYTES + 4 * self.chunks(), self.cells());
        let (darts, squares) = (DART_BYTES * self.darts, SQUARE_BYTES * self.squares);
        [status, 4 * cells, 8 * cells, 4 * cells, darts, squares]
    }
}

pub(crate) fn largest_binding(limits: &wgpu::Limits) -> u64 {
    limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(MOST_BYTES)
}

/// The most cells of a tile. It leaves room for the halo, and for a domain's only tile to be half as large again.
pub(crate) fn most_tile_cells(limits: &wgpu::Limits) -> f64 {
    largest_binding(limits) as f64 / (SQUARES_IN_CELL * SQUARE_BYTES as f64) / 1.7
}
