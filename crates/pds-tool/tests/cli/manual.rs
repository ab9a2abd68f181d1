//! Runs the manual's shell examples, on small inputs with the names that they use, and follows its links.

use crate::sandbox::{Run, Sandbox};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// What takes the place of a build, a cluster or a very large job.
const STAND_INS: [(&str, &str); 6] = [
    ("cargo install --path crates/pds-tool", ""),
    ("cargo test --workspace", ""),
    ("parallel --sshloginfile hosts --return part-{}.csv --cleanup", "xargs -I{}"),
    ("1200x1200", "120x120"),
    ("4000x4000", "40x40"),
    ("200000x200000", "200x200"),
];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// Each page's path and text.
fn pages() -> Vec<(PathBuf, String)> {
    let at_the_top = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md"].map(|name| root().join(name));
    let all = files_under(&root().join("docs")).into_iter().chain(at_the_top);
    let pages = all.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// The page's blocks of `language` that run the command.
fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = STAND_INS.iter().fold(page.to_owned(), |text, (from, to)| text.replace(from, to));
    let fence = format!("```{language}\n");
    let blocks = text.split(&fence).skip(1).filter_map(|rest| rest.split("```").next());
    blocks.filter(|block| block.contains("pds ")).map(String::from).collect()
}

fn shell(sandbox: &Sandbox, script: &str) -> Run {
    let script = format!("set -e; PATH=\"$PDS_FOLDER:$PATH\"\n{script}");
    let mut shell = Command::new("sh");
    shell.current_dir(sandbox.path("")).args(["-c", &script]);
    shell.env("PDS_FOLDER", Path::new(env!("CARGO_BIN_EXE_pds")).parent().unwrap());
    shell.env("HOME", sandbox.path(""));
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
    sandbox.write("tracks.geojson", feature("LineString", "[[8,50],[8.01,50.002]]", ""));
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
    sandbox
}

/// A page's examples run in one folder and in order, as a reader would try them.
#[test]
fn every_shell_example_succeeds() {
    let mut count = 0;
    for (_, page) in pages() {
        let sandbox = with_inputs();
        for block in blocks(&page, "sh") {
            let run = shell(&sandbox, &block);
            assert_eq!(run.code, 0, "{block}\n{}{}", run.stdout, run.stderr);
            count += 1;
        }
    }
    assert!(count >= 40, "only {count} were found");
}

#[test]
fn every_transcript_is_what_the_command_prints() {
    let blocks = Vec::from_iter(pages().iter().flat_map(|(_, page)| blocks(page, "console")));
    assert!(!blocks.is_empty());
    for block in blocks {
        let (command, printed) = block.strip_prefix("$ ").unwrap().split_once('\n').unwrap();
        assert_eq!(shell(&Sandbox::new(), command).stdout, printed);
    }
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let text = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    text.chars().filter(|&c| c.is_alphanumeric() || "-_".contains(c)).collect()
}

#[test]
fn every_link_leads_somewhere_and_every_file_has_a_link() {
    let (mut broken, mut linked) = (Vec::new(), Vec::new());
    for (path, page) in pages() {
        let links = page.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let is_heading = |line: &str| line.starts_with('#') && anchor(line) == section;
            let has_section = || fs::read_to_string(&target).unwrap().lines().any(is_heading);
            if !target.exists() || !(section.is_empty() || has_section()) {
                broken.push(format!("{}: {link}", path.display()));
            }
            linked.extend(target.canonicalize());
        }
    }
    assert_eq!(broken, [""; 0]);
    let mut unlinked = files_under(&root().join("docs").canonicalize().unwrap());
    unlinked.retain(|path| !linked.contains(path));
    assert_eq!(unlinked, Vec::<PathBuf>::new());
}

#[test]
fn every_flag_is_in_the_manual() {
    let is_manual = |path: &Path| path.starts_with(root().join("docs"));
    let text = String::from_iter(pages().into_iter().filter(|it| is_manual(&it.0)).map(|it| it.1));
    let flags = |text: &str| {
        let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
        Vec::from_iter(words.filter(|word| word.starts_with("--")).map(String::from))
    };
    let known = flags(&text);
    for command in ["sample", "thin", "pack", "verify", "stipple", "analyze"] {
        let mut missing = flags(&Sandbox::new().ok(&format!("{command} --help")).stdout);
        assert!(missing.len() > 10, "{command}");
        missing.retain(|flag| !known.contains(flag));
        assert_eq!(missing, [""; 0], "{command}");
    }
}
