//! A case as a run of the command, with its inputs in files.

use super::library::{numbers, rows};
use crate::Result;
use crate::bench::directory;
use crate::support::cargo;
use crate::support::timing::{self, Timing};
use serde_json::Value;
use std::path::Path;
use std::process::Command;

/// Times the whole process, which reads its inputs and writes an npy file.
pub(super) fn time(program: &Path, options: &Value) -> Result<Timing> {
    let scratch = directory().join("scratch");
    std::fs::create_dir_all(&scratch)?;
    let mut command = Command::new(program);
    command.current_dir(&scratch).args(["sample", "--threads=1", "--stats", "-o", "points.npy"]);
    let is_on_ground = options.get("ground").is_some();
    for (key, value) in options.as_object().into_iter().flatten() {
        let flag = match key.as_str() {
            "ground" => "--crs=4326".to_owned(),
            "twoSided" => "--two-sided".to_owned(),
            "minDistance" | "maxDistance" | "margin" => {
                let unit = if is_on_ground { "m" } else { "" };
                format!("--{}={value}{unit}", key.replace("Distance", "-distance"))
            }
            _ if let Some((ending, bytes)) = file(key, value) => {
                std::fs::write(scratch.join(format!("{key}.{ending}")), bytes)?;
                format!("--{key}={key}.{ending}")
            }
            _ if value.is_boolean() => format!("--{key}"),
            _ => format!(
                "--{key}={}",
                value.as_str().map_or(joined(&numbers(value), ","), String::from)
            ),
        };
        command.arg(flag);
    }
    let timing = timing::time(|_| {
        let finished = command.output()?;
        let remarks = String::from_utf8_lossy(&finished.stderr).into_owned();
        cargo::check(&command, finished)?;
        let stats: Value = serde_json::from_str(remarks.lines().last().unwrap_or_default())?;
        Ok(stats["count"].as_u64().ok_or("the command gave no count")? as usize)
    });
    std::fs::remove_dir_all(scratch)?;
    timing
}

fn joined(numbers: &[f64], separator: &str) -> String {
    Vec::from_iter(numbers.iter().map(f64::to_string)).join(separator)
}

/// The ending and the bytes of the file that holds an option, if it needs one.
fn file(key: &str, value: &Value) -> Option<(&'static str, Vec<u8>)> {
    let path = || Vec::from_iter(rows::<2>(value).iter().map(|vertex| joined(vertex, " ")));
    let (ending, text) = match key {
        "polygon" | "within" => {
            ("wkt", format!("POLYGON (({}, {}))", path().join(", "), path()[0]))
        }
        "lines" => ("wkt", format!("LINESTRING ({})", path().join(", "))),
        "existing" => ("csv", table(value, None)),
        "obstacles" => ("csv", table(&value["points"], value["distance"].as_f64())),
        "mesh" | "solid" => {
            let vertices = rows::<3>(&value["vertices"]).into_iter().map(|at| ("v", at));
            let faces =
                rows::<3>(&value["faces"]).into_iter().map(|face| ("f", face.map(|n| n + 1.0)));
            (
                "obj",
                vertices
                    .chain(faces)
                    .map(|(kind, row)| format!("{kind} {}\n", joined(&row, " ")))
                    .collect(),
            )
        }
        "mask" => {
            return Some((
                "npy",
                npy(
                    &numbers(&[&value["height"], &value["width"]].map(Value::clone)[..].into()),
                    value,
                ),
            ));
        }
        "density" | "weights" => return Some(("npy", npy(&numbers(&value["shape"]), value))),
        _ => return None,
    };
    Some((ending, text.into()))
}

/// Points as CSV, each with the same own `distance` if there is one.
fn table(points: &Value, distance: Option<f64>) -> String {
    let dimension = numbers(&points[0]).len().max(2);
    let mut names = Vec::from_iter((0..dimension).map(|axis| format!("x{axis}")));
    names.extend(distance.map(|_| "r".to_owned()));
    let row = |point| joined(&[numbers(point), Vec::from_iter(distance)].concat(), ",") + "\n";
    names.join(",") + "\n" + &String::from_iter(points.as_array().into_iter().flatten().map(row))
}

fn npy(shape: &[f64], grid: &Value) -> Vec<u8> {
    let header = format!(
        "{{'descr': '<f8', 'fortran_order': False, 'shape': ({},), }}",
        joined(shape, ", ")
    );
    let values = numbers(&grid["values"]).into_iter().flat_map(f64::to_le_bytes);
    b"\x93NUMPY\x01\x00\x76\x00"
        .iter()
        .copied()
        .chain(format!("{header:117}\n").bytes())
        .chain(values)
        .collect()
}
