//! Turns the Rust examples of the README and the docs into tests.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=../README.md\ncargo::rerun-if-changed=../docs");
    let mut paths = vec![PathBuf::from("../README.md"), PathBuf::from("../docs")];
    let (mut tests, mut pages) = (String::new(), Vec::new());
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            for entry in fs::read_dir(&path)? {
                paths.push(entry?.path());
            }
        } else if path.ends_with("guides/gpu.md") {
            // `pds-gpu` runs this page's examples, since only it may build wgpu.
        } else if path.extension().is_some_and(|end| end == "md") {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let name = stem.to_lowercase().replace('-', "_");
            for (number, rest) in (1..).zip(fs::read_to_string(&path)?.split("```rust").skip(1)) {
                let example = rest.split("```").next().unwrap_or_default();
                writeln!(
                    tests,
                    "#[test]\nfn {name}_{number}() -> crate::Result {{{example}Ok(())\n}}"
                )?;
                pages.push(path.clone());
            }
        }
    }
    writeln!(tests, "/// The page of each example.\nconst PAGES: &[&str] = &{pages:?};")?;
    fs::write(Path::new(&env::var("OUT_DIR")?).join("examples.rs"), tests)?;
    Ok(())
}
