//! Where glTF's nodes put their meshes: the scene's tree, instances and the joints of skins.

use super::data::Data;
use super::object::Object;
use crate::error::Result;
use glam::{DAffine3, DMat3, DMat4, DVec3};
use std::collections::HashMap;

const NO_TURN: [f64; 4] = [0.0, 0.0, 0.0, 1.0];

/// A node with its transform to the world, and whether it and all its ancestors are visible.
pub(super) type Placed<'a> = (Object<'a>, DAffine3, bool);

/// Scales, turns by a quaternion, and then moves.
fn compose(translation: [f64; 3], [x, y, z, w]: [f64; 4], scale: [f64; 3]) -> DAffine3 {
    // A quaternion of a few digits is not quite of unit length.
    let s = 2.0 / (x * x + y * y + z * z + w * w);
    let turned = [
        [1.0 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)],
        [s * (x * y - z * w), 1.0 - s * (x * x + z * z), s * (y * z + x * w)],
        [s * (x * z + y * w), s * (y * z - x * w), 1.0 - s * (x * x + y * y)],
    ];
    let [x, y, z] = [0, 1, 2].map(|axis| DVec3::from(turned[axis]) * scale[axis]);
    DAffine3::from_mat3_translation(DMat3::from_cols(x, y, z), translation.into())
}

fn affine(matrix: &[f64; 16]) -> DAffine3 {
    DAffine3::from_mat4(DMat4::from_cols_array(matrix))
}

fn own_transform(node: Object<'_>) -> Result<DAffine3> {
    if node.get("matrix").is_some() {
        return Ok(affine(&node.numbers("matrix", [0.0; 16])?));
    }
    let (translation, scale) =
        (node.numbers("translation", [0.0; 3])?, node.numbers("scale", [1.0; 3])?);
    Ok(compose(translation, node.numbers("rotation", NO_TURN)?, scale))
}

/// The nodes of the default scene, each before its children. Without a scene, all nodes.
pub(super) fn of_scene(root: Object<'_>) -> Result<Vec<Placed<'_>>> {
    let count = root.items("nodes").count();
    let mut tops =
        (0..count).map(|node| root.entry("nodes", node).map(Some)).collect::<Result<Vec<_>>>()?;
    for node in root.items("nodes") {
        node.nodes("children")?.iter().for_each(|child| tops[child.index()] = None);
    }
    let tops = match root.items("scenes").next() {
        Some(_) => root.entry("scenes", root.size_or("scene", 0)?)?.nodes("nodes")?,
        None => tops.into_iter().flatten().collect(),
    };
    let mut waiting =
        Vec::from_iter(tops.into_iter().rev().map(|top| (top, DAffine3::IDENTITY, true)));
    let (mut placed, mut is_reached) = (Vec::new(), vec![false; count]);
    while let Some((node, parent, is_visible)) = waiting.pop() {
        if std::mem::replace(&mut is_reached[node.index()], true) {
            return Err(node.fault("is its own ancestor, or has two parents"));
        }
        let transform = parent * own_transform(node)?;
        let is_visible =
            is_visible && node.at("/extensions/KHR_node_visibility/visible").value != false;
        waiting
            .extend(node.nodes("children")?.into_iter().rev().map(|c| (c, transform, is_visible)));
        placed.push((node, transform, is_visible));
    }
    Ok(placed)
}

/// The transform of each copy that a node makes of its mesh.
pub(super) fn instances((node, world, _): Placed<'_>, data: &Data<'_>) -> Result<Vec<DAffine3>> {
    let attributes = node.at("/extensions/EXT_mesh_gpu_instancing/attributes");
    let moves = data.read(attributes, "TRANSLATION")?;
    let (turns, scales) = (data.read(attributes, "ROTATION")?, data.read(attributes, "SCALE")?);
    let instance = |n: usize| {
        let (translation, scale) =
            (moves.get(n).unwrap_or(&[0.0; 3]), scales.get(n).unwrap_or(&[1.0; 3]));
        world * compose(*translation, *turns.get(n).unwrap_or(&NO_TURN), *scale)
    };
    let count = moves.len().max(turns.len()).max(scales.len());
    Ok(if count == 0 { vec![world] } else { (0..count).map(instance).collect() })
}

/// For each joint of a skin, the transform from the mesh to the world.
pub(super) fn joints(
    skin: Object<'_>,
    worlds: &HashMap<usize, DAffine3>,
    data: &Data<'_>,
) -> Result<Vec<DAffine3>> {
    let unbound = data.read(skin, "inverseBindMatrices")?;
    let transform = |(place, joint): (usize, Object<'_>)| {
        let world =
            worlds.get(&joint.index()).ok_or_else(|| skin.fault("a joint is not in the scene"))?;
        Ok(*world * unbound.get(place).map_or(DAffine3::IDENTITY, affine))
    };
    skin.nodes("joints")?.into_iter().enumerate().map(transform).collect()
}
