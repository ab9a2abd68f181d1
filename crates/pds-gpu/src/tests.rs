//! The GPU against the processor. These fail where there is no adapter: Mesa's software Vulkan will do.

use crate::run::{Detours, Tuning};
use crate::{Gpu, Points};
use pds_algos::device::Plane;
use pds_algos::{Bounds, Domain, Order, Precision, Sampler};
use std::ops::ControlFlow;
use std::sync::LazyLock;

/// The bits of all coordinates, and the ids.
type Bits = (Vec<u64>, Vec<u64>);

/// A device of its own, with no features and only the default limits.
fn plain_gpu(required_limits: wgpu::Limits) -> Gpu {
    let instance = wgpu::Instance::default();
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))
        .expect("these tests need a GPU, or Mesa's software Vulkan");
    let wanted = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
    let (device, queue) = pollster::block_on(adapter.request_device(&wanted)).unwrap();
    Gpu::new(&device, &queue).unwrap()
}

static GPU: LazyLock<Gpu> = LazyLock::new(|| plain_gpu(wgpu::Limits::default()));

fn tuned(change: impl FnOnce(&mut Tuning)) -> Gpu {
    let mut gpu = GPU.clone();
    change(&mut gpu.tuning);
    gpu
}

fn boxed(size: [f64; 2], periodic: [bool; 2]) -> Sampler<2> {
    let domain = Domain::from(Bounds::at([-3.3; 2], size).unwrap());
    Sampler::new(&domain.periodic(periodic).unwrap(), 1.0).unwrap()
}

fn window(origin: f64, side: f64) -> Sampler<2> {
    Sampler::new(&Domain::window(Bounds::at([origin; 2], [side; 2]).unwrap()), 1.0).unwrap()
}

fn on_processor(sampler: &Sampler<2>) -> Bits {
    let samples = sampler.sample().unwrap();
    (samples.points.as_flattened().iter().map(|x| x.to_bits()).collect(), samples.ids)
}

fn on_gpu(gpu: &Gpu, sampler: &Sampler<2>) -> (Bits, Detours) {
    let (plane, mut bits) = (&sampler.request().unwrap().for_device().unwrap(), Bits::default());
    let detours = gpu.run(plane, |points, _| Ok(append(gpu, plane, &points, &mut bits))).unwrap();
    (bits, detours)
}

fn append(gpu: &Gpu, plane: &Plane, points: &Points, bits: &mut Bits) -> ControlFlow<()> {
    let mut sink = |coordinates: &[f64], ids: &[u64], _| {
        bits.0.extend(coordinates.iter().map(|x| x.to_bits()));
        bits.1.extend(ids);
        ControlFlow::Continue(())
    };
    points.send(gpu, plane, &mut sink, 0.0).unwrap()
}

/// Checks that the points are the processor's, and says how they were made.
#[track_caller]
fn agrees(gpu: &Gpu, sampler: &Sampler<2>) -> Detours {
    let (bits, detours) = on_gpu(gpu, sampler);
    let expected = on_processor(sampler);
    for (ours, theirs) in [(bits.0, expected.0), (bits.1, expected.1)] {
        let wrong = ours.iter().zip(&theirs).enumerate().find(|(_, (a, b))| a != b);
        assert!(
            wrong.is_none() && ours.len() == theirs.len(),
            "{wrong:x?} {detours:?} {sampler:?}"
        );
    }
    detours
}

/// A seeded source of numbers from 0 to 1.
struct Random(u64);

impl Random {
    fn next(&mut self) -> f64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    fn chance(&mut self, chance: f64) -> bool {
        self.next() < chance
    }

