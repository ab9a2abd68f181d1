//! `cargo xtask install-check`: uses the project as a stranger would, from outside the checkout.

use crate::Result;
use crate::package::python::Environment;
use crate::support::cargo;
use crate::support::files::workspace_root;
use std::env::consts::EXE_SUFFIX;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::UNIX_EPOCH;

const LIBRARIES: [&str; 8] = [
    "pds-geom",
    "pds-spatial",
    "pds-algos",
    "pds-gpu",
    "pds-analysis",
    "pds-plot",
    "pds-io",
    "pds-dynamic",
];
const TOOL: &str = "pds-tool";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// All that `pds-algos` may name as a dependency, directly or through our other libraries.
/// None of them is for files, plots or command lines. `serde` comes only with the feature of that name.
const ALLOWED: [&str; 14] = [
    "pds-algos",
    "pds-geom",
    "pds-spatial",
    "fearless_simd",
    "glam",
    "libc",
    "libm",
    "rand",
    "rayon-core",
    "robust",
    "serde",
    "slotmap",
    "smallvec",
    "spade",
];

/// A directory outside the checkout, which is removed afterwards.
struct Outside(PathBuf);

impl Drop for Outside {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

pub(crate) fn run() -> Result {
    let outside =
        Outside(std::env::temp_dir().join(format!("pds-install-check-{}", std::process::id())));
    fs::create_dir(&outside.0)?;
    let outside = outside.0.as_path();
    let example = readme_example(&fs::read_to_string(workspace_root().join("README.md"))?)?;

    step("pds-algos needs no file, plot or command-line crate", dependencies)?;
    step("each library builds with and without its default features", features)?;

    let packages = outside.join("packages");
    step("cargo package", || package(&packages))?;
    let unpacked = |name: &str| packages.join(format!("{name}-{VERSION}"));
    step("from the packages, the README's example runs", || {
        let source = format!("path = {:?}", unpacked("pds-algos"));
        run_example(&packages.join("user"), &source, &example)
    })?;
    step("from the packages, cargo install gives a working pds", || {
        install(&packages, &["--path", &unpacked(TOOL).to_string_lossy()])
    })?;

    let root = workspace_root().to_string_lossy().replace('\\', "/");
    let url = format!("file:///{}", root.trim_start_matches('/'));
    step("from a git URL (the last commit), the README's example runs", || {
        run_example(&outside.join("user"), &format!("git = {url:?}"), &example)
    })?;
    step("from a git URL (the last commit), cargo install gives a working pds", || {
        install(outside, &["--git", &url, TOOL])
    })?;
    python_package(outside, &url)
}

/// Installs the Python package in each of three ways, every time into a new environment.
fn python_package(outside: &Path, url: &str) -> Result {
    const USE: &str = "import pds_sampling as pds; \
        assert pds.verify(pds.sample((30, 20), 0.5, seed=7), (30, 20), 0.5).maximal";
    let builder = Environment::at(&outside.join("builder"))?;
    let check = |name: &str, source: &OsStr| {
        let user = Environment::at(&outside.join(name))?;
        let quick =
            [("MATURIN_PEP517_ARGS", "--profile dev"), ("CARGO_PROFILE_DEV_OPT_LEVEL", "0")];
        let mut install = user.install();
        cargo::output(install.env("CARGO_TARGET_DIR", target()).envs(quick).arg(source))?;
        cargo::output(user.python().current_dir(outside).args(["-c", USE])).map(drop)
    };
    step("the wheel works in a new environment", || {
        check("wheel", builder.maturin(&["build", "--profile", "dev"])?.as_os_str())
    })?;
    step("the sdist does", || check("sdist", builder.maturin(&["sdist"])?.as_os_str()))?;
    step("pip install from a git URL (the last commit) does", || {
        check("git", format!("git+{url}#subdirectory=crates/pds-py").as_ref())
    })
}

fn step(claim: &str, check: impl FnOnce() -> Result) -> Result {
    eprintln!("checking: {claim}");
    check()?;
    println!("ok: {claim}");
    Ok(())
}

/// All builds share one target directory, so that each dependency is compiled few times.
fn target() -> PathBuf {
    workspace_root().join("target/install-check")
}

fn cargo_in(directory: &Path, arguments: &[&str]) -> Result<String> {
    cargo::output(
        cargo::command(directory)
            .env("CARGO_TARGET_DIR", target())
            // The same quick profile inside and outside the workspace.
            .envs([
                ("CARGO_PROFILE_DEV_OPT_LEVEL", "0"),
                ("CARGO_PROFILE_DEV_DEBUG", "false"),
                ("CARGO_INCREMENTAL", "0"),
            ])
            .args(arguments),
    )
}

fn dependencies() -> Result {
    for library in ALLOWED.iter().filter(|name| LIBRARIES.contains(name)) {
        let flags = ["--all-features", "--edges=normal,build", "--depth=1", "--prefix=none"];
        let tree =
            cargo_in(workspace_root(), &[&["tree", "--package", library], &flags[..]].concat())?;
        let mut names = tree.lines().filter_map(|line| line.split(' ').next());
        if let Some(name) = names.find(|name| !ALLOWED.contains(name)) {
            return Err(format!("{library} depends on {name}, which is not in ALLOWED").into());
        }
    }
    Ok(())
}

fn features() -> Result {
    for library in LIBRARIES {
        for flags in [&[][..], &["--no-default-features"], &["--all-features"]] {
            cargo_in(workspace_root(), &[&["build", "--package", library], flags].concat())?;
        }
    }
    Ok(())
}

/// Packages the crates that are published, and unpacks them into `directory`. Under it, Cargo finds them as
/// if they were published.
fn package(directory: &Path) -> Result {
    // Cargo verifies against a registry in the target directory, and caches its crates for good by
    // that path and their version. Under a path used before, it would build the older sources.
    let unused = target().with_extension(UNIX_EPOCH.elapsed()?.as_millis().to_string());
    let flag = format!("--target-dir={}", unused.display());
    let mut arguments = vec!["package", "--allow-dirty", &flag];
    arguments.extend(LIBRARIES.into_iter().chain([TOOL]).flat_map(|name| ["--package", name]));
    fs::rename(target(), &unused)?;
    let packaged = cargo_in(workspace_root(), &arguments);
    fs::rename(&unused, target())?;
    packaged?;

    fs::create_dir_all(directory.join(".cargo"))?;
    let mut config = String::from("[patch.crates-io]\n");
    for name in LIBRARIES.into_iter().chain([TOOL]) {
        let archive = target().join(format!("package/{name}-{VERSION}.crate"));
        // New modification times keep Cargo from reusing the build of an older package.
        cargo::output(Command::new("tar").arg("-xmzf").arg(archive).current_dir(directory))?;
        if name != TOOL {
            config += &format!("{name} = {{ path = \"{name}-{VERSION}\" }}\n");
        }
    }
    Ok(fs::write(directory.join(".cargo/config.toml"), config)?)
}

/// The README's first Rust block, as a whole program.
fn readme_example(readme: &str) -> Result<String> {
    let lines = readme.lines().skip_while(|line| !line.starts_with("```rust")).skip(1);
    let block: Vec<&str> = lines.take_while(|line| !line.starts_with("```")).collect();
    // Rustdoc hides lines that start with "# ", and a block with `?` ends in a typed `Ok`.
    let shown = block.iter().map(|line| line.strip_prefix("# ").unwrap_or(line));
    let code = shown.collect::<Vec<_>>().join("\n");
    Ok(match code.trim_end() {
        "" => return Err("README.md has no Rust block".into()),
        code if code.contains("fn main(") => code.to_owned(),
        code if code.ends_with("(())") => {
            format!("fn main() -> Result<(), impl std::fmt::Debug> {{\n{code}\n}}")
        }
        code => {
            format!("fn main() -> Result<(), Box<dyn std::error::Error>> {{\n{code}\nOk(())\n}}")
        }
    })
}

/// Runs `example` in a fresh crate whose one dependency is `pds-algos` from `source`.
fn run_example(directory: &Path, source: &str, example: &str) -> Result {
    fs::create_dir_all(directory.join("src"))?;
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n\n[dependencies]\npds-algos = {{ {source} }}\n"
    );
    fs::write(directory.join("Cargo.toml"), manifest)?;
    fs::write(directory.join("src/main.rs"), example)?;
    cargo_in(directory, &["run"]).map(drop)
}

/// Installs the command under `directory`, and has it make and verify a set of points.
fn install(directory: &Path, source: &[&str]) -> Result {
    cargo_in(directory, &[&["install", "--root", "."], source].concat())?;
    let pds = |arguments: &[&str]| {
        let mut command = Command::new(directory.join(format!("bin/pds{EXE_SUFFIX}")));
        cargo::output(command.current_dir(directory).args(arguments).args(["-r", "0.01"]))
    };
    pds(&["sample", "-o", "points.csv"])?;
    pds(&["verify", "points.csv"])?;
    match fs::read_to_string(directory.join("points.csv"))?.lines().count() {
        6800..7300 => Ok(()),
        rows => Err(format!("the installed pds wrote {rows} rows, not about 7,050").into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_rust_block_becomes_a_program() {
        let program =
            readme_example("```sh\nls\n```\n```rust\nrun()?;\n```\n```rust\nlater();\n```")
                .unwrap();
        assert!(program.starts_with("fn main()") && program.ends_with("{\nrun()?;\nOk(())\n}"));
        assert_eq!(readme_example("```rust\nfn main() {}\n```").unwrap(), "fn main() {}");
        assert!(readme_example("```sh\nls\n```").is_err());
    }
}
