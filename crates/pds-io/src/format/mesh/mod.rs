//! The formats that hold nothing but meshes, and what they share with PLY.

mod cut;
pub(crate) mod draft;
mod gltf;
mod lines;
mod mtl;
mod obj;
mod off;
pub(crate) mod points;
mod stl;

use self::draft::{Draft, Properties};
use super::ply::{self, header::is_ply};
use crate::Notes;
use crate::error::{Result, quoted};
use crate::read::{Origin, Signature, text};
use pds_geom::{Mesh, Texture};

/// Decodes the image of a texture. A reader that is not given one leaves materials out.
pub(crate) type Decode = fn(&[u8]) -> Result<Texture>;

/// The mesh of a file, with the named numbers that its vertices have.
#[derive(Debug, Clone)]
pub struct MeshFile {
    /// The faces, cut into triangles, in the file's order. The vertices are the file's, followed by
    /// copies of those whose corners differ in their normal, colour or texture coordinate.
    pub mesh: Mesh,
    /// Whether its format has y pointing up by custom, as OBJ and glTF have.
    pub is_y_up: bool,
    properties: Properties,
}

impl MeshFile {
    pub(crate) fn parse(
        bytes: Vec<u8>,
        origin: &Origin,
        decode: Option<Decode>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let (format, bytes) = MeshFormat::guess(bytes)?;
        let draft = format.parse(&bytes, origin, decode, notes)?;
        drop(bytes);
        let (mesh, properties) = draft.finish(notes)?;
        let is_y_up = matches!(format, MeshFormat::Obj | MeshFormat::Gltf);
        Ok(Self { mesh: mesh.with_v_down(format == MeshFormat::Gltf), is_y_up, properties })
    }

    /// A vertex property of PLY, or a scalar attribute of glTF such as `_RADIUS`, with a value for
    /// each vertex of the mesh. Letter case and glTF's underscore need not match.
    pub fn property(&self, name: &str) -> Result<&[f64]> {
        let is_like = |known: &str| known.trim_start_matches('_').eq_ignore_ascii_case(name);
        let like = || self.properties.iter().find(|(known, _)| is_like(known)).map(|found| found.1);
        self.properties.get(name).or_else(like).map(Vec::as_slice).ok_or_else(|| {
            let known: Vec<_> = self.properties.keys().take(20).map(|name| quoted(name)).collect();
            let advice = match known.is_empty() {
                true => "it has none, and only PLY and glTF can".into(),
                false => format!("it has {}", known.join(", ")),
            };
            fault!("the mesh has no vertex property {}; {advice}", quoted(name))
        })
    }
}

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
    /// The format that these bytes are certainly in, without decoding them as text.
    pub(crate) fn of_bytes(bytes: &[u8]) -> Option<Self> {
        (is_ply(bytes).then_some(Self::Ply))
            .or_else(|| gltf::is_glb(bytes).then_some(Self::Gltf))
            .or_else(|| stl::is_binary(bytes).then_some(Self::BinaryStl))
    }

    /// The format that this text is certainly in.
    pub(crate) fn of_text(text: &str) -> Option<Self> {
        (is_ply(text.as_bytes()).then_some(Self::Ply))
            .or_else(|| gltf::is_gltf(text).then_some(Self::Gltf))
            .or_else(|| stl::is_text(text).then_some(Self::TextStl))
            .or_else(|| off::is_off(text).then_some(Self::Off))
            .or_else(|| obj::is_obj(text).then_some(Self::Obj))
    }

    /// The format of a file that is meant as a mesh, and its bytes with any text in UTF-8. If the
    /// file is damaged, that format's reader will say how.
    fn guess(bytes: Vec<u8>) -> Result<(Self, Vec<u8>)> {
        let no_mesh = || fault!("is not a mesh in OBJ, STL, PLY, OFF, glTF or GLB");
        let text = match Signature::of(&bytes) {
            Some(Signature::Mesh(format)) => return Ok((format, bytes)),
            None if stl::may_be_binary(&bytes) => return Ok((Self::BinaryStl, bytes)),
            _ => text::decode(bytes).map_err(|_| no_mesh())?,
        };
        let format = Self::of_text(&text)
            .or_else(|| text.trim_start().starts_with('{').then_some(Self::Gltf))
            .or_else(|| {
                lines::statements(&text).any(|s| s.1.starts_with("v ")).then_some(Self::Obj)
            });
        Ok((format.ok_or_else(no_mesh)?, text.into_bytes()))
    }

    /// Reads a file of this format. A text must be in UTF-8 by now.
    pub(crate) fn parse(
        self,
        bytes: &[u8],
        origin: &Origin,
        decode: Option<Decode>,
        notes: &mut Notes,
    ) -> Result<Draft> {
        let text = || String::from_utf8_lossy(bytes);
        match self {
            Self::Obj => obj::parse(&text(), origin, decode, notes),
            Self::Off => off::parse(&text()),
            Self::Ply => ply::mesh::parse(bytes),
            Self::TextStl => stl::parse_text(&text()),
            Self::BinaryStl => stl::parse_binary(bytes),
            Self::Gltf => gltf::parse(bytes, origin, decode),
        }
    }
}
