//! The base colours of glTF's materials.

use super::data::{self, Data};
use super::primitive::base_color;
use super::{Decode, Object};
use crate::error::Result;
use crate::read::Origin;
use pds_geom::{Material, Texture, Wrap};
use std::collections::HashMap;
use std::collections::hash_map::Entry;

/// The material of each of the `runs` of faces, which come with their first triangle.
pub(super) fn materials(
    runs: &[(usize, Object<'_>)],
    data: &Data<'_>,
    origin: &Origin,
    decode: Decode,
) -> Result<Vec<(usize, Material)>> {
    let load = |image: Object<'_>| match image.text("uri") {
        Some(uri) => decode(&data::load(uri, origin)?),
        None => decode(data.view(image.entry("bufferViews", image.size("bufferView")?)?)?),
    };
    let mut images = HashMap::new();
    let mut texture = |texture: Object<'_>| {
        let unread = || texture.fault("has no PNG or JPEG image");
        let image = texture.link("source", "images")?.ok_or_else(unread)?;
        let decoded: &Texture = match images.entry(image.index()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(load(image).map_err(|e| image.fault(e))?),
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
    let material = |&(first, material): &(usize, Object<'_>)| {
        let (owner, [factor, key]) = base_color(material);
        let [red, green, blue, _] = owner.numbers(factor, [1.0; 4])?;
        let link = owner.get(key).map_or(Ok(None), |info| info.link("index", "textures"))?;
        let texture = link.map(&mut texture).transpose()?;
        Ok((first, Material { color: [red, green, blue], texture }))
    };
    runs.iter().map(material).collect()
}