    /// A box or a window of any scale, near zero or as far from it as its precision allows.
    fn request(&mut self) -> Sampler<2> {
        let (precision, [decades, reach]) = if self.chance(0.4) {
            (Precision::F32, [20.0, 3.8])
        } else {
            (Precision::F64, [100.0, 9.0])
        };
        let distance = 10f64.powf(decades * (2.0 * self.next() - 1.0));
        let far = if self.chance(0.5) { 40.0 } else { 10f64.powf(reach * self.next()) };
        let origin = [(); 2].map(|()| distance * far * (2.0 * self.next() - 1.0));
        let bounds =
            Bounds::at(origin, [(); 2].map(|()| distance * (13.0 + 40.0 * self.next()))).unwrap();
        let domain = if self.chance(0.35) {
            Domain::window(bounds)
        } else {
            let periodic = [(); 2].map(|()| self.chance(0.4));
            Domain::between(bounds.min(), bounds.max()).unwrap().periodic(periodic).unwrap()
        };
        let sampler = Sampler::new(&domain, distance).unwrap().seed(self.0).precision(precision);
        let sampler = if self.chance(0.15) { sampler.shard(1, 3) } else { sampler };
        sampler.ids(self.chance(0.7))
    }
}

/// The digests that `pds-algos` pins for version 1, of the requests that a GPU takes.
#[test]
fn pinned_digests_hold() {
    let small = || boxed([45.0, 30.0], [false; 2]);
    let pins = [
        (boxed([300.0, 200.0], [false; 2]), 42_051, 0xc79b_bae2_f0e3_0d44),
        (boxed([300.0, 200.0], [true; 2]), 41_823, 0x0f20_8e1d_5f92_e78b),
        (boxed([9.0, 40.0], [true, false]), 256, 0xd194_ef27_1317_25f4),
        (window(-32.0, 64.0), 2_855, 0xd783_fac1_9611_c266),
        (window(1e9, 64.0), 2_855, 0xa913_ed67_9acc_05e7),
        (window(-32.0, 64.0).precision(Precision::F32), 2_842, 0xc8e9_4538_0e6d_c981),
        (small().precision(Precision::F32), 978, 0x50de_47eb_eab8_fcb1),
        (small().shard(1, 3), 362, 0x9485_139b_0243_9a26),
    ];
    for (sampler, count, digest) in pins {
        let ((coordinates, ids), detours) = on_gpu(&GPU, &sampler.seed(2026).ids(true));
        let fold = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        let bytes = coordinates.iter().chain(&ids).flat_map(|word| word.to_le_bytes());
        assert_eq!((ids.len(), bytes.fold(0xcbf2_9ce4_8422_2325, fold)), (count, digest));
        assert_eq!(detours, Detours::default(), "all at the first try");
    }
}

#[test]
fn seeded_requests_agree() {
    let mut random = Random(1);
    for _ in 0..30 {
        assert_eq!(agrees(&GPU, &random.request()).on_processor, 0);
    }
}

#[test]
fn small_tiles_with_narrow_halos_and_full_buffers_agree() {
    let (mut random, mut retries) = (Random(2), [0; 2]);
    for round in 0..8 {
        let tuning = Tuning { tile_cells: 1100.0, halo: round % 6, room: 0.4, ..GPU.tuning };
        let detours = agrees(&tuned(|own| *own = tuning), &random.request());
        assert_eq!(detours.on_processor, 0);
        retries = [retries[0] + detours.overflows, retries[1] + detours.doubts];
    }
    assert!(retries.iter().all(|&count| count > 10), "{retries:?}");
}

/// The lists fill in turn as the room grows: the darts, the squares and the points.
#[test]
fn every_amount_of_room_gives_the_same_points() {
    let sampler = boxed([90.0, 70.0], [false; 2]).ids(true);
    for room in [0.01, 0.6, 0.72, 0.78] {
        let detours = agrees(&tuned(|tuning| tuning.room = room), &sampler);
        assert!(detours.overflows > 0 && detours.on_processor == 0, "{room}: {detours:?}");
    }
}

