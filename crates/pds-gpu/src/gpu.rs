//! A device with the compiled shader, and the ways to get points from it.

use crate::kernels::Kernels;
use crate::points::{Points, point_bytes};
use crate::room::POINTS_IN_CELL;
use crate::run::{Scratch, Tuning};
use crate::submit::{checked, failed};
use crate::uniforms::TOO_CLOSE;
use crate::{Result, lock};
use pds_algos::device::{HALO, wider};
use pds_algos::{Error, Job, Remedy, Request};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use wgpu::{Device, Queue};

/// A tile is about 100 dispatches, whose fixed cost this many cells should outweigh.
const TILE_CELLS: f64 = (1 << 23) as f64;

/// A GPU that is ready to sample.
///
/// It keeps its working memory until it and its clones are dropped. Its methods wait for the device, and may be
/// called from several threads at once. Each returns an error if the request is not valid or not one for a GPU, or
/// if the device fails.
#[derive(Clone, Debug)]
pub struct Gpu {
    device: Device,
    queue: Queue,
    pub(crate) kernels: Kernels,
    pub(crate) tuning: Tuning,
    pub(crate) scratch: Arc<Mutex<Scratch>>,
}

impl Gpu {
    /// Opens the machine's most powerful GPU, with all the limits that it offers.
    pub fn open() -> Result<Self> {
        let instance = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
        let power_preference = wgpu::PowerPreference::HighPerformance;
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        let adapter = pollster::block_on(wgpu::Instance::new(instance).request_adapter(&options))
            .map_err(|_| failed("no driver for Vulkan, Metal or DirectX 12 has one"))?;
        let all =
            wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&all)).map_err(failed)?;
        Self::new(&device, &queue)
    }

    /// Compiles the shader for the caller's own device, which needs no features and only wgpu's default limits.
    pub fn new(device: &Device, queue: &Queue) -> Result<Self> {
        let kernels = checked(device, || Kernels::new(device))?;
        // These tiles are far larger than the processor's, so a halo costs less and a second try more.
        let halo = wider(HALO);
        let tuning = Tuning { tile_cells: TILE_CELLS, halo, room: 1.0, too_close: TOO_CLOSE };
        let (device, queue) = (device.clone(), queue.clone());
        Ok(Self { device, queue, kernels, tuning, scratch: Arc::default() })
    }

    /// Makes tiles of up to about so many `points`, as far as the device allows. The default is 3 million.
    /// Smaller tiles take less memory and hold the device for less time at once. The points are the same.
    #[must_use]
    pub fn tile_points(mut self, points: usize) -> Self {
        self.tuning.tile_cells = points as f64 / POINTS_IN_CELL;
        self
    }

    /// The device that holds the points.
    pub fn device(&self) -> &Device {
        &self.device
    }

    /// The queue on which they are made. Whatever is submitted to it afterwards sees them.
    pub fn queue(&self) -> &Queue {
        &self.queue
    }

    /// Whether this is only a program on the processor, which gives the right points slowly.
    pub fn is_software(&self) -> bool {
        self.device.adapter_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Makes the points of `request` and leaves them on the device. They must fit in one buffer.
    pub fn buffer(&self, request: &Request) -> Result<Points> {
        let plane = &request.for_device()?;
        let most = self.device.limits().max_buffer_size / point_bytes(plane);
        if plane.expected() > most as f64 {
            let limit = format!("the {most} that one buffer of this device holds");
            let error = Error::too_large(plane.expected(), limit, Remedy::RAISE_DISTANCE);
            return Err(error.advise("take the points tile by tile"));
        }
        let mut all = Points::allocate(self, plane, 0)?;
        self.run(plane, |tile, done| {
            // The first tile makes room for all, while the device works on the second.
            let ample = (1.01 * plane.expected()).max(1.25 * (all.count + tile.count) as f64);
            all.append(self, plane, &tile, if done < 1.0 { most.min(ample as u64) } else { 0 })?;
            self.recycle(tile);
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(all)
    }

    /// Hands the points of `request` to `sink` on the device, tile by tile and in order, until it breaks.
    pub fn for_each_tile(
        &self,
        request: &Request,
        mut sink: impl FnMut(Points) -> ControlFlow<()>,
    ) -> Result<()> {
        self.run(&request.for_device()?, |points, _| Ok(sink(points))).map(drop)
    }

    /// As [`Request::plan`], for a job that makes its points here and copies them to the host.
    pub fn plan(&self, request: &Request) -> Result<Job> {
        let gpu = self.clone();
        let slow = "the only GPU here is imitated by software, and is slower than the processor";
        let warnings = Vec::from_iter(self.is_software().then(|| slow.into()));
        request.plan_on_device(warnings, move |plane, sink| {
            let send = |tile: Points, done| {
                let flow = tile.send(&gpu, plane, sink, done);
                gpu.recycle(tile);
                flow
            };
            gpu.run(plane, send).map(drop)
        })
    }
}

/// As [`Gpu::plan`], on a device that is opened once for the whole process, and again if it is lost.
pub fn plan(request: &Request) -> Result<Job> {
    static SHARED: Mutex<Option<Gpu>> = Mutex::new(None);
    // A request is refused before any device is opened for it.
    let mut shared = request.for_device().map(|_| lock(&SHARED))?;
    let working = shared.take().filter(|gpu| gpu.submit(|_| ()).is_ok());
    let gpu = shared.insert(working.map_or_else(Gpu::open, Ok)?);
    // The working memory goes with the job, and does not stay until the process ends.
    Gpu { scratch: Arc::default(), ..gpu.clone() }.plan(request)
}
