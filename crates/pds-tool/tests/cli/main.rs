//! End-to-end tests of the `pds` binary.

mod analyze;
mod combinations;
mod composed;
mod device;
mod files;
mod inputs;
#[cfg(unix)]
mod manual;
#[cfg(target_os = "linux")]
mod memory;
mod meshes;
mod outputs;
mod places;
mod rasters;
mod sample;
mod sandbox;
mod shell;
mod solids;
mod stipple;
mod systems;
mod thin;
mod thin_parts;
mod verify;
mod verify_composed;

use sandbox::Sandbox;
