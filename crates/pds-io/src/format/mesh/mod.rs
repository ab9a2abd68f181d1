//! The formats that hold nothing but meshes, and what they share with PLY.

mod cut;
pub(crate) mod draft;
pub(crate) mod folder;
pub(crate) mod gltf;
mod lines;
#[cfg(feature = "image")]
pub(crate) mod mtl;
mod obj;
mod off;
pub(crate) mod points;
mod stl;

use self::draft::Draft;
use self::folder::Folder;
use crate::error::{Error, Result};
use crate::format::ply::{self, header::is_ply};
use crate::notes::Notes;
use crate::read::text;

/// A format of meshes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum MeshFormat {
    Obj,
    Off,
    Ply,
    TextStl,
    BinaryStl,
    /// As JSON or as GLB.
    Gltf,
}

impl MeshFormat {
    /// The binary format that these bytes are certainly in.
    pub(crate) fn of_bytes(bytes: &[u8]) -> Option<Self> {
        (gltf::is_glb(bytes).then_some(Self::Gltf))
            .or_else(|| stl::is_binary(bytes).then_some(Self::BinaryStl))
    }

    /// The format that this text is certainly in.
    pub(crate) fn of_text(text: &str) -> Option<Self> {
        (gltf::is_gltf(text).then_some(Self::Gltf))
            .or_else(|| stl::is_text(text).then_some(Self::TextStl))
            .or_else(|| off::is_off(text).then_some(Self::Off))
            .or_else(|| obj::is_obj(text).then_some(Self::Obj))
    }

    /// The format of a file that is meant as a mesh, and its bytes with any text in UTF-8. If the
    /// file is damaged, that format's reader will say how.
    pub(crate) fn guess(bytes: Vec<u8>) -> Result<(Self, Vec<u8>)> {
        let no_mesh = || Error::new("is not a mesh in OBJ, STL, PLY, OFF, glTF or GLB");
        let others = [&b"\x89PNG"[..], b"\xff\xd8\xff", b"\x93NUMPY", b"LASF"];
        let may_be_stl = stl::may_be_binary(&bytes) && !others.iter().any(|m| bytes.starts_with(m));
        let known = is_ply(&bytes).then_some(Self::Ply).or(Self::of_bytes(&bytes));
        if let Some(format) = known.or(may_be_stl.then_some(Self::BinaryStl)) {
            return Ok((format, bytes));
        }
        let text = text::decode(bytes).map_err(|_| no_mesh())?;
        let format = (is_ply(text.as_bytes())
            .then_some(Self::Ply)
            .or_else(|| Self::of_text(&text)))
        .or_else(|| text.trim_start().starts_with('{').then_some(Self::Gltf))
        .or_else(|| lines::statements(&text).any(|s| s.1.starts_with("v ")).then_some(Self::Obj));
        Ok((format.ok_or_else(no_mesh)?, text.into_bytes()))
    }

    /// Reads a file of this format. A text must be in UTF-8 by now.
    pub(crate) fn parse(self, bytes: &[u8], folder: &Folder, notes: &mut Notes) -> Result<Draft> {
        let text = || String::from_utf8_lossy(bytes);
        match self {
            Self::Obj => obj::parse(&text(), notes),
            Self::Off => off::parse(&text()),
            Self::Ply => ply::mesh::parse(bytes),
            Self::TextStl => stl::parse_text(&text()),
            Self::BinaryStl => stl::parse_binary(bytes),
            Self::Gltf => gltf::parse(bytes, folder),
        }
    }
}
