//! glTF 2 and GLB: every mesh of the scene, as a viewer shows it before any animation.
//!
//! `serde_json` parses the document. The `gltf` crate is not used, because it rounds each node's
//! transform to `f32`, which moves a model that is placed on a map by up to a quarter of a metre.
//! Nor does it read quantised positions, which gltfpack writes by default.

mod data;
mod materials;
mod nodes;
mod object;
mod primitive;

use self::data::Data;
use self::object::Object;
use self::primitive::Primitive;
use super::{Decode, Draft};
use crate::error::{Result, quoted};
use crate::read::Origin;
use glam::DAffine3;
use serde::de::IgnoredAny;
use serde_json::Value;
use std::collections::BTreeMap;

/// The extensions that are applied.
const APPLIED: [&str; 3] =
    ["KHR_mesh_quantization", "KHR_node_visibility", "EXT_mesh_gpu_instancing"];
/// What the names of those have in them that leave the shape alone.
const HARMLESS: [&str; 4] = ["_materials_", "_texture_", "_lights_", "_animation_"];

pub(super) fn is_glb(bytes: &[u8]) -> bool {
    bytes.starts_with(b"glTF") && bytes.get(7) == Some(&0)
}

/// Whether the text is JSON with glTF's key `asset` at its top.
pub(super) fn is_gltf(text: &str) -> bool {
    let keys = || serde_json::from_str::<BTreeMap<String, IgnoredAny>>(text);
    text.trim_start().starts_with('{')
        && text.contains("\"accessors\"")
        && keys().is_ok_and(|keys| keys.contains_key("asset"))
}

/// Reads a GLB file, or glTF in UTF-8.
pub(super) fn parse(bytes: &[u8], origin: &Origin, decode: Option<Decode>) -> Result<Draft> {
    let (document, chunk) = split(bytes)?;
    let root = Object::root(&document);
    check_readable(root)?;
    let (data, mut draft, mut runs) =
        (Data::new(root, chunk, origin), Draft::default(), Vec::new());
    let mut add = |mesh, node, instances: &[DAffine3], joints: &[DAffine3]| -> Result<()> {
        let weights =
            if Object::get(node, "weights").is_some() { node } else { mesh }.items("weights");
        let weights = &Vec::from_iter(weights.map(|it| it.value.as_f64().unwrap_or(0.0)));
        for object in mesh.items("primitives") {
            runs.push((draft.triangle_count(), object.link("material", "materials")?));
            Primitive { object, data: &data, weights }.add_to(&mut draft, instances, joints)?;
        }
        Ok(())
    };
    let scene = nodes::of_scene(root)?;
    let worlds = scene.iter().map(|&(node, world, _)| (node.index(), world)).collect();
    for &placed @ (node, ..) in scene.iter().filter(|(.., is_visible)| *is_visible) {
        let Some(mesh) = node.link("mesh", "meshes")? else { continue };
        let skin = node.link("skin", "skins")?;
        let joints = skin.map_or(Ok(Vec::new()), |skin| nodes::joints(skin, &worlds, &data))?;
        add(mesh, node, &nodes::instances(placed, &data)?, &joints)?;
    }
    // A file without nodes is a library of meshes.
    for index in (0..root.items("meshes").count()).filter(|_| root.get("nodes").is_none()) {
        add(root.entry("meshes", index)?, root, &[DAffine3::IDENTITY], &[])?;
    }
    let has_colors = !draft.colors.values.is_empty() || runs.iter().any(|run| run.1.is_some());
    if let Some(decode) = decode.filter(|_| has_colors) {
        let runs =
            Vec::from_iter(runs.into_iter().map(|(first, own)| (first, own.unwrap_or(root))));
        draft.materials = materials::materials(&runs, &data, origin, decode)?;
    }
    Ok(draft)
}

/// The document, and GLB's binary chunk.
fn split(bytes: &[u8]) -> Result<(Value, Option<&[u8]>)> {
    // A chunk is its length, its type and its data. The first two are the JSON and the binary one.
    let chunk = |start: usize| {
        let length = u32::from_le_bytes(*bytes.get(start..)?.first_chunk()?);
        bytes.get(start + 8..)?.get(..length as usize)
    };
    let (mut json, mut binary) = (bytes, None);
    if is_glb(bytes) {
        ensure!(bytes[4] == 2, "is GLB of version {}, and only 2 is read", bytes[4]);
        let cut_short = || fault!("is cut short: a GLB chunk runs past the end of the file");
        json = chunk(12).ok_or_else(cut_short)?;
        let next = 20 + json.len();
        binary = (next < bytes.len()).then(|| chunk(next).ok_or_else(cut_short)).transpose()?;
    }
    // Some writers pad the chunk with zeros.
    let json = &json[..json.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    let fault = |error| fault!("its JSON is damaged or cut short: {error}");
    Ok((serde_json::from_slice(json).map_err(fault)?, binary))
}

fn check_readable(root: Object<'_>) -> Result<()> {
    let version =
        root.at("/asset").text("version").ok_or_else(|| fault!("is JSON, but not glTF"))?;
    ensure!(version.starts_with('2'), "is glTF {}, and only 2 is read", quoted(version));
    for name in root.items("extensionsRequired").filter_map(|name| name.value.as_str()) {
        let is_known = APPLIED.contains(&name) || HARMLESS.iter().any(|part| name.contains(part));
        ensure!(is_known, "needs the extension {}; export it without", quoted(name));
    }
    Ok(())
}
