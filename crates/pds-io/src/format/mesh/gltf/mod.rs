//! glTF 2 and GLB: every mesh of the scene, where its node puts it.

mod accessor;
mod buffers;
mod object;
mod transform;

use self::accessor::{Data, Elements};
use self::object::Object;
use self::transform::Transform;
use super::draft::{Draft, checked_index};
use super::folder::Folder;
use crate::error::{Error, Result, quoted};
use crate::notes::Notes;
use serde::de::IgnoredAny;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::PathBuf;

/// Extensions under which the geometry is not in plain accessors.
const COMPRESSIONS: [&str; 3] =
    ["KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"];

pub(super) fn is_glb(bytes: &[u8]) -> bool {
    bytes.starts_with(buffers::GLB_MAGIC) && bytes.get(7) == Some(&0)
}

/// Whether the text is JSON with glTF's key `asset` at its top.
pub(super) fn is_gltf(text: &str) -> bool {
    let keys = || serde_json::from_str::<BTreeMap<String, IgnoredAny>>(text);
    text.trim_start().starts_with('{')
        && text.contains("\"accessors\"")
        && keys().is_ok_and(|keys| keys.contains_key("asset"))
}

/// Reads a GLB file, or glTF in UTF-8.
pub(super) fn parse(bytes: &[u8], folder: &Folder, notes: &mut Notes) -> Result<Draft> {
    let (document, chunk) = split(bytes)?;
    let root = Object::root(&document);
    check_readable(root)?;
    let data = Data::new(bytes.len(), chunk, folder);
    let mut scene = Scene { data, draft: Draft::default(), is_deformed: false };
    for (node, transform) in placed_nodes(root)? {
        scene.add_node(node, &transform)?;
    }
    if root.get("nodes").is_none() {
        for index in 0..root.items("meshes").count() {
            scene.add_mesh(root.entry("meshes", index)?, &[Transform::IDENTITY])?;
        }
    }
    if scene.is_deformed {
        notes.add("skins and morph targets are not applied, so the meshes are in their rest pose");
    }
    scene.draft.is_y_up = true;
    Ok(scene.draft)
}

/// The files that hold the buffers, if these bytes are glTF or GLB.
pub(crate) fn companions(bytes: &[u8], folder: &Folder) -> Vec<PathBuf> {
    let is_either =
        is_glb(bytes) || (bytes.starts_with(b"{") && str::from_utf8(bytes).is_ok_and(is_gltf));
    let Some(Ok((document, _))) = is_either.then(|| split(bytes)) else { return Vec::new() };
    let uris = Object::root(&document).items("buffers").filter_map(|buffer| buffer.text("uri"));
    let files = uris.filter(|uri| !uri.starts_with("data:"));
    files.filter_map(|uri| folder.path(&buffers::unescape(uri)).ok()).collect()
}

