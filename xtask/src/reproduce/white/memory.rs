//! Sections 4.2 and 4.3: memory, as the whole process takes it.

use super::methods::{ACCUMULATOR, LOW_MEMORY, WAVEFRONT, WIDE_WAVEFRONT};
use crate::Result;
use crate::reproduce::output::Output;
use crate::support::memory::Workload;
use crate::support::table::{Table, figure, thousands};
use std::time::Instant;

pub(crate) const WORKLOADS: &[Workload] = &[
    Workload { name: LOW_MEMORY.label, run: |size| LOW_MEMORY.count(size, 0) },
    Workload { name: ACCUMULATOR.label, run: |size| ACCUMULATOR.count(size, 0) },
    Workload { name: WAVEFRONT.label, run: |size| WAVEFRONT.count(size, 0) },
    Workload { name: WIDE_WAVEFRONT.label, run: |size| WIDE_WAVEFRONT.count(size, 0) },
];

const METHOD: &str =
    "Bytes are the rise in peak resident memory, with the 16 of each returned point.";

pub(crate) fn memory(out: &Output) -> Result {
    let sizes = &[10_000, 100_000, 1_000_000, 10_000_000][..if out.full() { 4 } else { 3 }];
    let published =
        ["120, in single precision", "416", "not given", "grid alone: a little over 16"];
    let header = sizes.iter().map(|&size| format!("ours at {}", thousands(size as f64)));
    let header = ["method", "published"].map(String::from).into_iter().chain(header);
    let (mut table, mut rows) = (Table::new("Bytes a point", header), Vec::new());
    for (workload, published) in WORKLOADS.iter().zip(published) {
        let bytes = sizes.iter().map(|&size| weigh(workload, size)).collect::<Result<Vec<_>>>()?;
        let cells = bytes.iter().map(|&bytes| figure(bytes));
        table.row([workload.name, published].map(String::from).into_iter().chain(cells));
        rows.push(bytes);
    }
    out.findings.claim("At a million points the wavefront is the smaller", rows[2][2] < rows[0][2]);
    table.note(METHOD);
    out.table("white-memory", &table)
}

/// The paper's run of 95 million points on a machine of 2 GB, or a tenth of it.
pub(crate) fn largest(out: &Output) -> Result {
    let (size, start) = (if out.full() { 95_000_000 } else { 9_500_000 }, Instant::now());
    let bytes = weigh(&WORKLOADS[2], size)?;
    let mut table = Table::comparison("The wavefront's largest run");
    table.compare("points", "95,000,000", thousands(size as f64));
    table.compare("GB", "under 2", figure(bytes * size as f64 / 1e9));
    table.compare("bytes a point", "under 23, in single precision", figure(bytes));
    table.compare("seconds", "not given", figure(start.elapsed().as_secs_f64()));
    out.findings.claim("under 80 bytes a point", bytes < 80.0);
    table.note(METHOD);
    out.table("white-largest", &table)
}

fn weigh(workload: &Workload, size: usize) -> Result<f64> {
    Ok(workload.bytes_per_point(size)?.ok_or("this needs a system with /proc")?)
}
