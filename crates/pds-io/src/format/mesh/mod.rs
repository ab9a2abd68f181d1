//! The formats that hold nothing but meshes, and what they share with PLY.

mod cut;
pub(crate) mod draft;
pub(crate) mod folder;
pub(crate) mod gltf;
mod lines;
mod obj;
mod off;
pub(crate) mod points;
mod stl;

use self::draft::Draft;
use self::folder::Folder;
use crate::error::Result;
use crate::notes::Notes;

/// A format of meshes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum MeshFormat {
    Obj,
    Off,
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

    /// The format of bytes that are meant as a mesh, and that may be a damaged binary file.
    pub(crate) fn guess_from_bytes(bytes: &[u8]) -> Option<Self> {
        Self::of_bytes(bytes).or(stl::may_be_binary(bytes).then_some(Self::BinaryStl))
    }

    /// The format of a text that is meant as a mesh. Its reader will say what is wrong with it.
    pub(crate) fn guess_from_text(text: &str) -> Option<Self> {
        Self::of_text(text)
            .or_else(|| text.trim_start().starts_with('{').then_some(Self::Gltf))
            .or_else(|| lines::statements(text).any(|s| s.1.starts_with("v ")).then_some(Self::Obj))
    }

    /// Reads a file of this format. A text must be in UTF-8 by now.
    pub(crate) fn parse(self, bytes: &[u8], folder: &Folder, notes: &mut Notes) -> Result<Draft> {
        let text = || String::from_utf8_lossy(bytes);
        match self {
            Self::Obj => obj::parse(&text(), notes),
            Self::Off => off::parse(&text()),
            Self::TextStl => stl::parse_text(&text()),
            Self::BinaryStl => stl::parse_binary(bytes),
            Self::Gltf => gltf::parse(bytes, folder),
        }
    }
}
