//! The base colours of glTF's materials.

use super::data::{self, Data};
use super::object::Object;
use super::primitive::base_color;
use crate::error::Result;
use crate::format::image::Pixels;
use crate::format::mesh::draft::Draft;
use crate::format::mesh::folder::Folder;
use pds_geom::{Material, Texture, Wrap};
use std::collections::HashMap;
use std::collections::hash_map::Entry;

/// A material for each of the draft's runs of faces.
pub(crate) fn materials(draft: &Draft, bytes: &[u8], folder: &Folder) -> Result<Vec<Material>> {
    if draft.colors.values.is_empty() && draft.runs.iter().all(|(_, index)| index.is_empty()) {
        return Ok(Vec::new());
    }
    let (document, chunk) = super::split(bytes)?;
    let root = Object::root(&document);
    let (data, mut images) = (Data::new(root, chunk, folder), HashMap::new());
    let mut texture = |texture: Object<'_>| {
        let unread = || texture.fault("has no PNG or JPEG image");
        let image = texture.link("source", "images")?.ok_or_else(unread)?;
        let decoded: &Texture = match images.entry(image.index()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                new.insert(decode(image, &data, folder).map_err(|e| image.fault(e))?)
            }
        };
        let sampler = texture.link("sampler", "samplers")?.unwrap_or(texture).value;
        // These are OpenGL's numbers.
        let wrap = ["wrapS", "wrapT"].map(|key| match sampler[key].as_u64() {
            Some(33071) => Wrap::Clamp,
            Some(33648) => Wrap::Mirror,
            _ => Wrap::Repeat,
        });
        Ok(Texture { wrap, is_smooth: sampler["magFilter"] != 9728, ..decoded.clone() })
    };
    let material = |(_, index): &(usize, String)| {
        let material = index.parse().map_or(Ok(root), |index| root.entry("materials", index))?;
        let (owner, [factor, key]) = base_color(material);
        let [red, green, blue, _] = owner.numbers(factor, [1.0; 4])?;
        let link = owner.get(key).map_or(Ok(None), |info| info.link("index", "textures"))?;
        Ok(Material { color: [red, green, blue], texture: link.map(&mut texture).transpose()? })
    };
    draft.runs.iter().map(material).collect()
}

fn decode(image: Object<'_>, data: &Data<'_>, folder: &Folder) -> Result<Texture> {
    let pixels = match image.text("uri") {
        Some(uri) => Pixels::decode(&data::load(uri, folder)?),
        None => Pixels::decode(data.view(image.entry("bufferViews", image.size("bufferView")?)?)?),
    };
    Ok(pixels?.texture())
}
