//! A glTF file's binary data: in a GLB's chunk, in base 64, or in files beside it.

use super::object::Object;
use crate::error::{Error, Result};
use crate::format::mesh::folder::Folder;
use crate::limits;
use std::borrow::Cow;

pub(super) const GLB_MAGIC: &[u8] = b"glTF";

/// A GLB's JSON and its binary chunk.
pub(super) fn split_glb(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    let cut_short = || Error::new("is cut short: a GLB chunk runs past the end of the file");
    let word = |bytes: &[u8], at: usize| {
        let word = bytes.get(at..).and_then(<[u8]>::first_chunk).ok_or_else(cut_short)?;
        Ok::<_, Error>(u32::from_le_bytes(*word) as usize)
    };
    let version = word(bytes, 4)?;
    if version != 2 {
        return Err(Error::new(format!("is GLB of version {version}, and only 2 is read")));
    }
    let length = word(bytes, 8)?;
    let mut rest = bytes.get(12..length).ok_or_else(|| {
        let found = bytes.len();
        Error::new(format!("is cut short: its header announces {length} bytes, but it has {found}"))
    })?;
    let (mut json, mut binary) = (None, None);
    while !rest.is_empty() {
        let (head, body) = rest.split_at_checked(8).ok_or_else(cut_short)?;
        let chunk;
        (chunk, rest) = body.split_at_checked(word(head, 0)?).ok_or_else(cut_short)?;
        match &head[4..] {
            b"JSON" => json = json.or(Some(chunk)),
            b"BIN\0" => binary = binary.or(Some(chunk)),
            _ => {}
        }
    }
    Ok((json.ok_or_else(|| Error::new("is GLB without a JSON chunk"))?, binary))
}

/// The bytes of one entry of `buffers`.
pub(super) fn load<'a>(
    buffer: Object<'_>,
    chunk: Option<&'a [u8]>,
    folder: &Folder,
) -> Result<Cow<'a, [u8]>> {
    let length = buffer.required("byteLength")?;
    let bytes = match buffer.text("uri").map(|uri| (uri, uri.strip_prefix("data:"))) {
        None => chunk.map(Cow::Borrowed).ok_or_else(|| Error::new("has no uri")),
        Some((_, Some(data))) => base64(data).map(Cow::Owned),
        Some((uri, None)) => folder.load(&unescape(uri), length).map(Cow::Owned),
    };
    match bytes.map_err(|error| buffer.fault(error))? {
        bytes if bytes.len() < length => Err(buffer
            .fault(format!("is cut short: it announces {length} bytes, but has {}", bytes.len()))),
        bytes => Ok(bytes),
    }
}

fn base64(data: &str) -> Result<Vec<u8>> {
    let fault = || Error::new("its data is not in base 64");
    let (_, digits) = data.split_once(";base64,").ok_or_else(fault)?;
    let mut bytes = Vec::new();
    limits::reserve(&mut bytes, digits.len() / 4 * 3 + 2)?;
    let (mut bits, mut count) = (0_u32, 0);
    for digit in digits.trim_end_matches('=').bytes() {
        let value = match digit {
            b'A'..=b'Z' => digit - b'A',
            b'a'..=b'z' => digit - b'a' + 26,
            b'0'..=b'9' => digit - b'0' + 52,
            b'+' | b'-' => 62,
            b'/' | b'_' => 63,
            _ => return Err(fault()),
        };
        (bits, count) = (bits << 6 | u32::from(value), count + 6);
        if count >= 8 {
            count -= 8;
            bytes.push((bits >> count) as u8);
        }
    }
    Ok(bytes)
}

/// Turns `%20` and its like into the characters they stand for.
pub(super) fn unescape(uri: &str) -> String {
    let mut parts = uri.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(part[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
