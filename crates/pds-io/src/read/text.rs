//! Turns the bytes of a text file into a string, whatever saved them.

use crate::error::{Error, Result};
use crate::limits;

/// Decodes UTF-8, UTF-16 or UTF-32, with a byte-order mark or without.
///
/// Anything else is taken for a legacy code page. Which one does not matter, as they all agree on
/// digits and separators: only a name quoted in a message can come out wrong.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String> {
    let mut text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => utf32(&bytes, u32::from_be_bytes)?,
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ if bytes.contains(&0) => return Err(binary()),
        _ => String::from_utf8(bytes).or_else(|error| legacy(error.as_bytes()))?,
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    // DOS programs end a file with Ctrl-Z.
    if text.ends_with('\x1a') {
        text.pop();
    }
    Ok(text)
}

/// Whether a line is a comment, or the fence of a block copied from Markdown.
pub(crate) fn is_comment(line: &str) -> bool {
    // A row that starts with a failed formula is a fault to report, not a remark to skip.
    const FAILED_FORMULAS: [&str; 9] =
        ["#N/A", "#NV", "#DIV/0!", "#VALUE!", "#WERT!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];
    match line.as_bytes() {
        [b'#', ..] => !FAILED_FORMULAS.iter().any(|code| line.starts_with(code)),
        [b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => true,
        _ => false,
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (units, []) = bytes.as_chunks() else {
        return Err(binary());
    };
    let characters = char::decode_utf16(units.iter().map(|&pair| unit(pair)));
    collect(characters.map(std::result::Result::ok))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String> {
    let (units, []) = bytes.as_chunks() else {
        return Err(binary());
    };
    collect(units.iter().map(|&four| char::from_u32(unit(four))))
}

/// Keeps what is valid UTF-8, and reads every other byte as Latin-1.
fn legacy(bytes: &[u8]) -> Result<String> {
    collect(bytes.utf8_chunks().flat_map(|chunk| {
        let rest = chunk.invalid().iter().map(|&byte| char::from(byte));
        chunk.valid().chars().chain(rest).map(Some)
    }))
}

fn collect(characters: impl Iterator<Item = Option<char>>) -> Result<String> {
    let mut bytes = Vec::new();
    for character in characters {
        let character = character.filter(|&c| c != '\0').ok_or_else(binary)?;
        limits::reserve(&mut bytes, 4)?;
        bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
    }
    String::from_utf8(bytes).map_err(|_| binary())
}

fn binary() -> Error {
    Error::new("is damaged text, or binary data that is neither .npy nor PLY")
}
