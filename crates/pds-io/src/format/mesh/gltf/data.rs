//! glTF's binary data: buffers, and the typed, strided and perhaps sparse accessors into them.

use super::object::Object;
use crate::error::Result;
use crate::limits;
use crate::read::{Origin, Scalar, Type};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use std::borrow::Cow;

/// The bytes that a URI holds or names.
pub(super) fn load(uri: &str, origin: &Origin) -> Result<Vec<u8>> {
    let Some(data) = uri.strip_prefix("data:") else {
        return origin.load(&percent_encoding::percent_decode_str(uri).decode_utf8_lossy());
    };
    let (_, digits) = data.split_once(";base64,").unwrap_or(("", data));
    STANDARD_NO_PAD
        .decode(digits.trim_end_matches('='))
        .map_err(|_| fault!("its data is not in base 64"))
}

/// A document's buffers. One that cannot be loaded is an error only if it is needed.
pub(super) struct Data<'a>(Vec<Result<Cow<'a, [u8]>>>);

impl<'a> Data<'a> {
    /// `chunk` is the binary part of GLB.
    pub(super) fn new(root: Object<'_>, chunk: Option<&'a [u8]>, origin: &Origin) -> Self {
        let bytes = |buffer: Object<'_>| match buffer.text("uri") {
            Some(uri) => load(uri, origin).map(Cow::Owned),
            None => chunk.map(Cow::Borrowed).ok_or_else(|| fault!("has no uri")),
        };
        Self(root.items("buffers").map(bytes).collect())
    }

    /// The first `N` numbers of each element of the accessor that `owner` names under `key`, or no
    /// elements if it names none.
    pub(super) fn read<const N: usize>(
        &self,
        owner: Object<'_>,
        key: &str,
    ) -> Result<Vec<[f64; N]>> {
        let Some(accessor) = owner.link(key, "accessors")? else { return Ok(Vec::new()) };
        let widths = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];
        let fits =
            |&(name, width): &(&str, usize)| accessor.text("type") == Some(name) && width >= N;
        let unfit = || accessor.fault(format!("as {key}, it must have {N} numbers to an element"));
        let (_, width) = widths.into_iter().find(fits).ok_or_else(unfit)?;
        let (count, (scalar, largest)) = (accessor.size("count")?, component(accessor)?);
        let mut values = match accessor.get("bufferView") {
            Some(_) => self.gather(accessor, count, width, scalar)?,
            // No bytes vouch for the count of an accessor that starts as zeros.
            None if count <= self.0.iter().flatten().map(|b| b.len()).sum() => {
                vec![[0.0; N]; count]
            }
            None => {
                return Err(accessor.fault(format!("announces {count} elements, but has no data")));
            }
        };
        if let Some(sparse) = accessor.get("sparse") {
            let (count, indices) = (sparse.size("count")?, sparse.at("/indices"));
            let indices = self.gather(indices, count, 1, component(indices)?.0)?;
            let changes = self.gather(sparse.at("/values"), count, width, scalar)?;
            for ([index], change) in indices.into_iter().zip(changes) {
                let fault = || sparse.fault(format!("its sparse index {index} is out of range"));
                *values.get_mut(index as usize).ok_or_else(fault)? = change;
            }
        }
        if accessor.value["normalized"] == true && !scalar.is_float() {
            values.as_flattened_mut().iter_mut().for_each(|x| *x = (*x / largest).max(-1.0));
        }
        Ok(values)
    }

    /// Reads `count` elements of `width` numbers from the view that `user` names.
    fn gather<const N: usize>(
        &self,
        user: Object<'_>,
        count: usize,
        width: usize,
        scalar: Scalar,
    ) -> Result<Vec<[f64; N]>> {
        let view = user.entry("bufferViews", user.size("bufferView")?)?;
        let size = width * scalar.size;
        let stride = view.size_or("byteStride", 0)?.max(size);
        let bytes = self.view(view)?.get(user.size_or("byteOffset", 0)?..).unwrap_or_default();
        let room = bytes.len().checked_sub(size).map_or(0, |spare| spare / stride + 1);
        if count > room {
            return Err(user.fault(format!("announces {count} elements, but its view has {room}")));
        }
        limits::check_memory(count * size_of::<[f64; N]>())?;
        let element =
            |bytes: &[u8]| std::array::from_fn(|n| scalar.read(&bytes[n * scalar.size..]));
        Ok(bytes.chunks(stride).take(count).map(element).collect())
    }

    pub(super) fn view(&self, view: Object<'_>) -> Result<&[u8]> {
        let buffer = view.entry("buffers", view.size("buffer")?)?;
        let bytes = self.0[buffer.index()].as_ref().map_err(|error| buffer.fault(error))?;
        let (start, length) = (view.size_or("byteOffset", 0)?, view.size("byteLength")?);
        (bytes.get(start..start.saturating_add(length)))
            .ok_or_else(|| view.fault("runs past the end of its buffer"))
    }
}

/// The type of an accessor's numbers, and the number that stands for 1 if they are normalised.
fn component(accessor: Object<'_>) -> Result<(Scalar, f64)> {
    let (kind, size, largest) = match accessor.size("componentType")? {
        5120 => (Type::Signed, 1, 127.0),
        5121 => (Type::Unsigned, 1, 255.0),
        5122 => (Type::Signed, 2, 32767.0),
        5123 => (Type::Unsigned, 2, 65535.0),
        5125 => (Type::Unsigned, 4, u32::MAX.into()),
        5126 => (Type::Float, 4, 1.0),
        _ => return Err(accessor.fault("its componentType is unknown")),
    };
    Ok((Scalar::little(kind, size), largest))
}
