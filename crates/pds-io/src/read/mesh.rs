//! A source as a mesh, and a mesh's vertices as points.

use crate::error::{Error, Result, quoted};
use crate::format::mesh::MeshFormat;
use crate::format::mesh::draft::{Draft, Properties};
use crate::format::mesh::folder::Folder;
use crate::notes::Notes;
use pds_geom::{Material, Mesh};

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

/// Finds the material of each run of a draft's faces, given the file's format and its bytes.
pub(crate) type Materials = fn(MeshFormat, &Draft, &[u8], &Folder) -> Result<Vec<Material>>;

#[cfg(feature = "image")]
pub(crate) const MATERIALS: Materials = |format, draft, bytes, folder| match format {
    MeshFormat::Gltf => crate::format::mesh::gltf::materials::materials(draft, bytes, folder),
    _ => crate::format::mesh::mtl::materials(draft, folder),
};

impl MeshFile {
    pub(crate) fn parse(
        bytes: Vec<u8>,
        folder: &Folder,
        materials: Materials,
        notes: &mut Notes,
    ) -> Result<Self> {
        let (format, bytes) = MeshFormat::guess(bytes)?;
        let draft = format.parse(&bytes, folder, notes)?;
        let firsts = draft.runs.iter().map(|&(first, _)| first);
        let (materials, is_y_up) =
            (firsts.zip(materials(format, &draft, &bytes, folder)?).collect(), draft.is_y_up);
        drop(bytes);
        let (mesh, properties) = draft.finish(notes)?;
        Ok(Self {
            mesh: mesh.with_materials(materials).with_v_down(format == MeshFormat::Gltf),
            is_y_up,
            properties,
        })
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
