//! One part of a glTF mesh: its triangles and attributes, with morph targets and a skin applied.

use super::data::Data;
use super::object::Object;
use crate::error::Result;
use crate::format::mesh::draft::{Draft, checked_index, put};
use glam::{DAffine3, DMat3, DVec3};
use pds_geom::Material;

pub(super) struct Primitive<'a> {
    pub(super) object: Object<'a>,
    pub(super) data: &'a Data<'a>,
    /// The weight of each morph target.
    pub(super) weights: &'a [f64],
}

impl Primitive<'_> {
    /// Adds a copy for each of the `instances`. If there are `joints`, they alone place the vertices.
    pub(super) fn add_to(
        &self,
        draft: &mut Draft,
        instances: &[DAffine3],
        joints: &[DAffine3],
    ) -> Result<()> {
        let count = self.object.at("/attributes").link("POSITION", "accessors")?;
        let Some(count) = count.map(|accessor| accessor.size("count")).transpose()? else {
            return Ok(());
        };
        let (positions, normals) =
            (self.attribute("POSITION", count)?, self.attribute("NORMAL", count)?);
        let (colors, uvs) = (self.attribute("COLOR_0", count)?, self.uvs(count)?);
        let (triangles, skin) = (self.triangles(count)?, self.skin(joints, count)?);
        let mut properties = Vec::new();
        let attributes = self.object.at("/attributes");
        for name in attributes.value.as_object().into_iter().flat_map(|map| map.keys()) {
            let is_scalar = |accessor: Object<'_>| accessor.text("type") == Some("SCALAR");
            if name.starts_with('_') && attributes.link(name, "accessors")?.is_some_and(is_scalar) {
                properties.push((name, self.attribute::<1>(name, count)?));
            }
        }
        draft.expect(count, triangles.len(), instances.len())?;
        for instance in instances {
            let (first, transform) =
                (draft.positions.len(), |n: usize| skin.get(n).unwrap_or(instance));
            for (n, &position) in positions.iter().enumerate() {
                draft.add_vertex(transform(n).transform_point3(position.into()).into())?;
            }
            for (n, &normal) in normals.iter().enumerate() {
                draft.normals.set(first + n, turn_normal(&transform(n).matrix3, normal))?;
            }
            for (vertex, color) in (first..).zip(&colors) {
                draft.colors.set(vertex, color.map(Material::to_srgb))?;
            }
            (first..).zip(&uvs).try_for_each(|(v, &uv)| draft.uvs.set(v, uv))?;
            for (name, values) in &properties {
                let list = draft.properties.entry((*name).clone()).or_default();
                (first..)
                    .zip(values)
                    .try_for_each(|(v, &[value])| put(list, v, value, f64::NAN))?;
            }
            let mirrors = transform(0).matrix3.determinant() < 0.0;
            for &[a, b, c] in &triangles {
                draft.add_face(
                    &if mirrors { [a, c, b] } else { [a, b, c] }.map(|v| first as u32 + v),
                )?;
            }
        }
        Ok(())
    }

    /// An attribute's value at each of `count` vertices after morphing, or none if it is absent.
    fn attribute<const N: usize>(&self, name: &str, count: usize) -> Result<Vec<[f64; N]>> {
        let mut values = self.data.read::<N>(self.object.at("/attributes"), name)?;
        if !values.is_empty() && values.len() != count {
            return Err(self.object.fault("its attributes differ in their counts"));
        }
        for (target, weight) in
            self.object.items("targets").zip(self.weights).filter(|t| *t.1 != 0.0)
        {
            let changes = self.data.read::<N>(target, name)?;
            let pairs = values.as_flattened_mut().iter_mut().zip(changes.as_flattened());
            pairs.for_each(|(value, change)| *value += weight * change);
        }
        Ok(values)
    }

    /// The coordinates at which the material's base colour is looked up in its texture.
    fn uvs(&self, count: usize) -> Result<Vec<[f64; 2]>> {
        let material = self.object.link("material", "materials")?.unwrap_or(self.object);
        let (owner, [_, key]) = base_color(material);
        let texture = owner.get(key).unwrap_or(owner);
        let change = texture.at("/extensions/KHR_texture_transform");
        let set = change.size_or("texCoord", texture.size_or("texCoord", 0)?)?;
        let (offset, scale) =
            (change.numbers("offset", [0.0; 2])?, change.numbers("scale", [1.0; 2])?);
        let (sin, cos) = libm::sincos(change.value["rotation"].as_f64().unwrap_or(0.0));
        let uvs = self.attribute(&format!("TEXCOORD_{set}"), count)?.into_iter();
        let scaled = uvs.map(|[u, v]| [u * scale[0], v * scale[1]]);
        Ok(scaled
            .map(|[u, v]| [offset[0] + cos * u + sin * v, offset[1] - sin * u + cos * v])
            .collect())
    }

    /// Each vertex's transform, as the weighted mean of its joints'. Empty without a skin.
    fn skin(&self, joints: &[DAffine3], count: usize) -> Result<Vec<DAffine3>> {
        let mut sums = Vec::new();
        for set in (0..).take_while(|_| !joints.is_empty()) {
            let indices = self.attribute::<4>(&format!("JOINTS_{set}"), count)?;
            let weights = self.attribute::<4>(&format!("WEIGHTS_{set}"), count)?;
            if indices.is_empty() {
                break;
            }
            sums.resize(count, (DAffine3::ZERO, 0.0));
            let pairs = indices.as_flattened().iter().zip(weights.as_flattened()).enumerate();
            for (n, (&index, &weight)) in pairs.filter(|(_, (_, weight))| **weight != 0.0) {
                let missing = || self.object.fault(format!("its skin has no joint {index}"));
                let (joint, (sum, total)) =
                    (joints.get(index as usize).ok_or_else(missing)?, &mut sums[n / 4]);
                sum.matrix3 += joint.matrix3 * weight;
                sum.translation += joint.translation * weight;
                *total += weight;
            }
        }
        // Viewers give a vertex without weights to the first joint.
        let mean = |(sum, total): (DAffine3, f64)| match total > 0.0 {
            true => DAffine3::from_mat3_translation(sum.matrix3 / total, sum.translation / total),
            false => joints[0],
        };
        Ok(sums.into_iter().map(mean).collect())
    }

    /// The triangles of a list, a strip or a fan. Points and lines have none.
    fn triangles(&self, vertices: usize) -> Result<Vec<[u32; 3]>> {
        let checked =
            |[index]: [f64; 1]| checked_index(index, vertices).map_err(|e| self.object.fault(e));
        let listed = self.data.read(self.object, "indices")?;
        let indices: Vec<u32> = match self.object.get("indices") {
            Some(_) => listed.into_iter().map(checked).collect::<Result<_>>()?,
            None => (0..vertices as u32).collect(),
        };
        let steps = 2..indices.len();
        Ok(match self.object.size_or("mode", 4)? {
            0..4 => Vec::new(),
            4 if indices.len().is_multiple_of(3) => indices.as_chunks().0.to_vec(),
            4 => return Err(self.object.fault("its count of corners is no multiple of 3")),
            5 => steps.map(|n| [n - 2, n - 1 + n % 2, n - n % 2].map(|c| indices[c])).collect(),
            6 => steps.map(|n| [n - 1, n, 0].map(|c| indices[c])).collect(),
            mode => return Err(self.object.fault(format!("its mode {mode} is unknown"))),
        })
    }
}

/// The unit normal that a normal becomes. It stays upright on a stretched or mirrored surface.
fn turn_normal(matrix: &DMat3, normal: [f64; 3]) -> [f64; 3] {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = *matrix;
    let turned = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * DVec3::from(normal);
    (turned / turned.length().copysign(matrix.determinant())).into()
}

/// The part of a material that has its base colour, and the keys of the factor and the texture.
pub(super) fn base_color(material: Object<'_>) -> (Object<'_>, [&'static str; 2]) {
    match material.at("/extensions").get("KHR_materials_pbrSpecularGlossiness") {
        Some(older) => (older, ["diffuseFactor", "diffuseTexture"]),
        None => (material.at("/pbrMetallicRoughness"), ["baseColorFactor", "baseColorTexture"]),
    }
}
