//! The header of an array: its type, its order and its shape.

use crate::error::{Error, Result, counted, quoted};
use crate::limits::{self, MAX_DIMENSION, MAX_PIXELS, MAX_POINTS};
use crate::read::scalar::{Kind, Scalar};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// A hundred times what NumPy itself agrees to load.
const MAX_HEADER: usize = 1 << 20;

pub(super) struct Header {
    pub(super) descr: Literal,
    /// Whether it is in Fortran's order.
    pub(super) by_columns: bool,
    pub(super) shape: Vec<usize>,
    pub(super) data_start: usize,
}

impl Header {
    pub(super) fn parse(bytes: &[u8]) -> Result<Self> {
        if !bytes.starts_with(MAGIC) {
            return Err(Error::new("is not an array in .npy"));
        }
        let parse = || {
            let (text, data) = split(bytes)?;
            let keys = Literal::parse(&mut String::from_utf8_lossy(text).as_ref(), 0)?;
            Some(Self {
                descr: keys.get("descr")?.clone(),
                by_columns: keys.get("fortran_order") == Some(&Literal::Word("True".into())),
                shape: keys.get("shape")?.sizes()?,
                data_start: bytes.len() - data.len(),
            })
        };
        parse().ok_or_else(damaged)
    }

    /// The number of cells, or as near as a `usize` gets.
    pub(super) fn count(&self) -> usize {
        self.shape.iter().fold(1, |count, &length| count.saturating_mul(length))
    }
}

/// Refuses, from a file's first bytes, an array that is too large for points and for a grid.
pub(crate) fn check_start(start: &[u8]) -> Result<()> {
    let Ok(header) = Header::parse(start) else {
        return Ok(());
    };
    match header.shape[..] {
        [rows] | [rows, ..=MAX_DIMENSION] => {
            limits::check_announced(rows as u64, MAX_POINTS, "points")
        }
        _ => limits::check_announced(header.count() as u64, MAX_PIXELS as usize, "cells"),
    }
}

/// The header's text and the data after it.
fn split(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = match *bytes.strip_prefix(MAGIC)? {
        [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
        _ => return None,
    };
    (rest.split_at_checked(length as usize)).filter(|(header, _)| header.len() <= MAX_HEADER)
}

pub(super) fn check_length(data: &[u8], rows: usize, row_size: usize, noun: &str) -> Result<()> {
    let wanted = rows.saturating_mul(row_size);
    if data.len() < wanted {
        return Err(Error::new(format!(
            "is cut short: its header announces {}, but {} follow",
            counted(rows, noun),
            data.len() / row_size
        )));
    }
    match &data[wanted..] {
        [] => Ok(()),
        rest if rest.starts_with(MAGIC) => Err(Error::new(
            "holds several arrays, one after another; join them with numpy.concatenate",
        )),
        rest => Err(Error::new(format!(
            "has {} after the {} that its header announces",
            counted(rest.len(), "byte"),
            counted(rows, noun),
        ))),
    }
}

/// The type that a code such as `<f8` stands for.
pub(super) fn scalar(code: &str) -> Result<Scalar> {
    let scalar = match *code.as_bytes() {
        [order @ (b'<' | b'>' | b'|'), kind, size @ b'1'..=b'8'] => match kind {
            b'f' => Some(Kind::Float),
            b'i' => Some(Kind::Signed),
            b'u' | b'b' => Some(Kind::Unsigned),
            _ => None,
        }
        .and_then(|kind| Scalar::new(kind, usize::from(size - b'0'), order == b'>')),
        _ => None,
    };
    scalar.ok_or_else(|| unreadable(code))
}

/// The bytes that a field takes, whether it can be read or not.
pub(super) fn size_of_type(code: &str) -> Option<usize> {
    let count: usize = code.get(2..)?.split('[').next()?.parse().ok()?;
    count.checked_mul(if code.get(1..2)? == "U" { 4 } else { 1 })
}

pub(super) fn unreadable(code: &str) -> Error {
    Error::new(format!(
        "the array's type is {}; convert it with astype(float) before saving",
        quoted(code)
    ))
}

pub(super) fn damaged() -> Error {
    Error::new("its .npy header is damaged or cut short")
}

/// As much of Python's literal syntax as a header uses.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Literal {
    Text(String),
    /// A number, `True` or `False`.
    Word(String),
    /// A list or a tuple, or a dictionary's keys and values in turn.
    List(Vec<Literal>),
}

impl Literal {
    /// Takes one literal off the front of `text`.
    fn parse(text: &mut &str, depth: usize) -> Option<Self> {
        /// Deeper than any type that is not refused anyway.
        const MAX_DEPTH: usize = 16;
        let first = text.chars().next()?;
        match first {
            '\'' | '"' => {
                let (inside, rest) = text[1..].split_once(first)?;
                *text = rest;
                Some(Self::Text(unescaped(inside)))
            }
            '(' | '[' | '{' if depth < MAX_DEPTH => {
                *text = &text[1..];
                let mut items = Vec::new();
                loop {
                    *text = text.trim_start_matches([' ', ',', ':', '\n']);
                    if let Some(rest) = text.strip_prefix([')', ']', '}']) {
                        *text = rest;
                        return Some(Self::List(items));
                    }
                    items.push(Self::parse(text, depth + 1)?);
                }
            }
            _ => {
                let (word, rest) = text.split_at(text.find(|c: char| !c.is_alphanumeric())?);
                *text = rest;
                (!word.is_empty()).then(|| Self::Word(word.into()))
            }
        }
    }

    fn items(&self) -> Option<&[Self]> {
        match self {
            Self::List(items) => Some(items),
            _ => None,
        }
    }

    /// A dictionary's value for `key`.
    fn get(&self, key: &str) -> Option<&Self> {
        self.items()?.chunks(2).find_map(|pair| match pair {
            [Self::Text(name), value] if name == key => Some(value),
            _ => None,
        })
    }

    /// A tuple of whole numbers. Python 2 wrote an `L` after each.
    fn sizes(&self) -> Option<Vec<usize>> {
        let size = |item: &Self| match item {
            Self::Word(word) => word.trim_end_matches('L').parse().ok(),
            _ => None,
        };
        self.items()?.iter().map(size).collect()
    }
}

/// The inside of a Python string, with the characters that it gives by their codes.
fn unescaped(text: &str) -> String {
    let mut parts = text.split('\\');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let digits =
            [("x", 2), ("u", 4), ("U", 8)].into_iter().find(|(mark, _)| part.starts_with(mark));
        let coded = digits.and_then(|(_, digits)| {
            let (code, rest) = part[1..].split_at_checked(digits)?;
            Some(format!("{}{rest}", char::from_u32(u32::from_str_radix(code, 16).ok()?)?))
        });
        plain += coded.as_deref().unwrap_or(part);
    }
    plain
}