/// The document, and a GLB's binary chunk.
fn split(bytes: &[u8]) -> Result<(Value, Option<&[u8]>)> {
    let (json, chunk) = if is_glb(bytes) { buffers::split_glb(bytes)? } else { (bytes, None) };
    // Some writers pad the chunk with zeros.
    let json = &json[..json.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    let document = serde_json::from_slice(json)
        .map_err(|error| Error::new(format!("its JSON is damaged or cut short: {error}")))?;
    Ok((document, chunk))
}

fn check_readable(root: Object<'_>) -> Result<()> {
    let version = root.value["asset"]["version"].as_str();
    let version = version.ok_or_else(|| Error::new("is JSON, but not glTF"))?;
    if !version.starts_with('2') {
        return Err(Error::new(format!("is glTF {}, and only 2 is read", quoted(version))));
    }
    let mut required = root.items("extensionsRequired").filter_map(|name| name.value.as_str());
    match required.find(|name| COMPRESSIONS.contains(name)) {
        Some(name) => Err(Error::new(format!("needs {name}; export it without compression"))),
        None => Ok(()),
    }
}

/// The nodes of the default scene, each before its children, with their transforms to the world.
fn placed_nodes(root: Object<'_>) -> Result<Vec<(Object<'_>, Transform)>> {
    let mut is_reached = vec![false; root.items("nodes").count()];
    let mut waiting: Vec<_> =
        (top_nodes(root)?.into_iter().rev()).map(|node| (node, Transform::IDENTITY)).collect();
    let mut placed = Vec::new();
    while let Some((node, parent)) = waiting.pop() {
        if std::mem::replace(&mut is_reached[node.index()], true) {
            return Err(node.fault("is its own ancestor, or has two parents"));
        }
        let transform = parent.after(&Transform::of(node)?);
        for child in node.items("children").rev() {
            waiting.push((child.follow("nodes")?, transform));
        }
        placed.push((node, transform));
    }
    Ok(placed)
}

/// The default scene's nodes. Without a scene, those that have no parent.
fn top_nodes(root: Object<'_>) -> Result<Vec<Object<'_>>> {
    if root.items("scenes").next().is_some() {
        let scene = root.entry("scenes", root.optional("scene", 0)?)?;
        return scene.items("nodes").map(|node| node.follow("nodes")).collect();
    }
    let mut is_top = vec![true; root.items("nodes").count()];
    for child in root.items("nodes").flat_map(|node| node.items("children")) {
        is_top[child.follow("nodes")?.index()] = false;
    }
    (0..is_top.len()).filter(|&node| is_top[node]).map(|node| root.entry("nodes", node)).collect()
}

struct Scene<'a> {
    data: Data<'a>,
    draft: Draft,
    is_deformed: bool,
}

impl Scene<'_> {
    fn add_node(&mut self, node: Object<'_>, transform: &Transform) -> Result<()> {
        let Some(mesh) = node.get("mesh") else { return Ok(()) };
        let mesh = mesh.follow("meshes")?;
        self.is_deformed |= node.get("skin").is_some();
        let instances = ["extensions", "EXT_mesh_gpu_instancing", "attributes"];
        match instances.into_iter().try_fold(node, Object::get) {
            Some(attributes) => {
                let transforms = self.instances(attributes, transform)?;
                self.add_mesh(mesh, &transforms)
            }
            None => self.add_mesh(mesh, &[*transform]),
        }
    }

    /// The transform of each copy that a node makes of its mesh.
    fn instances(&mut self, attributes: Object<'_>, node: &Transform) -> Result<Vec<Transform>> {
        let moves = self.attribute::<3>(attributes, "TRANSLATION")?;
        let turns = self.attribute::<4>(attributes, "ROTATION")?;
        let scales = self.attribute::<3>(attributes, "SCALE")?;
        let instance = |n: usize| {
            node.after(&Transform::from_parts(
                *moves.get(n).unwrap_or(&[0.0; 3]),
                *turns.get(n).unwrap_or(&[0.0, 0.0, 0.0, 1.0]),
                *scales.get(n).unwrap_or(&[1.0; 3]),
            ))
        };
        Ok((0..moves.len().max(turns.len()).max(scales.len())).map(instance).collect())
    }

    /// An attribute's values, or none if it is absent.
    fn attribute<const N: usize>(&mut self, owner: Object<'_>, key: &str) -> Result<Vec<[f64; N]>> {
        let Some(reference) = owner.get(key) else { return Ok(Vec::new()) };
        let elements = self.data.read(reference)?;
        let values = elements.leading().map(Iterator::collect);
        values.ok_or_else(|| owner.fault(format!("{key} must have {N} numbers to an element")))
    }

    fn add_mesh(&mut self, mesh: Object<'_>, transforms: &[Transform]) -> Result<()> {
        for primitive in mesh.items("primitives") {
            self.is_deformed |= primitive.get("targets").is_some();
            let part = self.part(primitive)?;
            self.draft.expect(part.positions.len(), part.triangles.len(), transforms.len())?;
            for transform in transforms {
                part.add_to(&mut self.draft, transform).map_err(|error| mesh.fault(error))?;
            }
        }
        Ok(())
    }

    fn part<'d>(&mut self, primitive: Object<'d>) -> Result<Part<'d>> {
        let attributes = primitive.get("attributes");
        let attributes = attributes.ok_or_else(|| primitive.fault("has no attributes"))?;
        let positions = self.attribute(attributes, "POSITION")?;
        let mut properties = Vec::new();
        for name in attributes.value.as_object().into_iter().flat_map(|map| map.keys()) {
            if let Some(reference) = attributes.get(name).filter(|_| name.starts_with('_'))
                && reference.follow("accessors")?.text("type") == Some("SCALAR")
            {
                properties.push((&name[..], self.data.read(reference)?));
            }
        }
        let part = Part {
            triangles: self.triangles(primitive, positions.len())?,
            normals: self.attribute(attributes, "NORMAL")?,
            colors: self.attribute(attributes, "COLOR_0")?,
            uvs: self.attribute(attributes, "TEXCOORD_0")?,
            positions,
            properties,
        };
        let lengths = [part.normals.len(), part.colors.len(), part.uvs.len()];
        let mut lengths = lengths.into_iter().chain(part.properties.iter().map(|p| p.1.len()));
        match lengths.find(|&length| length != 0 && length != part.positions.len()) {
            Some(_) => Err(primitive.fault("its attributes differ in their counts")),
            None => Ok(part),
        }
    }

    /// The triangles of a list, a strip or a fan. Points and lines have none.
    fn triangles(&mut self, primitive: Object<'_>, vertices: usize) -> Result<Vec<[u32; 3]>> {
        let indices: Vec<u32> = match primitive.get("indices") {
            Some(reference) => {
                let accessor = reference.follow("accessors")?;
                let checked =
                    |&index| checked_index(index, vertices).map_err(|e| accessor.fault(e));
                self.data.read(reference)?.values.iter().map(checked).collect::<Result<_>>()?
            }
            None => (0..vertices as u32).collect(),
        };
        let steps = 2..indices.len();
        Ok(match primitive.optional("mode", 4)? {
            0..4 => Vec::new(),
            4 => match indices.as_chunks() {
                (triangles, []) => triangles.to_vec(),
                _ => return Err(primitive.fault("its count of corners is no multiple of 3")),
            },
            5 => steps.map(|n| [n - 2, n - 1 + n % 2, n - n % 2].map(|c| indices[c])).collect(),
            6 => steps.map(|n| [n - 1, n, 0].map(|c| indices[c])).collect(),
            mode => return Err(primitive.fault(format!("its mode {mode} is unknown"))),
        })
    }
}

