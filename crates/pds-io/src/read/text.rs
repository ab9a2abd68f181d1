//! Turns the bytes of a text file into a string, and parts of that string back into bytes.

use crate::error::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A decoded text, and how it was stored.
pub(crate) struct Text {
    pub(crate) string: String,
    encoding: &'static Encoding,
    has_mark: bool,
}

/// The string of [`Text::decode`].
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String> {
    Ok(Text::decode(bytes)?.string)
}

/// The encoding of text that does not state one. Windows-1252 has a character for every byte, so
/// text in any other code page still gives its numbers, and is copied unharmed.
pub(crate) fn unstated(bytes: &[u8]) -> &'static Encoding {
    if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 }
}

impl Text {
    /// Decodes UTF-8, UTF-16 with a byte-order mark, or a Windows code page.
    pub(crate) fn decode(bytes: Vec<u8>) -> Result<Self> {
        let has_mark = Encoding::for_bom(&bytes).is_some();
        let (string, encoding, is_damaged) = match String::from_utf8(bytes) {
            // A large file that needs no change is not held twice.
            Ok(string) if !has_mark => (string, UTF_8, false),
            other => {
                let bytes = other.map_or_else(|error| error.into_bytes(), String::into_bytes);
                // A byte-order mark overrides the code page.
                let (string, encoding, is_damaged) = WINDOWS_1252.decode(&bytes);
                (string.into_owned(), encoding, is_damaged)
            }
        };
        if is_damaged || string.contains('\0') {
            bail!(
                "is in no known binary format, and is not text in UTF-8, in UTF-16 with a \
                 byte-order mark, or in a Windows code page"
            );
        }
        Ok(Self { string, encoding, has_mark })
    }

    /// Stores an edited copy in the way that this text was stored.
    pub(crate) fn encode(&self, mut copy: String) -> Vec<u8> {
        copy.insert_str(0, if self.has_mark { "\u{feff}" } else { "" });
        match self.encoding {
            own if own == UTF_16LE => copy.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            own if own == UTF_16BE => copy.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            own => own.encode(&copy).0.into_owned(),
        }
    }
}

/// The bytes that `part`, which is a slice of `text`, takes in it.
pub(crate) fn span(text: &str, part: &str) -> std::ops::Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

/// Puts on `error` the line on which `part` starts, unless it has a line already.
pub(crate) fn blame(text: &str, part: &str, error: Error) -> Error {
    match error.has_line() {
        true => error,
        false => error.at_line(1 + text[..span(text, part).start].matches('\n').count()),
    }
}
