//! `cargo xtask test-arm`: the pinned digests on aarch64, under qemu.

use crate::Result;
use crate::package::cross::{self, setting};
use crate::support::cargo;
use std::path::Path;
use std::process::Command;

const ARM: &str = "aarch64-unknown-linux-gnu";

pub(crate) fn run() -> Result {
    let (linker, emulator) = ("aarch64-linux-gnu-gcc", "qemu-aarch64");
    let missing =
        |_| "on Debian, install qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross";
    cargo::output(Command::new(emulator).arg("--version")).map_err(missing)?;
    let libc = cargo::output(Command::new(linker).arg("-print-file-name=libc.so.6"));
    let libraries = Path::new(libc.map_err(missing)?.trim()).with_file_name("..");

    let mut test = cross::cargo("test", ARM)?;
    test.env(setting(ARM, "LINKER"), linker).env(setting(ARM, "RUNNER"), emulator);
    test.env("QEMU_LD_PREFIX", libraries);
    test.args(["--profile", "emulated", "--package", "pds-algos"]);
    test.args(["--lib", "--test", "thin", "--test", "pack", "--test", "maps", "frozen::"]);
    cargo::shown(&mut test)
}
