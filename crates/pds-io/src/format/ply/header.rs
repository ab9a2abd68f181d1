//! A PLY file's header: its elements and their properties.

use crate::error::{Result, quoted};
use crate::limits::{self, MAX_COLUMNS, MAX_POINTS};
use crate::read::{Scalar, Type};
use std::ops::Range;

pub(crate) fn is_ply(bytes: &[u8]) -> bool {
    line_end(bytes).is_some()
}

/// The byte that ends the first line, if that line is `ply`. Binary data may start with a line
/// feed, so that line has to fix how the others end.
fn line_end(bytes: &[u8]) -> Option<u8> {
    let rest = bytes.strip_prefix(b"ply")?;
    match rest[rest.iter().position(|&byte| byte != b' ')?..] {
        [b'\n', ..] | [b'\r', b'\n', ..] => Some(b'\n'),
        [b'\r', ..] => Some(b'\r'),
        _ => None,
    }
}

/// Refuses, from the start of a file, a header that announces more than can be read.
pub(crate) fn check_start(start: &[u8]) -> Result<()> {
    // Any other fault waits for the whole file, since the header may be longer than the start.
    let header = Header::parse(start);
    let count = header.map_or(0, |header| header.elements[header.vertices].count);
    limits::check_announced(count as u64, MAX_POINTS, "points")
}

#[derive(Debug, Default)]
pub(super) struct Header {
    pub(super) is_text: bool,
    big_endian: Option<bool>,
    /// In the order of their rows in the file.
    pub(super) elements: Vec<Element>,
    /// The place of the vertices among the elements.
    pub(super) vertices: usize,
    /// PLY has three axes, so `pds` pads fewer with zeros and says so in a comment.
    pub(super) dimension: Option<usize>,
    /// Its length in bytes, and in lines.
    pub(super) length: usize,
    pub(super) lines: usize,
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

impl Header {
    pub(super) fn parse(bytes: &[u8]) -> Result<Self> {
        let line_end = line_end(bytes).unwrap_or(b'\n');
        let mut header = Self { line_end, ..Self::default() };
        for line in bytes.split_inclusive(|&byte| byte == line_end) {
            header.lines += 1;
            header.read_line(line).map_err(|error| error.at_line(header.lines))?;
            header.length += line.len();
            if line.trim_ascii() == b"end_header" {
                let vertices = header.elements.iter().position(|element| element.name == "vertex");
                let vertices =
                    vertices.ok_or_else(|| fault!("the header has no vertex element"))?;
                return Ok(Self { vertices, ..header });
            }
        }
        Err(fault!("the header has no end_header"))
    }

    fn read_line(&mut self, bytes: &[u8]) -> Result<()> {
        let line = String::from_utf8_lossy(bytes.trim_ascii());
        let unknown = || fault!("{} is no PLY header line", quoted(&line));
        match Vec::from_iter(line.split_ascii_whitespace().take(6))[..] {
            ["comment", "dimension", count] => self.dimension = count.parse().ok(),
            ["format", format @ ("ascii" | "binary_little_endian" | "binary_big_endian"), _] => {
                (self.is_text, self.big_endian) = (format == "ascii", Some(format.contains("big")));
            }
            ["element", name, count] if self.elements.len() < MAX_COLUMNS => {
                let end = self.length + bytes.trim_ascii_end().len();
                let count_span = end - count.len()..end;
                let (name, count) = (name.into(), count.parse().map_err(|_| unknown())?);
                self.elements.push(Element { name, count, properties: Vec::new(), count_span });
            }
            ["property", ref rest @ ..] => {
                let Some(big_endian) = self.big_endian else {
                    bail!("the header's format line is missing")
                };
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
            ["format" | "element", ..] => return Err(unknown()),
            // All else is a comment. Some exporters leave that word out.
            _ => {}
        }
        Ok(())
    }
}

fn scalar(name: &str, big_endian: bool) -> Option<Scalar> {
    let (kind, size) = match name {
        "char" | "int8" => (Type::Signed, 1),
        "uchar" | "uint8" => (Type::Unsigned, 1),
        "short" | "int16" => (Type::Signed, 2),
        "ushort" | "uint16" => (Type::Unsigned, 2),
        "int" | "int32" => (Type::Signed, 4),
        "uint" | "uint32" => (Type::Unsigned, 4),
        "int64" => (Type::Signed, 8),
        "uint64" => (Type::Unsigned, 8),
        "float" | "float32" => (Type::Float, 4),
        "double" | "float64" => (Type::Float, 8),
        _ => return None,
    };
    Some(Scalar { kind, size, big_endian })
}
