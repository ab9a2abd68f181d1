//! Draws part of an endless forest, chunk by chunk as a game would. No point leaves the GPU: each
//! chunk's buffers are the instances of one draw call, and only the picture is copied back.
//!
//! `cargo run -p pds-gpu --features gpu --example endless_world -- forest.png`

use pds_gpu::pds_algos::{Bounds, Domain, Precision, Sampler};
use pds_gpu::{Gpu, wgpu};
use std::error::Error;

const PIXELS: [u32; 2] = [1024, 512];

/// The view is 4 by 2 chunks of 64 m, from (-128, -64).
const SHADER: &str = "
struct Crown { @builtin(position) position: vec4f, @location(0) offset: vec2f, @location(1) color: vec3f }

@vertex
fn place(@builtin(vertex_index) corner: u32, @location(0) tree: vec2f, @location(1) id: vec2u) -> Crown {
    // The id is the same wherever the tree is computed, so a server can give it the same size and colour.
    let traits = unpack4x8unorm(id.x);
    let offset = vec2f(vec2(corner & 1, corner >> 1)) * 2 - 1;
    let metres = tree + offset * (0.9 + 0.6 * traits.x);
    let green = mix(vec3(0.08, 0.3, 0.16), vec3(0.36, 0.56, 0.2), traits.y);
    return Crown(vec4(metres / vec2(128, 64), 0, 1), offset, select(green, vec3(0.82, 0.48, 0.14), traits.z < 0.04));
}

@fragment
fn paint(crown: Crown) -> @location(0) vec4f {
    let light = 1.15 - 0.3 * distance(crown.offset, vec2(-0.4, 0.4));
    return vec4(crown.color * light, 1 - smoothstep(0.85, 1.0, length(crown.offset)));
}";

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).unwrap_or_else(|| "forest.png".into());
    // A game has these already.
    let adapter =
        pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let gpu = Gpu::new(&device, &queue)?;

    let mut chunks = Vec::new();
    for corner in (-2..2).flat_map(|x| [[x, -1], [x, 0]]) {
        let window = Domain::window(Bounds::at(corner.map(|x| f64::from(64 * x)), [64.0; 2])?);
        let trees = Sampler::new(&window, 3.0)?.seed(7).precision(Precision::F32).ids(true);
        chunks.push(gpu.buffer(trees.request()?)?);
    }

    let image = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: PIXELS[0], height: PIXELS[1], depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });
    let ground = wgpu::LoadOp::Clear(wgpu::Color { r: 0.89, g: 0.87, b: 0.76, a: 1.0 });
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &image.create_view(&Default::default()),
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations { load: ground, store: wgpu::StoreOp::Store },
        })],
        ..Default::default()
    });
    pass.set_pipeline(&pipeline(&device, image.format()));
    for trees in &chunks {
        pass.set_vertex_buffer(0, trees.coordinates.slice(..));
        pass.set_vertex_buffer(1, trees.ids.as_ref().ok_or("ids were asked for")?.slice(..));
        pass.draw(0..4, 0..trees.count as u32);
    }
    drop(pass);
    queue.submit([encoder.finish()]);

    save(&gpu, &image, &path)?;
    println!("{} trees in {path}", chunks.iter().map(|trees| trees.count).sum::<u64>());
    Ok(())
}

/// Draws a square for each row of a buffer of coordinates and a buffer of ids.
fn pipeline(device: &wgpu::Device, format: wgpu::TextureFormat) -> wgpu::RenderPipeline {
    let source = wgpu::ShaderSource::Wgsl(SHADER.into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let attributes =
        [wgpu::vertex_attr_array![0 => Float32x2], wgpu::vertex_attr_array![1 => Uint32x2]];
    let buffers = &attributes.each_ref().map(|attributes| {
        Some(wgpu::VertexBufferLayout {
            array_stride: 8,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes,
        })
    });
    let target =
        wgpu::ColorTargetState { blend: Some(wgpu::BlendState::ALPHA_BLENDING), ..format.into() };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers,
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(target)],
        }),
        primitive: wgpu::PrimitiveState {
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            ..Default::default()
        },
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

fn save(gpu: &Gpu, image: &wgpu::Texture, path: &str) -> Result<(), Box<dyn Error>> {
    let buffer = &gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: u64::from(4 * PIXELS[0] * PIXELS[1]),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout =
        wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * PIXELS[0]), ..Default::default() };
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    encoder.copy_texture_to_buffer(
        image.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer, layout },
        image.size(),
    );
    gpu.queue().submit([encoder.finish()]);
    // If mapping fails, so does asking for the range below.
    buffer.map_async(wgpu::MapMode::Read, .., drop);
    gpu.device().poll(wgpu::PollType::wait_indefinitely())?;

    let mut png = png::Encoder::new(std::fs::File::create(path)?, PIXELS[0], PIXELS[1]);
    png.set_color(png::ColorType::Rgba);
    Ok(png.write_header()?.write_image_data(&buffer.get_mapped_range(..)?)?)
}
