//! Runs the shell examples of the README and the docs, on small inputs with the names that they use.

use crate::sandbox::{Run, Sandbox};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// What takes the place of a build, a cluster or a very large job.
const STAND_INS: [(&str, &str); 6] = [
    ("cargo run --release --", "pds"),
    ("cargo test --workspace", ""),
    ("parallel --sshloginfile hosts --return part-{}.csv --cleanup", "xargs -I{}"),
    ("1200x1200", "120x120"),
    ("4000x4000", "40x40"),
    ("200000x200000", "200x200"),
];

fn pages(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { pages(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|ending| ending == "md")).collect()
}

/// Each block of `language` that runs the command.
fn blocks(language: &str) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let pages = pages(&root.join("docs")).into_iter().chain([root.join("README.md")]);
    let text: String = pages.map(|page| fs::read_to_string(page).unwrap()).collect();
    let replace = |text: String, (from, to): &(&str, &str)| text.replace(from, to);
    let text = STAND_INS.iter().fold(text, replace);
    let fence = format!("```{language}\n");
    let blocks = text.split(&fence).skip(1).filter_map(|rest| rest.split("```").next());
    blocks.filter(|block| block.contains("pds ")).map(String::from).collect()
}

fn shell(sandbox: &Sandbox, script: &str) -> Run {
    let script = format!("set -e; PATH=\"$PDS_FOLDER:$PATH\"\n{script}");
    let mut shell = Command::new("sh");
    shell.current_dir(sandbox.path("")).args(["-c", &script]);
    shell.env("PDS_FOLDER", Path::new(env!("CARGO_BIN_EXE_pds")).parent().unwrap());
    shell.envs([("SLURM_CPUS_PER_TASK", "2"), ("SLURM_ARRAY_TASK_ID", "17")]);
    shell.output().unwrap().into()
}

fn feature(kind: &str, coordinates: &str, properties: &str) -> String {
    let geometry = format!(r#"{{"type":"{kind}","coordinates":{coordinates}}}"#);
    format!(r#"{{"type":"Feature","properties":{{{properties}}},"geometry":{geometry}}}"#)
}

/// A LAS file of a thousand points, a centimetre apart in a row from the one with this number.
fn scan(first: u32) -> Vec<u8> {
    crate::thin_parts::las(&Vec::from_iter((first..first + 1000).map(|x| [x, 0, 0])), 20.0)
}

fn with_inputs() -> Sandbox {
    let sandbox = Sandbox::new();
    let parcel = feature("Polygon", "[[[8,50],[8.01,50],[8.01,50.01],[8,50]]]", r#""plots":5"#);
    sandbox.write("parcels.geojson", &parcel);
    sandbox.write("site.geojson", parcel);
    sandbox.write("roads.geojson", feature("LineString", "[[0,22],[100,30]]", r#""r":5"#));
    sandbox.write("estate.wkt", "POLYGON((30 40,970 80,920 600,520 960,60 920,30 40))");
    sandbox.write("tracks.wkt", "LINESTRING(0 220,400 380,1000 300)");
    sandbox.write("lake.wkt", "POLYGON((25 40,58 28,80 52,62 78,25 40))");
    sandbox.write("plate.geojson", feature("Polygon", "[[[0,0],[300,0],[0,40],[0,0]]]", ""));
    sandbox.write("bunny.obj", "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 1 0 0 1\nf 1 2 3\n");
    // A file's content tells its format, whatever its name.
    sandbox.write_grey("photo.jpg", 2, 1, &[200, 255]);
    sandbox.write_grey("habitat.png", 2, 2, &[255, 128, 0, 64]);
    sandbox.write_grey("paint.png", 2, 2, &[255, 128, 0, 64]);
    let corners = "v 0 0 0\nv 40 0 5\nv 0 40 9\nvt 0 0\nvt 1 0\nvt 0 1\n";
    sandbox.write("terrain.obj", format!("{corners}f 1/1 2/2 3/3\n"));
    sandbox.write("part.stl", crate::solids::BLOCK);
    sandbox.write("scan.laz", scan(0));
    fs::create_dir(sandbox.path("tiles")).unwrap();
    sandbox.write("tiles/west.laz", scan(0));
    sandbox.write("tiles/east.laz", scan(1000));
    fs::create_dir(sandbox.path("meshes")).unwrap();
    sandbox.write("meshes/bunny.obj", sandbox.read("bunny.obj"));
    sandbox.ok("sample --size 300x200 -r 9 -o points.csv");
    sandbox.ok("sample --periodic -r 0.02 -o run-0.npy");
    sandbox
}

#[test]
fn every_shell_example_succeeds() {
    let blocks = blocks("sh");
    assert!(blocks.len() >= 12, "only {} were found", blocks.len());
    for block in blocks {
        let run = shell(&with_inputs(), &block);
        assert_eq!(run.code, 0, "{block}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn every_transcript_is_what_the_command_prints() {
    let blocks = blocks("console");
    assert!(!blocks.is_empty());
    for block in blocks {
        let (command, printed) = block.strip_prefix("$ ").unwrap().split_once('\n').unwrap();
        assert_eq!(shell(&Sandbox::new(), command).stdout, printed);
    }
}
