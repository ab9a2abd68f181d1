//! A source as a mesh, and a mesh's vertices as points.

use crate::error::{Error, Result, quoted};
use crate::format::mesh::MeshFormat;
use crate::format::mesh::draft::{Draft, Properties};
use crate::format::mesh::folder::Folder;
use crate::format::ply;
use crate::notes::Notes;
use crate::read::text;
use pds_geom::Mesh;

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
    pub(crate) fn parse(bytes: Vec<u8>, folder: &Folder, notes: &mut Notes) -> Result<Self> {
        let draft = draft(bytes, folder, notes)?;
        let is_y_up = draft.is_y_up;
        let (mesh, properties) = draft.finish(notes)?;
        Ok(Self { mesh, is_y_up, properties })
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
            Error::new(format!("the mesh has no vertex property {}; {advice}", quoted(name)))
        })
    }
}

fn draft(bytes: Vec<u8>, folder: &Folder, notes: &mut Notes) -> Result<Draft> {
    let no_mesh = || Error::new("is not a mesh in OBJ, STL, PLY, OFF, glTF or GLB");
    if ply::header::is_ply(&bytes) {
        return ply::mesh::parse(&bytes);
    }
    let other_formats = [&b"\x89PNG"[..], b"\xff\xd8\xff", b"\x93NUMPY", b"LASF"];
    if other_formats.iter().any(|magic| bytes.starts_with(magic)) {
        return Err(no_mesh());
    }
    if let Some(format) = MeshFormat::guess_from_bytes(&bytes) {
        return format.parse(&bytes, folder, notes);
    }
    let text = text::decode(bytes).map_err(|_| no_mesh())?;
    if ply::header::is_ply(text.as_bytes()) {
        return ply::mesh::parse(text.as_bytes());
    }
    MeshFormat::guess_from_text(&text).ok_or_else(no_mesh)?.parse(text.as_bytes(), folder, notes)
}