#[test]
fn long_tiles_keep_the_order() {
    for size in [[700.0, 30.0], [30.0, 700.0], [7000.0, 0.69], [1.0, 1.0]] {
        assert_eq!(agrees(&GPU, &boxed(size, [false; 2])).on_processor, 0, "{size:?}");
    }
}

#[test]
fn short_periods_and_thin_boxes_agree() {
    let sides = [1e-6, 0.5, 0.7, 1.0, 1.4, 2.1, 2.8, 4.0, 6.35, 11.9];
    let mut ways = [0; 2];
    for (side, periodic) in sides.into_iter().flat_map(|side| [(side, false), (side, true)]) {
        let detours = agrees(&GPU, &boxed([20.0, side], [periodic; 2]).ids(true));
        ways[usize::from(detours.on_processor > 0)] += 1;
    }
    assert!(ways.iter().all(|&count| count >= 5), "{ways:?}");
}

#[test]
fn a_window_may_be_smaller_than_a_cell_or_start_on_a_point() {
    let points = window(0.0, 3.0).sample().unwrap().points;
    let between =
        |min, max| Sampler::new(&Domain::window(Bounds::new(min, max).unwrap()), 1.0).unwrap();
    for point in points.into_iter().take(3) {
        let (with, without) =
            (between(point, point.map(f64::next_up)), between(point.map(|x| x - 0.1), point));
        assert_eq!([&with, &without].map(|sampler| on_processor(sampler).0.len()), [2, 0]);
        agrees(&GPU, &with);
        agrees(&GPU, &without);
    }
}

/// Far from zero, `f32` steps are so coarse that many points round onto a wall and must be clamped.
#[test]
fn points_are_clamped_into_the_box() {
    let mut clamped = 0;
    for origin in [40_000.001, -40_001.001] {
        let domain = Domain::between([0.0, origin], [1500.0, origin + 1.0]).unwrap();
        let sampler = Sampler::new(&domain, 1.0).unwrap().precision(Precision::F32).ids(true);
        assert_eq!(agrees(&GPU, &sampler).on_processor, 0);
        let near_wall = |point: &&[f64; 2]| (point[1] - origin - 0.5).abs() > 0.496;
        clamped += sampler.sample().unwrap().points.iter().filter(near_wall).count();
    }
    assert!(clamped > 20, "{clamped}");
}

#[test]
fn a_close_call_sends_only_its_tile_to_the_processor() {
    let gpu = tuned(|tuning| (tuning.too_close, tuning.tile_cells) = (1 << 41, 4096.0));
    // This makes 12 tiles.
    let detours = agrees(&gpu, &boxed([180.0, 130.0], [false; 2]).ids(true));
    assert!((1..12).contains(&detours.on_processor), "{detours:?}");
}

#[test]
fn one_buffer_holds_the_tiles_of_the_device_and_of_the_processor() {
    let mixed = tuned(|tuning| (tuning.too_close, tuning.tile_cells) = (1 << 42, 4096.0));
    for precision in [Precision::F64, Precision::F32] {
        for (gpu, ids) in [(&*GPU, false), (&mixed, true)] {
            let sampler = window(-30.0, 70.0).precision(precision).ids(ids);
            let (request, mut bits) = (sampler.request().unwrap(), Bits::default());
            let points = gpu.buffer(request).unwrap();
            let _ = append(gpu, &request.for_device().unwrap(), &points, &mut bits);
            assert!(bits == on_processor(&sampler));
        }
    }
}

/// A buffer that is too short for the next tile moves to a longer one, with all that it has.
#[test]
fn a_buffer_grows_past_its_estimate() {
    let sampler = window(-30.0, 70.0).ids(true);
    let (gpu, request) = (GPU.clone().tile_points(400), sampler.request().unwrap());
    let (plane, mut bits) = (&request.for_device().unwrap(), Bits::default());
    let mut all = Points::allocate(&gpu, plane, 0).unwrap();
    let grow = |tile| {
        all.append(&gpu, plane, &tile, 1500).unwrap();
        ControlFlow::Continue(())
    };
    gpu.for_each_tile(request, grow).unwrap();
    let _ = append(&gpu, plane, &all, &mut bits);
    assert!(all.count > 3000 && bits == on_processor(&sampler));
}

