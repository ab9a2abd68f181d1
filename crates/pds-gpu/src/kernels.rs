//! The shader's kernels, and the order in which they settle a tile.

use crate::room::Room;
use crate::uniforms::PARAMS_BYTES;
use pds_algos::device::{CELL_BITS, Plane};
use wgpu::ComputePass as Pass;
use wgpu::{BindGroupEntry, BindGroupLayoutEntry, Buffer, BufferBindingType, Device};

pub(crate) const SHADER: &str = concat!(
    include_str!("shader/integers.wgsl"),
    include_str!("shader/floats.wgsl"),
    include_str!("shader/grid.wgsl"),
    include_str!("shader/darts.wgsl"),
    include_str!("shader/gather.wgsl"),
);

const NAMES: [&str; 6] =
    ["reset", "split_squares", "throw_darts", "decide_darts", "count_points", "write_points"];

/// The parameters, and the eight storage buffers that every device allows.
const BINDINGS: u32 = 9;

/// The threads of a workgroup, as in the shader.
const GROUP: u64 = 128;

/// This many workgroups fill the largest GPUs several times over. Each then takes several turns.
const MOST_GROUPS: u64 = 1 << 13;

/// The compiled shader.
#[derive(Clone, Debug)]
pub(crate) struct Kernels {
    device: Device,
    layout: wgpu::BindGroupLayout,
    pipelines: [wgpu::ComputePipeline; NAMES.len()],
}

impl Kernels {
    pub(crate) fn new(device: &Device) -> Self {
        let (label, visibility) = (Some("pds"), wgpu::ShaderStages::COMPUTE);
        let entries = &Vec::from_iter((0..BINDINGS).map(|binding| {
            let (has_dynamic_offset, ty) = match binding {
                0 => (true, BufferBindingType::Uniform),
                _ => (false, BufferBindingType::Storage { read_only: false }),
            };
            let ty = wgpu::BindingType::Buffer { ty, has_dynamic_offset, min_binding_size: None };
            BindGroupLayoutEntry { binding, visibility, ty, count: None }
        }));
        let layout =
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries });
        let bind_group_layouts = &[Some(&layout)];
        let wanted =
            wgpu::PipelineLayoutDescriptor { label, bind_group_layouts, immediate_size: 0 };
        let pipeline_layout = device.create_pipeline_layout(&wanted);
        let source = wgpu::ShaderSource::Wgsl(SHADER.into());
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        let pipelines = NAMES.map(|name| {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(name),
                layout: Some(&pipeline_layout),
                module: &module,
                entry_point: Some(name),
                // The kernels write their workgroup's memory before they read it.
                compilation_options: wgpu::PipelineCompilationOptions {
                    zero_initialize_workgroup_memory: false,
                    ..Default::default()
                },
                cache: None,
            })
        });
        Self { device: device.clone(), layout, pipelines }
    }

    /// Records all the work for one tile, with `buffers` in the order of the shader's bindings. Nothing returns to
    /// the host in between, so every epoch is dispatched, and those after the last open square find nothing to do.
    pub(crate) fn record(&self, mut pass: Pass, buffers: &[&Buffer], plane: &Plane, room: &Room) {
        let entries = &Vec::from_iter((0..).zip(buffers).map(|(binding, buffer)| {
            let size = wgpu::BufferSize::new(PARAMS_BYTES as u64).filter(|_| binding == 0);
            let part = wgpu::BufferBinding { buffer, offset: 0, size };
            BindGroupEntry { binding, resource: wgpu::BindingResource::Buffer(part) }
        }));
        let wanted = wgpu::BindGroupDescriptor { label: None, layout: &self.layout, entries };
        let bindings = self.device.create_bind_group(&wanted);
        let mut dispatch = |kernel, epoch: usize, groups: u64| {
            pass.set_pipeline(kernel);
            pass.set_bind_group(0, &bindings, &[(epoch * PARAMS_BYTES) as u32]);
            pass.dispatch_workgroups(groups as u32, 1, 1);
        };
        let groups = |items: u64| items.div_ceil(GROUP).clamp(1, MOST_GROUPS);

        let [reset, split_squares, throw_darts, decide_darts, count_points, write_points] =
            &self.pipelines;
        dispatch(reset, 0, groups(room.cells()));
        for (index, epoch) in plane.epochs().iter().enumerate() {
            // The work about halves with the squares' side. A kernel loops over whatever there really is.
            let halvings = CELL_BITS - epoch.shift;
            let squares = room.cells().min((4 * room.cells()) >> halvings);
            if halvings > 0 {
                dispatch(split_squares, index, groups(squares));
            }
            dispatch(throw_darts, index, groups(squares / 4));
            dispatch(decide_darts, index, groups(squares / 4));
        }
        dispatch(count_points, 0, room.chunks());
        dispatch(write_points, 0, room.chunks());
    }
}
