//! The command's output, pinned. Users store a request and expect their points back, so a digest
//! that changes is a bug in the change. Never update one.
//!
//! The cases are in the text files beside this one. A line that starts with `pds` gives the first
//! arguments of the cases below it. A case is a digest and the rest of the arguments.

mod binary;
mod inputs;

use std::fs;
use std::io::Cursor;
use std::path::Path;
use std::process::Command;

/// FNV-1a over the output. A PNG counts by its pixels, so that its compression may change.
fn digest(mut output: Vec<u8>) -> String {
    if output.starts_with(b"\x89PNG") {
        let mut reader = png::Decoder::new(Cursor::new(output)).read_info().unwrap();
        output = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut output).unwrap();
    }
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    format!("{:016x}", output.into_iter().fold(0xcbf2_9ce4_8422_2325, step))
}

/// Runs every case of `table`, which must have at least `floor`, and reports all that differ.
fn check(name: &str, table: &str, floor: usize) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("pinned").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    for (name, bytes) in inputs::all() {
        fs::write(folder.join(name), bytes).unwrap();
    }
    let (mut start, mut count, mut faults) = ("", 0, Vec::new());
    for line in table.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (pinned, rest) = line.trim().split_once(' ').unwrap();
        if pinned == "pds" {
            start = rest;
            continue;
        }
        let mut command = Command::new(env!("CARGO_BIN_EXE_pds"));
        let run = command.current_dir(&folder).args(start.split(' ').chain(rest.split(' ')));
        let (run, case) = (run.output().unwrap(), format!("pds {start} {rest}"));
        let found = digest(run.stdout);
        if !run.status.success() {
            faults.push(format!("{case}: {}", String::from_utf8_lossy(&run.stderr).trim()));
        } else if found != pinned {
            faults.push(format!("{case}: the digest is {found}, not {pinned}"));
        }
        count += 1;
    }
    assert!(faults.is_empty(), "in {}:\n{}", folder.display(), faults.join("\n"));
    assert!(count >= floor, "only {count} cases ran");
}

#[test]
fn every_place_with_every_option() {
    check("places", include_str!("places.txt"), 418);
}

#[test]
fn weights_and_overlays() {
    check("overlays", include_str!("overlays.txt"), 36);
}

#[test]
fn the_papers_samplers() {
    check("papers", include_str!("papers.txt"), 124);
}

#[test]
fn thin_pack_and_stipple() {
    check("commands", include_str!("commands.txt"), 110);
}

#[test]
fn every_format() {
    check("formats", include_str!("formats.txt"), 82);
}