/// Each request finds the spare buffers of the one before, which are of another kind or length.
#[test]
fn later_calls_leave_a_buffer_alone() {
    let mut gpu = GPU.clone();
    gpu.scratch = Default::default();
    let samplers = [
        window(0.0, 30.0).precision(Precision::F32).ids(false),
        window(1.0, 20.0).ids(false),
        window(2.0, 15.0).ids(true),
        window(3.0, 10.0).ids(true),
        window(4.0, 19.0).precision(Precision::F32).ids(true),
        window(5.0, 10.0).ids(false),
    ];
    let made = samplers.each_ref().map(|sampler| gpu.buffer(sampler.request().unwrap()).unwrap());
    for (sampler, points) in samplers.iter().zip(made) {
        let (plane, mut bits) = (sampler.request().unwrap().for_device().unwrap(), Bits::default());
        let _ = append(&gpu, &plane, &points, &mut bits);
        assert!(bits == on_processor(sampler), "{sampler:?}");
    }
}

#[test]
fn a_job_reports_as_the_processors_does_and_can_be_stopped() {
    let sampler = boxed([60.0, 60.0], [true; 2]).ids(true);
    let request = sampler.request().unwrap();
    let job = GPU.clone().tile_points(400).plan(request).unwrap();
    let stopped = job.collect(&mut |_| ControlFlow::Break(())).unwrap();
    assert!(stopped.outcome.report.stopped && (1..500).contains(&stopped.ids.len()));

    // The tile that was under way when the run stopped leaves no trace in the next run.
    let [mut ours, theirs] = [job, request.plan::<2>().unwrap()]
        .map(|job| job.collect(&mut |_| ControlFlow::Continue(())).unwrap());
    assert_eq!(ours.outcome.warnings.drain(..).count(), usize::from(GPU.is_software()));
    assert!(ours == theirs);
}

#[test]
fn what_is_not_covered_is_refused() {
    let square = || boxed([9.0, 9.0], [false; 2]);
    let disk = Sampler::new(&Domain::ball([0.0; 2], 5.0).unwrap(), 1.0).unwrap();
    let cases = [
        (disk, "ball"),
        (square().existing(vec![[1.0, 1.0]]), "existing"),
        (square().order(Order::Arrival), "order"),
        (square().count(5), "count"),
    ];
    for (sampler, setting) in cases {
        let error = GPU.buffer(sampler.request().unwrap()).unwrap_err().to_string();
        assert!(error.starts_with(&format!("device cannot be combined with {setting}")), "{error}");
    }
    let cube = Sampler::new(&Domain::sized([3.0; 3]).unwrap(), 1.0).unwrap();
    assert!(GPU.buffer(cube.request().unwrap()).unwrap_err().to_string().contains("not 3"));
}

#[test]
fn a_small_device_gets_small_tiles_and_its_loss_is_an_error() {
    const BYTES: u64 = 1 << 21;
    let limits = wgpu::Limits {
        max_storage_buffer_binding_size: BYTES,
        max_buffer_size: BYTES,
        ..Default::default()
    };
    let (gpu, sampler) = (plain_gpu(limits), boxed([250.0, 200.0], [false; 2]));
    let detours = agrees(&gpu, &sampler);
    assert_eq!(detours, Detours::default());
    let error = gpu.buffer(boxed([500.0; 2], [false; 2]).request().unwrap()).unwrap_err();
    assert!(error.to_string().contains("one buffer"), "{error}");

    let lose = |_| {
        gpu.device().destroy();
        ControlFlow::Continue(())
    };
    let request = sampler.request().unwrap();
    for outcome in [gpu.for_each_tile(request, lose), gpu.buffer(request).map(drop)] {
        let error = outcome.unwrap_err().to_string();
        assert!(error.starts_with("the GPU cannot be used: its device was lost"), "{error}");
    }
}

