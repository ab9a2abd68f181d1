//! The materials of OBJ, which lie in MTL files beside it.

use super::draft::Draft;
use super::folder::Folder;
use super::lines::{numbers, statements, words};
use crate::error::{Error, Result, quoted};
use crate::format::image::Pixels;
use pds_geom::{Material, Texture, Wrap};
use std::collections::HashMap;

/// A material for each of the draft's runs of faces. A texture takes the place of the colour `Kd`,
/// and so do the colours of vertices.
pub(crate) fn materials(draft: &Draft, folder: &Folder) -> Result<Vec<Material>> {
    let (mut settings, is_colored) = (HashMap::new(), !draft.colors.values.is_empty());
    for name in &draft.libraries {
        let bytes = match folder.load(name) {
            // Scanners name a library that they never write.
            Err(_) if is_colored => return Ok(Vec::new()),
            other => other?,
        };
        let (text, mut material) = (String::from_utf8_lossy(&bytes), String::new());
        for (_, line) in statements(text.trim_start_matches('\u{feff}')) {
            let words = Vec::from_iter(words(line));
            let (keyword, rest) = (words[0].to_ascii_lowercase(), words[1..].join(" "));
            if keyword == "newmtl" {
                material.clone_from(&rest);
            }
            settings.insert((material.clone(), keyword), rest);
        }
    }
    let mut textures = HashMap::new();
    let material = |(_, name): &(usize, String)| {
        let setting = |keyword: &str| settings.get(&(name.clone(), keyword.to_owned()));
        let in_material = |error: Error| error.at(format!("the material {}", quoted(name)));
        let mut material = Material { color: [1.0; 3], texture: None };
        if let Some(map) = setting("map_kd") {
            if !textures.contains_key(map) {
                textures.insert(map, texture(map, folder).map_err(in_material)?);
            }
            material.texture = textures.get(map).cloned();
        } else if let Some(color) = setting("kd").filter(|_| !is_colored) {
            // One number is a grey.
            let color = numbers(&Vec::from_iter(words(color)).repeat(3)).map_err(in_material)?;
            material.color = color.map(Material::to_linear);
        }
        Ok(material)
    };
    draft.runs.iter().filter(|_| !settings.is_empty()).map(material).collect()
}

/// Reads what follows `map_Kd`: options such as `-s 2 2`, and then a file's name.
fn texture(map: &str, folder: &Folder) -> Result<Texture> {
    let (mut words, mut wrap) = (words(map).peekable(), Wrap::Repeat);
    let (mut scale, mut offset) = ([1.0; 2], [0.0; 2]);
    while let Some(option) = words.next_if(|word| word.starts_with('-')) {
        let is_value = |word: &&str| matches!(*word, "on" | "off") || word.parse::<f64>().is_ok();
        let values = Vec::from_iter(std::iter::from_fn(|| words.next_if(is_value)));
        match option {
            "-s" => scale = numbers(&[&values[..], &["1"]].concat())?,
            "-o" => offset = numbers(&[&values[..], &["0"]].concat())?,
            "-clamp" if values == ["on"] => wrap = Wrap::Clamp,
            _ => {}
        }
    }
    let name = Vec::from_iter(words).join(" ");
    let image = Pixels::decode(&folder.load(&name)?).map_err(|error| error.at(quoted(&name)))?;
    // OBJ's v runs upwards, and an image's rows downwards.
    let transform = [[scale[0], offset[0]], [-scale[1], 1.0 - offset[1]]];
    Ok(Texture { transform, wrap: [wrap; 2], ..image.texture() })
}
