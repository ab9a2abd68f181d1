//! Files out: the formats agree, pictures show the points, and a failure harms nothing.

use crate::Sandbox;
use crate::sample::{rows, save_dark_top};
use serde_json::Value;
use std::io::Read;

fn doubles_after(marker: &[u8], file: &[u8]) -> Vec<f64> {
    let start =
        file.windows(marker.len()).position(|window| window == marker).unwrap() + marker.len();
    file[start..].chunks(8).map(|bytes| f64::from_le_bytes(bytes.try_into().unwrap())).collect()
}

#[test]
fn one_run_writes_the_same_numbers_in_every_format() {
    let sandbox = Sandbox::new();
    sandbox
        .ok("sample -r 0.006 -o a.csv -o a.npy -o a.json -o a.geojson -o a.ply -o a.psa -o a.svg");
    let text = |name| String::from_utf8_lossy(&sandbox.read(name)).into_owned();
    let points = rows(&text("a.csv"));
    let count = points.len();
    assert!(text("a.npy").contains(&format!("'shape': ({count}, 2)")));
    assert!(doubles_after(b"\n", &sandbox.read("a.npy")) == points.concat());
    assert!(text("a.ply").contains(&format!("element vertex {count}\n")));
    let padded: Vec<f64> = points.iter().flat_map(|point| [point[0], point[1], 0.0]).collect();
    assert!(doubles_after(b"end_header\n", &sandbox.read("a.ply")) == padded);
    assert!(
        text("a.psa").starts_with(&format!("{count}\n"))
            && rows(&text("a.psa").replace(' ', ",")) == points
    );
    let json = |name| serde_json::from_str::<Value>(&text(name)).unwrap();
    assert!(json("a.json")["points"] == Value::from(points.clone()));
    let features = json("a.geojson")["features"].take();
    let places = features
        .as_array()
        .unwrap()
        .iter()
        .map(|feature| feature["geometry"]["coordinates"].clone());
    assert!(places.collect::<Value>() == Value::from(points));
    assert!(
        text("a.svg").matches("<circle ").count() == count && text("a.svg").ends_with("</svg>\n")
    );
}

#[test]
fn a_pipe_gets_the_same_bytes_as_a_file() {
    let sandbox = Sandbox::new();
    // The last is too long to be held, so it is counted first.
    for (job, format) in
        [("-r 0.03", "ply"), ("--count 99", "psa"), ("--count 99", "png"), ("-r 8e-4 --ids", "npy")]
    {
        sandbox.ok(&format!("sample {job} --format {format} -o file"));
        assert!(
            sandbox.ok(&format!("sample {job} --format {format}")).bytes == sandbox.read("file"),
            "{format}"
        );
    }
}

#[test]
fn an_empty_set_is_a_valid_file() {
    let sandbox = Sandbox::new();
    sandbox.write("middle.csv", "x,y\n0.5,0.5\n");
    sandbox.ok("sample -r 2 --existing middle.csv -o a.csv -o a.json -o a.psa -o a.png");
    assert_eq!(
        (sandbox.read("a.csv"), sandbox.read("a.psa")),
        (b"x,y\n".to_vec(), b"0\n".to_vec())
    );
    assert_eq!(
        serde_json::from_slice::<Value>(&sandbox.read("a.json")).unwrap()["points"],
        Value::Array(Vec::new())
    );
}

