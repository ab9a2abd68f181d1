//! The default sampler on a GPU, beside one core of the same machine.

use super::Bench;
use super::race::{self, Job};
use super::scorecard::Scorecard;
use super::scorecard::Target::{self, AtLeast};
use crate::Result;
use pds_algos::Sampler;
use pds_gpu::{Gpu, wgpu};
use std::ops::ControlFlow;
use std::time::Instant;

pub(super) fn run(bench: &Bench<'_>) -> Result {
    let start = Instant::now();
    let gpu = &Gpu::open()?;
    let opening = start.elapsed().as_secs_f64();
    let adapter = gpu.device().adapter_info();
    if gpu.is_software() {
        return Err(
            format!("{} only imitates a GPU, so its speed means nothing", adapter.name).into()
        );
    }
    let mut card = Scorecard::new(bench, &format!("GPU: {}, on {}", adapter.name, adapter.backend));
    let square = bench.square(1e7)?;
    let made = gpu.plan(square.request()?)?.collect(&mut |_| ControlFlow::Continue(()))?;
    if made.coordinates != square.sample()?.points.as_flattened() {
        return Err("the GPU's points are not the processor's".into());
    }

    let cores = std::thread::available_parallelism()?.get();
    let [core, all_cores, buffer, host] = bench.rules().race_each([
        race::sampling(square.clone()),
        race::sampling(square.clone().threads(cores)),
        in_buffer(gpu, square.clone()),
        to_host(gpu, square),
    ])?;
    let unit = "million a second";
    card.row("10⁷ points left in a buffer", buffer / core, "times one core", AtLeast(80.0));
    card.row("their rate", buffer / 1e6, unit, Target::None);
    card.row("with the copy to the host", host / 1e6, unit, Target::None);
    card.row("one core", core / 1e6, unit, Target::None);
    card.row(&format!("all {cores} cores"), all_cores / 1e6, unit, Target::None);
    match least_to_win(bench, gpu)? {
        Some(points) => card.row("the GPU beats one core from", points, "points", Target::None),
        None => card.unmeasured("the GPU beats one core from", "it lost at every size"),
    }

    let (start, mut count) = (Instant::now(), 0);
    gpu.for_each_tile(bench.square(1e10)?.request()?, |tile| {
        count += tile.count;
        ControlFlow::Continue(())
    })?;
    let seconds = start.elapsed().as_secs_f64();
    card.row("10¹⁰ points, tile by tile", seconds, "s", Target::None);
    card.row("their rate", count as f64 / seconds / 1e6, unit, Target::None);
    card.row("opening the device, with its shader", opening, "s", Target::None);
    card.table.note("The target is for an H100. Only the last row includes opening the device.");
    bench.publish("gpu", card.table)
}

/// The least size at which a buffer is filled sooner than one core makes the points, to a factor of 2.
fn least_to_win(bench: &Bench<'_>, gpu: &Gpu) -> Result<Option<f64>> {
    for points in (0..14).map(|doublings| f64::from(1000 << doublings)) {
        let square = bench.square(points)?;
        let jobs = [race::sampling(square.clone()), in_buffer(gpu, square)];
        let [core, buffer] = bench.rules().race_each(jobs)?;
        if buffer > core {
            return Ok(Some(bench.size(points)));
        }
    }
    Ok(None)
}

fn in_buffer(gpu: &Gpu, square: Sampler<2>) -> Job<'_> {
    race::job(move |seed| {
        let points = gpu.buffer(square.clone().seed(seed).request()?)?;
        // The device may still be copying the tiles into the one buffer.
        gpu.device().poll(wgpu::PollType::wait_indefinitely())?;
        Ok(points.count as usize)
    })
}

fn to_host(gpu: &Gpu, square: Sampler<2>) -> Job<'_> {
    race::job(move |seed| {
        let job = gpu.plan(square.clone().seed(seed).request()?)?;
        Ok(job.collect(&mut |_| ControlFlow::Continue(()))?.coordinates.len() / 2)
    })
}
