//! `cargo xtask test-python`, and the Python environments that other tasks share.

use crate::Result;
use crate::support::cargo;
use crate::support::files::workspace_root;
use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The package's folder.
pub(crate) fn package() -> PathBuf {
    workspace_root().join("crates/pds-py")
}

/// A virtual environment.
pub(crate) struct Environment(PathBuf);

impl Environment {
    /// Opens the one in `directory`, or makes it with the interpreter that `PYTHON` names.
    pub(crate) fn at(directory: &Path) -> Result<Self> {
        let environment = Self(directory.to_owned());
        if !environment.program("pip").exists() {
            let usual = if cfg!(windows) { "python" } else { "python3" };
            let python = std::env::var_os("PYTHON").unwrap_or_else(|| usual.into());
            cargo::output(Command::new(python).args(["-m", "venv"]).arg(directory))?;
        }
        Ok(environment)
    }

    fn program(&self, name: &str) -> PathBuf {
        self.0
            .join(if cfg!(windows) { "Scripts" } else { "bin" })
            .join(format!("{name}{EXE_SUFFIX}"))
    }

    /// Its interpreter.
    pub(crate) fn python(&self) -> Command {
        let mut command = Command::new(self.program("python"));
        command.env("VIRTUAL_ENV", &self.0).env("PYTHONDONTWRITEBYTECODE", "1");
        command
    }

    /// `pip install`, for the caller to add to.
    pub(crate) fn install(&self) -> Command {
        let mut command = self.python();
        command.args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]);
        command
    }

    /// Runs maturin's `verb` on the package, and gives the file that it made.
    pub(crate) fn maturin(&self, verb: &[&str]) -> Result<PathBuf> {
        let out = self.0.join("dist");
        if out.exists() {
            std::fs::remove_dir_all(&out)?;
        }
        cargo::output(self.install().arg("maturin"))?;
        let mut maturin = Command::new(self.program("maturin"));
        cargo::output(maturin.current_dir(package()).args(verb).arg("--out").arg(&out))?;
        Ok(std::fs::read_dir(&out)?.next().ok_or("maturin made no file")??.path())
    }

    /// Builds the wheel in a profile of Cargo's, and installs it with the `requirements` beside it.
    pub(crate) fn prepare(&self, profile: &str, requirements: &str) -> Result {
        cargo::output(self.install().arg("-r").arg(package().join(requirements)))?;
        let wheel = self.maturin(&["build", "--locked", "--profile", profile])?;
        cargo::output(self.install().args(["--force-reinstall", "--no-deps"]).arg(wheel)).map(drop)
    }
}

pub(crate) fn test() -> Result {
    let directory = workspace_root().join("target/python");
    let environment = Environment::at(&directory.join("test"))?;
    eprintln!("building the wheel and the command");
    environment.prepare("dev", "tests/requirements.txt")?;
    let build = ["build", "--locked", "--package", "pds-tool"];
    let command = match std::env::var_os("PDS_COMMAND") {
        Some(built) => PathBuf::from(built),
        None => cargo::executable(cargo::command(workspace_root()).args(build))?,
    };
    let checks: [&[&str]; 5] = [
        &["ruff", "format", "--check", "--no-cache"],
        &["ruff", "check", "--no-cache"],
        &["mypy"],
        &["mypy.stubtest", "pds_sampling._native", "--mypy-config-file", "pyproject.toml"],
        &["pytest", "--quiet", "-p", "no:cacheprovider"],
    ];
    for check in checks {
        eprintln!("{}", check.join(" "));
        let mut python = environment.python();
        python.env("PDS_COMMAND", &command).env("MYPY_CACHE_DIR", directory.join("mypy"));
        if !python.current_dir(package()).arg("-m").args(check).status()?.success() {
            return Err(format!("{} failed", check[0]).into());
        }
    }
    Ok(())
}
