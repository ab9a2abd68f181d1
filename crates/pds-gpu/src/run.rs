//! One run, tile by tile. A tile's points are used only if the shader raised no flag: otherwise it is run again
//! with more room or a wider halo, or is left to the processor.

use crate::points::{Points, STORAGE};
use crate::room::{Room, STATUS_BYTES, largest_binding, most_tile_cells};
use crate::submit::Download;
use crate::{Gpu, Result, lock, uniforms};
use pds_algos::device::{Plane, Tile, wider};
use std::ops::ControlFlow;
use wgpu::{Buffer, BufferUsages};

/// Two of the shader's flags. Its third says that only the processor can settle the tile.
const FULL: u32 = 1;
const DOUBT_IN_TILE: u32 = 2;

/// How a run is cut up and computed. None of it affects the output.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    pub(crate) tile_cells: f64,
    /// The halo, in cells.
    pub(crate) halo: i64,
    /// The factor on the usual room.
    pub(crate) room: f64,
    pub(crate) too_close: u64,
}

/// How often a run had to take another way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Detours {
    pub(crate) overflows: u64,
    pub(crate) doubts: u64,
    pub(crate) on_processor: u64,
}

/// Memory that serves tile after tile, since a driver can take as long to allocate it as to make a tile.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    /// The buffers of the bindings from `params` to `squares`, which grow to fit.
    working: [Option<Buffer>; 7],
    /// The buffers of tiles whose points have been copied elsewhere.
    spare: Vec<Points>,
}

/// A tile that the device is working on: its points, and its flags and count.
type Attempt = (Points, Download);

impl Gpu {
    /// Hands each tile's points to `sink` in order, with the share of the run that is then done.
    pub(crate) fn run(
        &self,
        plane: &Plane,
        mut sink: impl FnMut(Points, f64) -> Result<ControlFlow<()>>,
    ) -> Result<Detours> {
        let cells = self.tuning.tile_cells.min(most_tile_cells(&self.device().limits()));
        let attempts = plane.tiles(cells).map(|tile| (tile, self.start(plane, &tile, self.tuning)));
        let (mut attempts, mut detours) = (attempts.peekable(), Detours::default());
        while let Some((tile, attempt)) = attempts.next() {
            // This starts the next tile, so the device has work while the host waits for this one.
            attempts.peek();
            if sink(self.finish(plane, &tile, attempt?, &mut detours)?, tile.progress)?.is_break() {
                break;
            }
        }
        Ok(detours)
    }

    /// Keeps the buffers of a `tile` for a later one. Two are enough, as no more tiles are under way at once.
    pub(crate) fn recycle(&self, tile: Points) {
        let spare = &mut lock(&self.scratch).spare;
        spare.truncate(1);
        spare.push(tile);
    }

    /// Submits a tile, unless it is beyond the shader or the device.
    fn start(&self, plane: &Plane, tile: &Tile, tuning: Tuning) -> Result<Option<Attempt>> {
        let room = Room::new(tile, plane.patch(tile, tuning.halo), tuning.room);
        let largest = largest_binding(&self.device().limits());
        if !uniforms::suits(plane) || room.bytes().iter().any(|&bytes| bytes > largest) {
            return Ok(None);
        }
        let params = uniforms::params(plane, tile, &room, tuning.too_close);

        // The queue takes tiles one by one, so all threads can share these if each submits under the lock.
        let mut scratch = lock(&self.scratch);
        let spare = scratch.spare.pop().filter(|spare| spare.has_room(plane, room.points));
        let points = spare.map_or_else(|| Points::allocate(self, plane, room.points), Ok)?;
        let uniform = (params.len() as u64, BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        let needs = [uniform].into_iter().chain(room.bytes().map(|bytes| (bytes, STORAGE)));
        for (buffer, (bytes, usage)) in scratch.working.iter_mut().zip(needs) {
            if buffer.as_ref().is_none_or(|buffer| buffer.size() < bytes) {
                // The next tile may have a halo on more sides, and should fit too.
                let ample = (bytes + bytes / 16).next_multiple_of(16).min(largest);
                *buffer = Some(self.allocate(ample, usage)?);
            }
        }
        // The shader writes no ids if there are none, but something must be bound in their place.
        let outputs = [&points.coordinates, points.ids.as_ref().unwrap_or(&points.coordinates)];
        let buffers = Vec::from_iter(scratch.working.iter().flatten().chain(outputs));
        let (uniform, status) = (buffers[0], buffers[1]);
        self.submit(|encoder| {
            self.queue().write_buffer(uniform, 0, &params);
            encoder.clear_buffer(status, 0, Some(STATUS_BYTES));
            let pass = encoder.begin_compute_pass(&Default::default());
            self.kernels.record(pass, &buffers, plane, &room);
        })?;
        let verdict = self.download(status, size_of::<[u32; 2]>() as u64)?;
        Ok(Some((points, verdict)))
    }

    /// Waits for a tile, and tries again until its points are certain.
    fn finish(
        &self,
        plane: &Plane,
        tile: &Tile,
        mut attempt: Option<Attempt>,
        detours: &mut Detours,
    ) -> Result<Points> {
        let mut tuning = self.tuning;
        while let Some((points, verdict)) = attempt {
            match bytemuck::pod_read_unaligned::<[u32; 2]>(&verdict.wait(self)?) {
                [0, count] => return Ok(Points { count: count.into(), ..points }),
                [flags, _] if flags & FULL != 0 => {
                    detours.overflows += 1;
                    tuning.room *= 2.0;
                }
                [DOUBT_IN_TILE, _] => {
                    detours.doubts += 1;
                    tuning.halo = wider(tuning.halo);
                }
                _ => break,
            }
            attempt = self.start(plane, tile, tuning)?;
        }
        detours.on_processor += 1;
        Points::from_processor(self, plane, tile)
    }
}