/// A primitive, before any transform. Each list of attributes is empty or has a value a vertex.
struct Part<'a> {
    positions: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
    normals: Vec<[f64; 3]>,
    colors: Vec<[f64; 3]>,
    uvs: Vec<[f64; 2]>,
    properties: Vec<(&'a str, Elements)>,
}

impl Part<'_> {
    fn add_to(&self, draft: &mut Draft, transform: &Transform) -> Result<()> {
        let first = draft.positions.len();
        for (index, &position) in self.positions.iter().enumerate() {
            let added = draft.add_vertex(transform.place(position));
            added.map_err(|error| error.at(format!("the vertex at index {index}")))?;
        }
        for (vertex, &normal) in (first..).zip(&self.normals) {
            draft.normals.set(vertex, transform.turn_normal(normal))?;
        }
        (first..).zip(&self.colors).try_for_each(|(vertex, &c)| draft.colors.set(vertex, c))?;
        (first..).zip(&self.uvs).try_for_each(|(vertex, &uv)| draft.uvs.set(vertex, uv))?;
        for (name, elements) in &self.properties {
            draft.extend_property(name, first, &elements.values)?;
        }
        let mirrors = transform.mirrors();
        for &[a, b, c] in &self.triangles {
            let corners = if mirrors { [a, c, b] } else { [a, b, c] };
            corners.into_iter().try_for_each(|corner| draft.add_corner(first as u32 + corner))?;
            draft.end_face()?;
        }
        Ok(())
    }
}
