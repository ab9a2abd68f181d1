//! `cargo xtask web` and `test-web`. Cargo builds the modules, and npm's scripts do the rest.

use crate::Result;
use crate::package::cross;
use crate::support::cargo;
use crate::support::files::workspace_root;
use std::path::PathBuf;
use std::process::Command;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Then serve the playground, to this machine alone.
    #[arg(long)]
    serve: bool,
    /// The port to serve on.
    #[arg(long, default_value_t = 8000, requires = "serve")]
    port: u16,
}

fn sources() -> PathBuf {
    workspace_root().join("crates/pds-wasm")
}

fn npm(arguments: &[&str]) -> Command {
    let mut command = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
    command.current_dir(sources()).args(arguments);
    command
}

/// One of `scripts/`, once it is built.
pub(crate) fn script(name: &str) -> Command {
    let mut command = Command::new("node");
    command.arg(sources().join(format!("dist/scripts/{name}.js")));
    command
}

/// Makes the package and the playground in `target/web`.
pub(crate) fn build() -> Result {
    cargo::output(&mut npm(&["--version"])).map_err(|_| "this needs Node 20 or later, with npm")?;
    let out = workspace_root().join("target/web");
    eprintln!("building the generator of bindings");
    let mut bindgen = cargo::command(&sources().join("bindgen"));
    bindgen.args(["build", "--release", "--locked", "--target-dir"]);
    let bindgen = cargo::executable(bindgen.arg(workspace_root().join("target/bindgen")))?;
    for feature in ["package", "playground"] {
        let mut build = cross::cargo("build", cross::WASM)?;
        build.arg("-Zprofile-hint-mostly-unused").env("PDS_WEB_PACKAGE", "1");
        cargo::shown(build.args(["--profile", "wasm", "-p", "pds-wasm", "--features", feature]))?;
        let module = cross::directory().join(cross::WASM).join("wasm/pds_wasm.wasm");
        cargo::output(Command::new(&bindgen).arg(module).arg(out.join("modules").join(feature)))?;
    }
    cargo::output(&mut npm(&["ci", "--include=dev", "--prefer-offline", "--no-audit"]))?;
    cargo::shown(&mut npm(&["run", "--silent", "build"]))?;
    eprintln!("wrote target/web/pds-sampling-{}.tgz", env!("CARGO_PKG_VERSION"));
    eprintln!("wrote target/web/playground");
    Ok(())
}

pub(crate) fn run(args: &Args) -> Result {
    build()?;
    if args.serve { cargo::shown(script("serve").arg(args.port.to_string())) } else { Ok(()) }
}

pub(crate) fn test() -> Result {
    build()?;
    cargo::shown(&mut npm(&["run", "--silent", "lint"]))?;
    let build = ["build", "--locked", "--package", "pds-tool"];
    let command = match std::env::var_os("PDS_COMMAND") {
        Some(built) => std::path::absolute(built)?,
        None => cargo::executable(cargo::command(workspace_root()).args(build))?,
    };
    cargo::shown(npm(&["test", "--silent"]).env("PDS_COMMAND", command))
}
