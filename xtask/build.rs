//! Turns the Rust examples of the README and the docs into tests.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut pages = Vec::new();
    // The copy that `cargo package` builds has no checkout around it.
    if !Path::new("Cargo.toml.orig").exists() {
        println!("cargo::rerun-if-changed=../docs");
        pages.push("../README.md".into());
        for entry in fs::read_dir("../docs")? {
            let path = entry?.path();
            if path.is_dir() {
                for entry in fs::read_dir(&path)? {
                    pages.push(entry?.path());
                }
            }
            pages.push(path);
        }
    }
    let mut tests = String::new();
    for page in pages.iter().filter(|page| page.extension().is_some_and(|end| end == "md")) {
        println!("cargo::rerun-if-changed={}", page.display());
        let name =
            page.file_stem().unwrap_or_default().to_string_lossy().to_lowercase().replace('-', "_");
        for (index, rest) in fs::read_to_string(page)?.split("```rust").skip(1).enumerate() {
            let example = rest.split("```").next().unwrap_or_default();
            writeln!(
                tests,
                "#[test]\nfn {name}_{}() -> crate::Result {{{example}Ok(())\n}}",
                index + 1
            )?;
        }
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("examples.rs"), tests)?;
    Ok(())
}
