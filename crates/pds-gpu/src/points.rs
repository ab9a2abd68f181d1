//! Points in buffers on the device.

use crate::{Gpu, Result};
use bytemuck::cast_slice;
use pds_algos::Precision;
use pds_algos::device::{Plane, Sink, Tile};
use std::ops::ControlFlow;
use wgpu::{Buffer, BufferUsages};

pub(crate) const STORAGE: BufferUsages =
    BufferUsages::STORAGE.union(BufferUsages::COPY_SRC).union(BufferUsages::COPY_DST);

const ID_BYTES: u64 = 8;

/// Points on the device, in tile order.
///
/// Each buffer can be bound as storage or as vertices, and copied. It may be longer than its `count` rows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Points {
    /// How many there are.
    pub count: u64,
    /// Each one's x and y: two `f32` with [`Precision::F32`], and otherwise two `f64`.
    pub coordinates: Buffer,
    /// Each one's 64-bit id, low word first, if ids were asked for.
    pub ids: Option<Buffer>,
}

/// The bytes of one point's coordinates.
pub(crate) fn point_bytes(plane: &Plane) -> u64 {
    if plane.precision() == Precision::F32 { 8 } else { 16 }
}

impl Points {
    /// Buffers for `count` points of `plane`. None is empty, since that could not be bound.
    pub(crate) fn allocate(gpu: &Gpu, plane: &Plane, count: u64) -> Result<Self> {
        let allocate = |bytes| gpu.allocate(count.max(1) * bytes, STORAGE | BufferUsages::VERTEX);
        let ids = plane.id_key().map(|_| allocate(ID_BYTES)).transpose()?;
        Ok(Self { count, coordinates: allocate(point_bytes(plane))?, ids })
    }

    /// Whether these are the buffers that `plane` needs, and long enough for so many `rows`.
    pub(crate) fn has_room(&self, plane: &Plane, rows: u64) -> bool {
        let has_ids = self.ids.as_ref().map(|ids| ids.size() >= rows * ID_BYTES);
        self.coordinates.size() >= rows * point_bytes(plane)
            && has_ids == plane.id_key().map(|_| true)
    }

    /// Copies `more` behind these points. If there is no room, they first move to buffers of so many `rows`.
    pub(crate) fn append(
        &mut self,
        gpu: &Gpu,
        plane: &Plane,
        more: &Self,
        rows: u64,
    ) -> Result<()> {
        if more.count == 0 {
            return Ok(());
        }
        let count = self.count + more.count;
        if !self.has_room(plane, count) {
            let larger = Self { count: 0, ..Self::allocate(gpu, plane, rows.max(count))? };
            let earlier = std::mem::replace(self, larger);
            self.append(gpu, plane, &earlier, rows)?;
        }
        gpu.submit(|encoder| {
            let mut copy = |from, to, bytes| {
                encoder.copy_buffer_to_buffer(from, 0, to, self.count * bytes, more.count * bytes)
            };
            copy(&more.coordinates, &self.coordinates, point_bytes(plane));
            more.ids.iter().zip(&self.ids).for_each(|(from, to)| copy(from, to, ID_BYTES));
        })?;
        self.count = count;
        Ok(())
    }

    pub(crate) fn from_processor(gpu: &Gpu, plane: &Plane, tile: &Tile) -> Result<Self> {
        let (coordinates, ids) = &plane.on_processor(tile)?;
        let points = Self::allocate(gpu, plane, coordinates.len() as u64 / 2)?;
        let bytes = match plane.precision() {
            Precision::F32 => coordinates.iter().flat_map(|&x| (x as f32).to_le_bytes()).collect(),
            _ => cast_slice(coordinates).to_vec(),
        };
        gpu.submit(|_| {
            gpu.queue().write_buffer(&points.coordinates, 0, &bytes);
            points.ids.iter().for_each(|to| gpu.queue().write_buffer(to, 0, cast_slice(ids)));
        })?;
        Ok(points)
    }

    /// Copies the points to the host, and hands them to `sink` with the run's `progress`.
    pub(crate) fn send(
        &self,
        gpu: &Gpu,
        plane: &Plane,
        sink: &mut Sink<'_>,
        progress: f64,
    ) -> Result<ControlFlow<()>> {
        if self.count == 0 {
            return Ok(ControlFlow::Continue(()));
        }
        let fetch = |buffer, bytes| gpu.download(buffer, self.count * bytes)?.wait(gpu);
        let coordinates = fetch(&self.coordinates, point_bytes(plane))?;
        let ids = self.ids.as_ref().map(|ids| fetch(ids, ID_BYTES)).transpose()?;
        let ids = ids.as_deref().map_or(&[][..], cast_slice);
        Ok(if plane.precision() == Precision::F32 {
            let singles: &[f32] = cast_slice(&coordinates);
            sink(&Vec::from_iter(singles.iter().map(|&x| f64::from(x))), ids, progress)
        } else {
            sink(cast_slice(&coordinates), ids, progress)
        })
    }
}
