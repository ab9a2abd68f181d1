//! The materials of OBJ, which lie in MTL files beside it.

use super::Decode;
use super::lines::{numbers, statements, words};
use crate::error::{Error, Result, quoted};
use crate::read::Origin;
use pds_geom::{Material, Texture, Wrap};
use std::collections::HashMap;

/// The material of each of the `runs` of faces, which name theirs. A texture takes the place of the
/// colour `Kd`, and so do the colours of vertices, if the mesh `is_colored`.
pub(super) fn materials(
    libraries: &[String],
    runs: &[(usize, String)],
    is_colored: bool,
    origin: &Origin,
    decode: Decode,
) -> Result<Vec<(usize, Material)>> {
    let mut settings = HashMap::new();
    for name in libraries {
        let bytes = match origin.load(name) {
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
    let material = |(first, name): &(usize, String)| {
        let setting = |keyword: &str| settings.get(&(name.clone(), keyword.to_owned()));
        let in_material = |error: Error| error.at(format!("the material {}", quoted(name)));
        let mut material = Material { color: [1.0; 3], texture: None };
        if let Some(map) = setting("map_kd") {
            if !textures.contains_key(map) {
                textures.insert(map, texture(map, origin, decode).map_err(in_material)?);
            }
            material.texture = textures.get(map).cloned();
        } else if let Some(color) = setting("kd").filter(|_| !is_colored) {
            // One number is a grey.
            let color = numbers(&Vec::from_iter(words(color)).repeat(3)).map_err(in_material)?;
            material.color = color.map(Material::to_linear);
        }
        Ok((*first, material))
    };
    runs.iter().filter(|_| !settings.is_empty()).map(material).collect()
}

/// Reads what follows `map_Kd`: options such as `-s 2 2`, and then a file's name.
fn texture(map: &str, origin: &Origin, decode: Decode) -> Result<Texture> {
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
    let image = decode(&origin.load(&name)?).map_err(|error| error.at(quoted(&name)))?;
    // OBJ's v runs upwards, and an image's rows downwards.
    let transform = [[scale[0], offset[0]], [-scale[1], 1.0 - offset[1]]];
    Ok(Texture { transform, wrap: [wrap; 2], ..image })
}
