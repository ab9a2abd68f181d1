//! Turns the bytes of a text file into a string, whatever saved them.

use crate::error::{Error, Result};
use crate::limits;
use std::io::{self, Write};
use std::ops::Range;

/// Decodes UTF-8, UTF-16 or UTF-32, with a byte-order mark or without.
///
/// Anything else is taken for a legacy code page. Which one does not matter, as they all agree on
/// digits and separators: only a name quoted in a message can come out wrong.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String> {
    Ok(decode_reversibly(bytes)?.0)
}

/// As [`decode`], with what it takes to write parts of the text as the bytes that they were.
pub(crate) fn decode_reversibly(bytes: Vec<u8>) -> Result<(String, Encoding)> {
    let (mut text, unit, big_endian) = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => {
            (utf32(&bytes, u32::from_le_bytes)?, 4, false)
        }
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => {
            (utf32(&bytes, u32::from_be_bytes)?, 4, true)
        }
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => (utf16(&bytes, u16::from_le_bytes)?, 2, false),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => (utf16(&bytes, u16::from_be_bytes)?, 2, true),
        _ if bytes.contains(&0) => return Err(binary()),
        _ => (String::new(), 1, false),
    };
    let mut encoding = Encoding { unit, big_endian, has_mark: false, legacy: Vec::new() };
    if unit == 1 {
        text = String::from_utf8(bytes)
            .or_else(|error| legacy(error.as_bytes(), &mut encoding.legacy))?;
    }
    if text.starts_with(MARK) {
        text.remove(0);
        encoding.has_mark = true;
        encoding.legacy.iter_mut().for_each(|offset| *offset -= MARK.len());
    }
    // DOS programs end a file with Ctrl-Z.
    if text.ends_with('\x1a') {
        text.pop();
    }
    Ok((text, encoding))
}

const MARK: &str = "\u{feff}";

/// How a text was stored.
pub(crate) struct Encoding {
    /// The bytes of a code unit.
    unit: usize,
    big_endian: bool,
    has_mark: bool,
    /// Where in the text the characters are that were one byte of a legacy code page.
    legacy: Vec<usize>,
}

impl Encoding {
    /// Writes the byte-order mark, if there was one.
    pub(crate) fn begin(&self, out: &mut impl Write) -> io::Result<()> {
        self.write_new(if self.has_mark { MARK } else { "" }, out)
    }

    /// Writes a part of the decoded text as it was stored.
    pub(crate) fn write(
        &self,
        text: &str,
        part: Range<usize>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let legacy = &self.legacy[self.legacy.partition_point(|&offset| offset < part.start)..];
        let mut done = part.start;
        for &offset in legacy.iter().take_while(|&&offset| offset < part.end) {
            out.write_all(&text.as_bytes()[done..offset])?;
            out.write_all(&[text[offset..].chars().next().unwrap_or_default() as u8])?;
            // All of Latin-1 beyond ASCII takes two bytes in UTF-8.
            done = offset + 2;
        }
        self.write_new(&text[done..part.end], out)
    }

    /// Writes text that has no character of a legacy code page.
    pub(crate) fn write_new(&self, text: &str, out: &mut impl Write) -> io::Result<()> {
        let mut write_unit = |unit: u32| match self.big_endian {
            true => out.write_all(&unit.to_be_bytes()[4 - self.unit..]),
            false => out.write_all(&unit.to_le_bytes()[..self.unit]),
        };
        match self.unit {
            4 => text.chars().try_for_each(|character| write_unit(character.into())),
            2 => text.encode_utf16().try_for_each(|unit| write_unit(unit.into())),
            _ => out.write_all(text.as_bytes()),
        }
    }
}

/// Where `part` starts in `text`, if it is a slice of it.
pub(crate) fn offset(text: &str, part: &str) -> Option<usize> {
    part.as_ptr().addr().checked_sub(text.as_ptr().addr()).filter(|&offset| offset < text.len())
}

/// The line and the column of an offset, from 1.
pub(crate) fn place(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    let ends = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    (1 + ends, 1 + before.rsplit(['\n', '\r']).next().unwrap_or_default().chars().count())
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

/// Keeps what is valid UTF-8, reads every other byte as Latin-1, and records the `offsets` of those.
fn legacy(bytes: &[u8], offsets: &mut Vec<usize>) -> Result<String> {
    let mut length = 0;
    for chunk in bytes.utf8_chunks() {
        length += chunk.valid().len();
        for _ in chunk.invalid() {
            limits::push(offsets, length)?;
            length += 2;
        }
    }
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