#[test]
fn a_picture_has_y_up_and_the_ink_of_its_dots() {
    let sandbox = Sandbox::new();
    save_dark_top(&sandbox, "top.png");
    let ink = |flags: &str| {
        let count =
            rows(&sandbox.ok(&format!("sample {flags} --width 200 -o - -o a.png")).stdout).len();
        let (width, height, picture) = sandbox.read_grey("a.png");
        assert_eq!((width, height), (200, 200));
        let row = |row: &[u8]| row.iter().map(|&grey| f64::from(255 - grey) / 255.0).sum::<f64>();
        (count as f64, picture.chunks(200).map(row).collect::<Vec<f64>>())
    };
    let (_, masked) = ink("--mask top.png -r 0.05");
    assert!(
        masked[..100].iter().sum::<f64>() > 1000.0 && masked[105..].iter().all(|&ink| ink == 0.0)
    );
    // On a torus no part of a dot is lost at the edge.
    let (count, torus) = ink("--periodic -r 0.2 --dot-size 1");
    assert!(
        (torus.iter().sum::<f64>() / (count * std::f64::consts::PI * 400.0) - 1.0).abs() < 0.001
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly_unless_a_file_is_wanted_too() {
    let sandbox = Sandbox::new();
    for flags in ["--size 4e4x4e4", "--size 200x200 --format png", "--size 200x200 -o - -o all.csv"]
    {
        let mut child = sandbox.command(&format!("sample -r 1 {flags}")).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
        let end = child.wait_with_output().unwrap();
        assert!(end.status.success() && end.stderr.is_empty(), "{end:?}");
    }
    assert!(sandbox.read("all.csv") == sandbox.ok("sample -r 1 --size 200x200").bytes);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_device_is_reported_and_leaves_the_other_files_as_they_were() {
    let sandbox = Sandbox::new();
    sandbox.write("old.csv", "old");
    assert!(
        sandbox
            .refused("sample -r 0.01 -o old.csv -o /dev/full")
            .contains("cannot write /dev/full")
    );
    assert_eq!(
        (sandbox.names(), sandbox.read("old.csv")),
        (vec!["old.csv".to_owned()], b"old".to_vec())
    );
}

#[cfg(unix)]
mod unix {
    use super::*;
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    #[test]
    fn a_signal_leaves_the_old_file_and_no_litter() {
        let sandbox = Sandbox::new();
        sandbox.write("old.csv", "old");
        // The unread pipe holds the run in the middle of its work.
        let mut child =
            sandbox.command("sample --size 4e4x4e4 -r 1 -o old.csv -o -").spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 100]).unwrap();
        assert_eq!(sandbox.names().len(), 2);
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -TERM {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(child.wait().unwrap().signal(), Some(15));
        assert_eq!(
            (sandbox.names(), sandbox.read("old.csv")),
            (vec!["old.csv".to_owned()], b"old".to_vec())
        );
    }

    #[test]
    fn a_write_that_fails_midway_leaves_the_old_file_and_no_litter() {
        let sandbox = Sandbox::new();
        sandbox.write("old.csv", "old");
        let script = r#"ulimit -f 64; exec "$0" sample -r 0.002 -o old.csv"#;
        let mut shell = Command::new("sh");
        let end = shell
            .args(["-c", script, env!("CARGO_BIN_EXE_pds")])
            .current_dir(sandbox.path(""))
            .output()
            .unwrap();
        assert!(
            end.status.code() == Some(2) && end.stderr.starts_with(b"error: cannot write old.csv"),
            "{end:?}"
        );
        assert_eq!(
            (sandbox.names(), sandbox.read("old.csv")),
            (vec!["old.csv".to_owned()], b"old".to_vec())
        );
    }

    #[test]
    fn links_and_permissions_survive() {
        let sandbox = Sandbox::new();
        sandbox.write("real.csv", "old");
        fs::set_permissions(sandbox.path("real.csv"), fs::Permissions::from_mode(0o640)).unwrap();
        symlink("real.csv", sandbox.path("link.csv")).unwrap();
        symlink("new.csv", sandbox.path("dangling.csv")).unwrap();
        sandbox.ok("sample -r 0.2 -o link.csv -o dangling.csv");
        assert!(sandbox.path("link.csv").is_symlink() && sandbox.path("dangling.csv").is_symlink());
        assert!(
            sandbox.read("real.csv").starts_with(b"x,y\n")
                && sandbox.read("new.csv") == sandbox.read("real.csv")
        );
        assert_eq!(
            fs::metadata(sandbox.path("real.csv")).unwrap().permissions().mode() & 0o777,
            0o640
        );
    }

    #[test]
    fn standard_output_by_name_is_appended_to_and_not_replaced() {
        let sandbox = Sandbox::new();
        sandbox.write("log", "before\n");
        let log = fs::File::options().append(true).open(sandbox.path("log")).unwrap();
        assert!(
            sandbox.command("sample -r 0.2 -o /dev/stdout").stdout(log).status().unwrap().success()
        );
        assert!(sandbox.read("log").starts_with(b"before\nx,y\n"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn help_that_cannot_be_written_is_an_error() {
    let sandbox = Sandbox::new();
    for arguments in ["--help", "--version", "sample -h"] {
        assert!(!sandbox.ok(arguments).stdout.is_empty());
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let output = sandbox.command(arguments).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{arguments}");
    }
}

#[test]
fn a_packing_may_be_written_as_a_picture_alone() {
    let sandbox = Sandbox::new();
    sandbox.ok("pack --size 6x6 --sizes 0.5..1 --count 20 -o disks.svg");
    assert_eq!(
        String::from_utf8(sandbox.read("disks.svg")).unwrap().matches("<circle").count(),
        20
    );
}
