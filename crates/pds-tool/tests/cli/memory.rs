//! Under a cap on memory, a job either runs or is refused with a figure, and leaves nothing behind.

use crate::Sandbox;
use crate::sandbox::Run;
use std::f64::consts::TAU;
use std::process::Command;

/// Runs the command with so many megabytes of address space. An abort fails the test.
fn capped(sandbox: &Sandbox, megabytes: u32, arguments: &str) -> Run {
    let script = format!(r#"ulimit -v {megabytes}000 && exec "$0" {arguments}"#);
    let mut shell = Command::new("sh");
    shell.current_dir(sandbox.path("")).args(["-c", &script, env!("CARGO_BIN_EXE_pds")]);
    shell.output().unwrap().into()
}

#[test]
fn a_tile_that_cannot_fit_with_its_halo_is_refused_before_the_run() {
    let run = capped(&Sandbox::new(), 300, "sample -r 1 --size 300x300x300 --format none");
    // Only the check before the run knows how much is needed.
    assert!(run.code == 2 && run.stderr.contains("(that takes about 3"), "{}", run.stderr);
}

#[test]
fn a_pipe_of_needles_takes_memory_for_its_points() {
    let (sandbox, sections) = (Sandbox::new(), 2000);
    let mut mesh = String::new();
    for section in 0..sections {
        let (y, z) = (TAU * f64::from(section) / f64::from(sections)).sin_cos();
        let [own, next] = [section, (section + 1) % sections].map(|n| 2 * n + 1);
        mesh += &format!("v 0 {y} {z}\nv 7000 {y} {z}\n");
        mesh += &format!("f {own} {} {}\nf {own} {} {next}\n", own + 1, next + 1, next + 1);
    }
    let (vertices, faces): (Vec<_>, Vec<_>) = mesh.lines().partition(|line| line.starts_with('v'));
    sandbox.write("pipe.obj", [vertices, faces].concat().join("\n"));
    // Its five million pieces would take 600 MB.
    let run = capped(&sandbox, 200, "sample --mesh pipe.obj -r 3");
    assert!(run.code == 0 && run.stdout.lines().count() > 2000, "{}", run.stderr);
}

#[test]
fn obstacles_run_or_are_refused_under_any_cap_and_leave_no_file() {
    let sandbox = Sandbox::new();
    let points: String = (0..400_000).map(|n| format!("{},{}\n", n % 631, n / 631)).collect();
    sandbox.write("posts.csv", format!("x,y\n{points}"));
    let vertex = |n: u32| {
        let (y, x) = (TAU * f64::from(n) / 150_000.0).sin_cos();
        format!("{:.6} {:.6}", 900.0 * x, 900.0 * y)
    };
    let ring = Vec::from_iter((0..150_000).chain([0]).map(vertex));
    sandbox.write("lake.wkt", format!("POLYGON(({}))", ring.join(",")));
    for file in ["posts.csv", "lake.wkt"] {
        let job = format!("sample --size 9x9 -r 1 --obstacles {file} -o out.csv");
        let codes = [70, 90, 110, 130, 220].map(|megabytes| {
            let run = capped(&sandbox, megabytes, &job);
            assert!(run.code == 0 || run.stderr.contains(" MB"), "{}", run.stderr);
            assert_eq!(std::fs::remove_file(sandbox.path("out.csv")).is_ok(), run.code == 0);
            assert_eq!(sandbox.names(), ["lake.wkt", "posts.csv"]);
            run.code
        });
        assert!(codes[0] == 2 && codes[4] == 0, "{file}: {codes:?}");
    }
}
