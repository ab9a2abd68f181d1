//! A PLY file's header: its elements and their properties.

use crate::error::{Error, Result, quoted};
use crate::limits::{self, MAX_COLUMNS, MAX_POINTS, MAX_TRIANGLES};
use crate::read::scalar::{Kind, Scalar};
use std::ops::Range;

pub(crate) fn is_ply(bytes: &[u8]) -> bool {
    first_line_end(bytes).is_some()
}

/// The byte that ends the first line, if that line is `ply`.
fn first_line_end(bytes: &[u8]) -> Option<u8> {
    let rest = bytes.strip_prefix(b"ply")?;
    match rest[rest.iter().position(|&byte| byte != b' ')?..] {
        [b'\n', ..] | [b'\r', b'\n', ..] => Some(b'\n'),
        [b'\r', ..] => Some(b'\r'),
        _ => None,
    }
}

/// Refuses, from the start of a file, a header that announces more than can be read.
pub(crate) fn check_start(start: &[u8]) -> Result<()> {
    let mut header = Header::default();
    // Any other fault waits for the whole file, since the header may be longer than the start.
    if is_ply(start) && header.read(start).is_ok() { header.check_counts() } else { Ok(()) }
}

#[derive(Debug, Default)]
pub(super) struct Header {
    pub(super) is_text: bool,
    big_endian: Option<bool>,
    /// In the order of their rows in the file.
    pub(super) elements: Vec<Element>,
    /// PLY has three axes, so `pds` pads fewer with zeros and says so in a comment.
    pub(super) dimension: Option<usize>,
    /// Its length in bytes, and in lines.
    pub(super) length: usize,
    pub(super) lines: usize,
    /// Binary data may start with a line feed, so the first line fixes how lines end.
    pub(super) line_end: u8,
}

#[derive(Debug)]
pub(super) struct Element {
    pub(super) name: String,
    pub(super) count: usize,
    pub(super) properties: Vec<Property>,
    /// The bytes of the header that spell its count.
    pub(super) count_span: Range<usize>,
}

#[derive(Debug)]
pub(super) struct Property {
    pub(super) name: String,
    pub(super) scalar: Scalar,
    /// The type of its length, if it is a list.
    pub(super) length: Option<Scalar>,
}

impl Element {
    /// The place of the first of these properties that is there, and is or is not a list.
    pub(super) fn find(&self, names: &[&str], is_list: bool) -> Option<usize> {
        self.properties.iter().position(|property| {
            property.length.is_some() == is_list
                && names.iter().any(|name| property.name.eq_ignore_ascii_case(name))
        })
    }
}

impl Header {
    /// A header that has vertices.
    pub(super) fn parse(bytes: &[u8]) -> Result<Self> {
        let mut header = Self::default();
        header.read(bytes).map_err(|error| error.at_line(header.lines))?;
        header.check_counts()?;
        Ok(header)
    }

    /// The place of the vertices among the elements.
    pub(super) fn vertex_place(&self) -> usize {
        self.elements.iter().take_while(|element| element.name != "vertex").count()
    }

    pub(super) fn vertices(&self) -> &Element {
        &self.elements[self.vertex_place()]
    }

    fn read(&mut self, bytes: &[u8]) -> Result<()> {
        self.line_end = first_line_end(bytes).unwrap_or(b'\n');
        let line_end = self.line_end;
        for line in bytes.split_inclusive(|&byte| byte == line_end) {
            self.lines += 1;
            let is_last = line.trim_ascii() == b"end_header";
            if !is_last {
                self.read_line(line)?;
            }
            self.length += line.len();
            if is_last {
                let has_vertices = self.vertex_place() < self.elements.len();
                return has_vertices
                    .then_some(())
                    .ok_or(Error::new("the header has no vertex element"));
            }
        }
        Err(Error::new("the header has no end_header"))
    }

    fn read_line(&mut self, bytes: &[u8]) -> Result<()> {
        let line = String::from_utf8_lossy(bytes.trim_ascii());
        let unknown = || Error::new(format!("{} is no PLY header line", quoted(&line)));
        let words: Vec<&str> = line.split_ascii_whitespace().take(6).collect();
        match words[..] {
            ["comment", "dimension", count] => self.dimension = count.parse().ok(),
            [] | ["ply"] | ["comment" | "obj_info", ..] => {}
            ["format", format @ ("ascii" | "binary_little_endian" | "binary_big_endian"), _] => {
                self.is_text = format == "ascii";
                self.big_endian = Some(format == "binary_big_endian");
            }
            ["element", name, count] if self.elements.len() < MAX_COLUMNS => {
                let end = self.length + bytes.trim_ascii_end().len();
                self.elements.push(Element {
                    name: name.into(),
                    count: count.parse().map_err(|_| unknown())?,
                    properties: Vec::new(),
                    count_span: end - count.len()..end,
                });
            }
            ["property", ref rest @ ..] => {
                let big_endian = (self.big_endian)
                    .ok_or_else(|| Error::new("the header's format line is missing"))?;
                let scalar = |name| scalar(name, big_endian).ok_or_else(unknown);
                let (length, kind, name) = match *rest {
                    ["list", length, kind, name] => (Some(scalar(length)?), kind, name),
                    [kind, name] => (None, kind, name),
                    _ => return Err(unknown()),
                };
                let properties = &mut self.elements.last_mut().ok_or_else(unknown)?.properties;
                if properties.len() == MAX_COLUMNS {
                    return Err(limits::exceeded(MAX_COLUMNS, "columns"));
                }
                properties.push(Property { name: name.into(), scalar: scalar(kind)?, length });
            }
            // Some exporters leave the word `comment` out, in whatever encoding they have.
            _ if str::from_utf8(bytes).is_err() => {}
            _ => return Err(unknown()),
        }
        Ok(())
    }

    fn check_counts(&self) -> Result<()> {
        for element in &self.elements {
            match &element.name[..] {
                "vertex" => limits::check_announced(element.count as u64, MAX_POINTS, "points")?,
                "face" => limits::check_announced(element.count as u64, MAX_TRIANGLES, "faces")?,
                _ => {}
            }
        }
        Ok(())
    }
}

fn scalar(name: &str, big_endian: bool) -> Option<Scalar> {
    let (kind, size) = match name {
        "char" | "int8" => (Kind::Signed, 1),
        "uchar" | "uint8" => (Kind::Unsigned, 1),
        "short" | "int16" => (Kind::Signed, 2),
        "ushort" | "uint16" => (Kind::Unsigned, 2),
        "int" | "int32" => (Kind::Signed, 4),
        "uint" | "uint32" => (Kind::Unsigned, 4),
        "int64" => (Kind::Signed, 8),
        "uint64" => (Kind::Unsigned, 8),
        "float" | "float32" => (Kind::Float, 4),
        "double" | "float64" => (Kind::Float, 8),
        _ => return None,
    };
    Scalar::new(kind, size, big_endian)
}