#[test]
fn threads_may_share_a_gpu() {
    std::thread::scope(|scope| {
        for seed in 0..3 {
            let sampler = boxed([30.0 + 10.0 * seed as f64, 40.0], [false; 2]).seed(seed);
            scope.spawn(move || agrees(&tuned(|tuning| tuning.tile_cells = 1100.0), &sampler));
        }
    });
}

/// The value of a `vec2u` expression and the flags that it raises, on the grid of
/// `sampler`'s first tile with a halo of 3 cells. This reaches cases that are too rare for a run to meet.
fn probe(sampler: &Sampler<2>, expression: &str) -> ([u32; 2], u32) {
    let (device, plane) = (GPU.device(), sampler.request().unwrap().for_device().unwrap());
    let tile = plane.tiles(1e6).next().unwrap();
    let room = crate::room::Room::new(&tile, plane.patch(&tile, 3), 1.0);
    let kernel = format!(
        "@compute @workgroup_size(1) fn probe() {{ raise(params.epoch); points[0] = {expression}; }}"
    );
    let source = wgpu::ShaderSource::Wgsl((crate::kernels::SHADER.to_owned() + &kernel).into());
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: Some("probe"),
        compilation_options: Default::default(),
        cache: None,
    });
    let usage = crate::points::STORAGE | wgpu::BufferUsages::UNIFORM;
    let [params, status, points] = [(); 3].map(|()| GPU.allocate(1024, usage).unwrap());
    GPU.queue().write_buffer(&params, 0, &crate::uniforms::params(&plane, &tile, &room, 0)[..1024]);
    let entries = &[(0, &params), (1, &status), (7, &points)].map(|(binding, buffer)| {
        wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() }
    });
    let layout = &pipeline.get_bind_group_layout(0);
    let bindings =
        device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries });
    let run = |encoder: &mut wgpu::CommandEncoder| {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups(1, 1, 1);
    };
    GPU.submit(run).unwrap();
    let read = |buffer| -> [u32; 2] {
        bytemuck::pod_read_unaligned(&GPU.download(buffer, 8).unwrap().wait(&GPU).unwrap())
    };
    (read(&points), read(&status)[0])
}

/// Cells 4 and 5 of the grid lie on either side of the lattice's zero, which on a torus is the seam.
#[test]
fn darts_of_the_same_time_go_by_their_positions_on_the_lattice() {
    let before = |a: [u32; 2], b: [u32; 2]| {
        let place = |[x, y]: [u32; 2]| format!("Place(vec2u({x}, {y}), vec2u(9))");
        format!("u32(lies_before({}, {}))", place(a), place(b))
    };
    let both = format!("vec2({}, {})", before([4, 7], [5, 6]), before([7, 4], [7, 5]));
    assert_eq!(probe(&window(0.1, 30.0), &both).0, [1, 1]);
    assert_eq!(probe(&boxed([30.0; 2], [true; 2]), &both).0, [0, 0]);
}

#[test]
fn subnormal_coordinates_are_left_to_the_processor() {
    let wide = |x: f64| format!("Wide({}u, {}u)", x.to_bits() as u32, x.to_bits() >> 32);
    let single =
        |x: f32| probe(&window(0.1, 1.0), &format!("vec2(to_binary32({}), 0)", wide(x.into())));
    assert_eq!(single(-f32::MIN_POSITIVE), ([(-f32::MIN_POSITIVE).to_bits(), 0], 0));
    assert_ne!(single(f32::MIN_POSITIVE / 2.0).1, 0);
    let double = format!("to_binary64(from_binary64({}))", wide(f64::MIN_POSITIVE / 2.0));
    assert_ne!(probe(&window(0.1, 1.0), &double).1, 0);
}
