//! glTF's accessors: typed, strided and perhaps sparse views of its buffers.

use super::buffers;
use super::object::Object;
use crate::error::Result;
use crate::format::mesh::folder::Folder;
use crate::limits;
use crate::read::scalar::{Kind, Scalar};
use std::borrow::Cow;

/// A document's buffers, each loaded when it is first needed.
pub(super) struct Data<'a> {
    chunk: Option<&'a [u8]>,
    folder: &'a Folder,
    loaded: Vec<Option<Cow<'a, [u8]>>>,
    /// The bytes of the file itself and of all that was loaded.
    size: usize,
}

/// An accessor's numbers, one element after another.
pub(super) struct Elements {
    pub(super) width: usize,
    pub(super) values: Vec<f64>,
}

impl Elements {
    pub(super) fn len(&self) -> usize {
        self.values.len() / self.width
    }

    /// The first `N` numbers of each element, or `None` if they have fewer.
    pub(super) fn leading<const N: usize>(&self) -> Option<impl Iterator<Item = [f64; N]>> {
        let elements = self.values.chunks_exact(self.width);
        (self.width >= N).then(|| elements.map(|element| std::array::from_fn(|n| element[n])))
    }
}

impl<'a> Data<'a> {
    pub(super) fn new(size: usize, chunk: Option<&'a [u8]>, folder: &'a Folder) -> Self {
        Self { chunk, folder, loaded: Vec::new(), size }
    }

    /// Reads the accessor whose index `reference` is.
    pub(super) fn read(&mut self, reference: Object<'_>) -> Result<Elements> {
        let accessor = reference.follow("accessors")?;
        let width = match accessor.text("type") {
            Some("SCALAR") => 1,
            Some("VEC2") => 2,
            Some("VEC3") => 3,
            Some("VEC4") => 4,
            _ => return Err(accessor.fault("its type must be SCALAR, VEC2, VEC3 or VEC4")),
        };
        let (count, (scalar, largest)) = (accessor.required("count")?, component(accessor)?);
        let mut values = match accessor.get("bufferView") {
            Some(_) => self.gather(accessor, count, width, scalar)?,
            None => self.zeros(accessor, count, width)?,
        };
        if let Some(sparse) = accessor.get("sparse") {
            self.overwrite(&mut values, sparse, width, scalar)?;
        }
        if accessor.value["normalized"] == true
            && let Some(largest) = largest
        {
            values.iter_mut().for_each(|value| *value = (*value / largest).max(-1.0));
        }
        Ok(Elements { width, values })
    }

    /// What an accessor without a view starts from. No bytes vouch for its count.
    fn zeros(&self, accessor: Object<'_>, count: usize, width: usize) -> Result<Vec<f64>> {
        if count > self.size {
            return Err(accessor.fault(format!("announces {count} elements, but has no data")));
        }
        let mut values = Vec::new();
        limits::reserve(&mut values, count.saturating_mul(width))?;
        values.resize(count * width, 0.0);
        Ok(values)
    }

    fn overwrite(
        &mut self,
        values: &mut [f64],
        sparse: Object<'_>,
        width: usize,
        scalar: Scalar,
    ) -> Result<()> {
        let count = sparse.required("count")?;
        let part = |key| sparse.get(key).ok_or_else(|| sparse.fault(format!("has no {key}")));
        let indices = self.gather(part("indices")?, count, 1, component(part("indices")?)?.0)?;
        let changes = self.gather(part("values")?, count, width, scalar)?;
        for (index, change) in indices.into_iter().zip(changes.chunks_exact(width)) {
            let element = values.chunks_exact_mut(width).nth(index as usize);
            let fault = || sparse.fault(format!("its sparse index {index} is out of range"));
            element.ok_or_else(fault)?.copy_from_slice(change);
        }
        Ok(())
    }

    /// Reads `count` elements from the view that `user` names.
    fn gather(
        &mut self,
        user: Object<'_>,
        count: usize,
        width: usize,
        scalar: Scalar,
    ) -> Result<Vec<f64>> {
        let view = user.entry("bufferViews", user.required("bufferView")?)?;
        let size = width * scalar.size;
        let stride = view.optional("byteStride", 0)?.max(size);
        let bytes = self.view(view)?.get(user.optional("byteOffset", 0)?..).unwrap_or_default();
        let room = bytes.len().checked_sub(size).map_or(0, |spare| spare / stride + 1);
        if count > room {
            return Err(user.fault(format!("announces {count} elements, but its view has {room}")));
        }
        let mut values = Vec::new();
        limits::reserve(&mut values, count * width)?;
        for element in bytes.chunks(stride).take(count) {
            values.extend(element[..size].chunks_exact(scalar.size).map(|one| scalar.read(one)));
        }
        Ok(values)
    }

    fn view(&mut self, view: Object<'_>) -> Result<&[u8]> {
        let buffer = view.entry("buffers", view.required("buffer")?)?;
        self.loaded.resize(self.loaded.len().max(buffer.index() + 1), None);
        let bytes = match &mut self.loaded[buffer.index()] {
            Some(bytes) => bytes,
            empty => {
                let bytes = buffers::load(buffer, self.chunk, self.folder)?;
                self.size += bytes.len();
                empty.insert(bytes)
            }
        };
        let (start, length) = (view.optional("byteOffset", 0)?, view.required("byteLength")?);
        (bytes.get(start..start.saturating_add(length)))
            .ok_or_else(|| view.fault("runs past the end of its buffer"))
    }
}

/// The type of an accessor's numbers, and for an integer its largest value.
fn component(accessor: Object<'_>) -> Result<(Scalar, Option<f64>)> {
    let (kind, size, largest) = match accessor.required("componentType")? {
        5120 => (Kind::Signed, 1, Some(127.0)),
        5121 => (Kind::Unsigned, 1, Some(255.0)),
        5122 => (Kind::Signed, 2, Some(32767.0)),
        5123 => (Kind::Unsigned, 2, Some(65535.0)),
        5125 => (Kind::Unsigned, 4, Some(u32::MAX.into())),
        5126 => (Kind::Float, 4, None),
        _ => (Kind::Float, 0, None),
    };
    let scalar = Scalar::new(kind, size, false);
    Ok((scalar.ok_or_else(|| accessor.fault("its componentType is unknown"))?, largest))
}
