//! The vertices of a PLY file, in text or in binary of either byte order.

use crate::error::{Error, Result, counted, quoted};
use crate::limits::{self, MAX_COLUMNS};
use crate::notes::Notes;
use crate::read::columns::Layout;
use crate::read::number;
use crate::read::records::Records;
use crate::read::scalar::{Kind, Scalar};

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

pub(crate) fn parse(bytes: &[u8], notes: &mut Notes) -> Result<Records> {
    let mut lines = Lines { rest: bytes, number: 0, end: first_line_end(bytes).unwrap_or(b'\n') };
    let header = Header::parse(&mut lines).map_err(|error| error.at_line(lines.number))?;
    let mut layout = Layout::required(&header.names, notes)?;
    // PLY has three axes, so `pds` pads fewer with zeros and says so in a comment.
    let axes = layout.columns.len() - usize::from(layout.has_distance);
    let kept = header.dimension.map_or(axes, |kept| kept.clamp(1, axes));
    let padding: Vec<usize> = layout.columns.drain(kept..axes).collect();

    let mut records = Records::named(&layout)?;
    records.single_precision = header.types[layout.columns[0]].is_f32();
    let mut all = vec![0.0; header.types.len()];
    let mut row = vec![0.0; layout.columns.len()];
    for vertex in 0..header.count {
        if lines.rest.is_empty() {
            return Err(header.cut_short(vertex));
        }
        let read = if header.is_text {
            lines.text_row(&mut all)
        } else {
            (lines.binary_row(&header.types, &mut all)).ok_or_else(|| header.cut_short(vertex))
        };
        let stored = read.and_then(|()| {
            if padding.iter().any(|&column| all[column] != 0.0) {
                return Err(Error::new(format!(
                    "the header says \"dimension {kept}\", but a later coordinate is not zero"
                )));
            }
            for (value, &column) in row.iter_mut().zip(&layout.columns) {
                *value = all[column];
            }
            records.push(&row)
        });
        stored.map_err(|error| match header.is_text {
            true => error.at_line(lines.number),
            false => error.at(format!("the vertex at index {vertex}")),
        })?;
    }
    if header.has_more {
        notes.add("only the vertices are read, not the faces or other elements");
    } else if !lines.rest.trim_ascii().is_empty() {
        return Err(Error::new(format!(
            "goes on after the {} that its header announces",
            counted(header.count, "point")
        )));
    }
    Ok(records)
}

/// What the header says of the vertices.
#[derive(Default)]
struct Header<'a> {
    is_text: bool,
    count: usize,
    names: Vec<&'a str>,
    types: Vec<Scalar>,
    dimension: Option<usize>,
    /// Whether other elements follow the vertices.
    has_more: bool,
}

impl<'a> Header<'a> {
    fn parse(lines: &mut Lines<'a>) -> Result<Self> {
        let mut header = Self::default();
        let mut big_endian = None;
        let (mut in_vertices, mut has_vertices) = (false, false);
        loop {
            let line = lines.next();
            let line = line.ok_or_else(|| Error::new("the header has no end_header"))?;
            // Only a comment has reason to be in another encoding.
            let line = str::from_utf8(line).unwrap_or("comment");
            let unknown = || Error::new(format!("{} is no PLY header line", quoted(line)));
            let words: Vec<&str> = line.split_ascii_whitespace().take(6).collect();
            match words[..] {
                ["end_header"] if has_vertices => return Ok(header),
                ["end_header"] => return Err(Error::new("the header has no vertex element")),
                ["comment", "dimension", count] => header.dimension = count.parse().ok(),
                [] | ["ply"] | ["comment" | "obj_info", ..] => {}
                [
                    "format",
                    format @ ("ascii" | "binary_little_endian" | "binary_big_endian"),
                    _,
                ] => {
                    header.is_text = format == "ascii";
                    big_endian = Some(format == "binary_big_endian");
                }
                ["element", name, count] => {
                    let count = count.parse().map_err(|_| unknown())?;
                    in_vertices = name == "vertex" && !has_vertices;
                    if in_vertices {
                        (header.count, has_vertices) = (count, true);
                    } else if count > 0 && !has_vertices {
                        return Err(Error::new("the vertices must be the first element"));
                    } else {
                        header.has_more |= count > 0;
                    }
                }
                ["property", ..] if !in_vertices => {}
                ["property", "list", ..] => {
                    return Err(Error::new("a vertex property that is a list cannot be read"));
                }
                ["property", kind, name] => {
                    if header.names.len() == MAX_COLUMNS {
                        return Err(limits::exceeded(MAX_COLUMNS, "columns"));
                    }
                    let big_endian = big_endian
                        .ok_or_else(|| Error::new("the header's format line is missing"))?;
                    let scalar = scalar(kind, big_endian).ok_or_else(unknown)?;
                    header.types.push(scalar);
                    header.names.push(name);
                }
                _ => return Err(unknown()),
            }
        }
    }

    fn cut_short(&self, found: usize) -> Error {
        Error::new(format!(
            "is cut short: its header announces {}, but {found} follow",
            counted(self.count, "point")
        ))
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

/// The unread part of the file.
struct Lines<'a> {
    rest: &'a [u8],
    /// The last line taken.
    number: usize,
    /// Binary data may start with a line feed, so the first line fixes how lines end.
    end: u8,
}

impl<'a> Lines<'a> {
    fn next(&mut self) -> Option<&'a [u8]> {
        if self.rest.is_empty() {
            return None;
        }
        let mut parts = self.rest.splitn(2, |&byte| byte == self.end);
        let line = parts.next()?;
        self.rest = parts.next().unwrap_or_default();
        self.number += 1;
        Some(line.trim_ascii())
    }

    fn text_row(&mut self, values: &mut [f64]) -> Result<()> {
        let line = std::iter::from_fn(|| self.next()).find(|line| !line.is_empty());
        let line =
            str::from_utf8(line.unwrap_or_default()).map_err(|_| Error::new("is not text"))?;
        let found = line.split_ascii_whitespace().count();
        if found != values.len() {
            return Err(Error::new(format!(
                "has {}, but the header gives a vertex {}",
                counted(found, "value"),
                values.len()
            )));
        }
        for (value, word) in values.iter_mut().zip(line.split_ascii_whitespace()) {
            *value = word.parse().map_err(|_| number::fault(word))?;
        }
        Ok(())
    }

    fn binary_row(&mut self, types: &[Scalar], values: &mut [f64]) -> Option<()> {
        for (value, scalar) in values.iter_mut().zip(types) {
            *value = scalar.read(self.rest.split_off(..scalar.size)?);
        }
        Some(())
    }
}
