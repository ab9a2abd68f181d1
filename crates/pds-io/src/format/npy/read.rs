//! Reads plain arrays with a point to a row, and structured arrays with named fields.

use crate::error::{Error, Result, counted, quoted};
use crate::notes::Notes;
use crate::read::columns::Layout;
use crate::read::records::{Meaning, Records};
use crate::read::scalar::{Kind, Scalar};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// A hundred times what NumPy itself agrees to load.
const MAX_HEADER: usize = 1 << 20;

pub(crate) fn parse(bytes: &[u8], notes: &mut Notes) -> Result<Records> {
    let (header, data) = split(bytes).ok_or_else(damaged)?;
    let header = Literal::parse(&mut String::from_utf8_lossy(header).as_ref(), 0);
    let header = header.ok_or_else(damaged)?;
    let shape = header.get("shape").and_then(Literal::sizes);
    let shape = shape.ok_or_else(damaged)?;
    let by_columns = header.get("fortran_order") == Some(&Literal::Word("True".into()));
    match (header.get("descr").ok_or_else(damaged)?, &shape[..]) {
        (Literal::Text(code), &[rows]) => plain(data, code, [rows, 1], by_columns),
        (Literal::Text(code), &[rows, width]) if width > 0 => {
            plain(data, code, [rows, width], by_columns)
        }
        (Literal::List(fields), &[rows]) => structured(data, fields, rows, notes),
        _ => Err(Error::new(format!(
            "the array's shape is {shape:?}, but must be [points, coordinates]"
        ))),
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

fn plain(data: &[u8], code: &str, [rows, width]: [usize; 2], by_columns: bool) -> Result<Records> {
    let scalar = scalar(code)?;
    let records = Records::new(width, false, Meaning::Unknown)?;
    check_length(data, rows, width * scalar.size)?;
    let (row_step, column_step) = if by_columns { (1, rows) } else { (width, 1) };
    let columns: Vec<_> =
        (0..width).map(|column| (column * column_step * scalar.size, scalar)).collect();
    gather(records, data, rows, row_step * scalar.size, &columns)
}

fn structured(data: &[u8], fields: &[Literal], rows: usize, notes: &mut Notes) -> Result<Records> {
    let mut names = Vec::new();
    let mut places = Vec::new();
    let mut row_size = 0_usize;
    for field in fields {
        let Literal::List(field) = field else {
            return Err(damaged());
        };
        let [Literal::Text(name), Literal::Text(code)] = &field[..] else {
            return Err(Error::new(
                "the array has a nested field; save the coordinates as a plain array",
            ));
        };
        // A field without a name is padding.
        if !name.is_empty() {
            names.push(name);
            places.push((row_size, code));
        }
        row_size = row_size.saturating_add(size_of_type(code).ok_or_else(|| unreadable(code))?);
    }
    let layout = Layout::required(&names, notes)?;
    check_length(data, rows, row_size)?;
    let columns = (layout.columns.iter())
        .map(|&column| Ok((places[column].0, scalar(places[column].1)?)))
        .collect::<Result<Vec<_>>>()?;
    gather(Records::named(&layout)?, data, rows, row_size, &columns)
}

/// Reads each row's `columns`, given by offset and type.
fn gather(
    mut records: Records,
    data: &[u8],
    rows: usize,
    row_step: usize,
    columns: &[(usize, Scalar)],
) -> Result<Records> {
    records.single_precision = columns[0].1.is_f32();
    records.reserve(rows)?;
    let mut values = vec![0.0; columns.len()];
    for row in 0..rows {
        for (value, (offset, scalar)) in values.iter_mut().zip(columns) {
            *value = scalar.read(&data[row * row_step + offset..]);
        }
        (records.push(&values)).map_err(|error| error.at(format!("the row at index {row}")))?;
    }
    Ok(records)
}

fn check_length(data: &[u8], rows: usize, row_size: usize) -> Result<()> {
    let wanted = rows.saturating_mul(row_size);
    if data.len() < wanted {
        return Err(Error::new(format!(
            "is cut short: its header announces {}, but {} follow",
            counted(rows, "row"),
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
            counted(rows, "row"),
        ))),
    }
}

/// The type that a code such as `<f8` stands for.
fn scalar(code: &str) -> Result<Scalar> {
    let scalar = match *code.as_bytes() {
        [order @ (b'<' | b'>' | b'|'), kind, size @ b'1'..=b'8'] => match kind {
            b'f' => Some(Kind::Float),
            b'i' => Some(Kind::Signed),
            b'u' => Some(Kind::Unsigned),
            _ => None,
        }
        .and_then(|kind| Scalar::new(kind, usize::from(size - b'0'), order == b'>')),
        _ => None,
    };
    scalar.ok_or_else(|| unreadable(code))
}

/// The bytes that a field takes, whether it can be read or not.
fn size_of_type(code: &str) -> Option<usize> {
    let count: usize = code.get(2..)?.split('[').next()?.parse().ok()?;
    count.checked_mul(if code.get(1..2)? == "U" { 4 } else { 1 })
}

fn unreadable(code: &str) -> Error {
    Error::new(format!(
        "the array's type is {}; convert it with astype(float) before saving",
        quoted(code)
    ))
}

fn damaged() -> Error {
    Error::new("its .npy header is damaged or cut short")
}

/// As much of Python's literal syntax as a header uses.
#[derive(Debug, PartialEq)]
enum Literal {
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
                Some(Self::Text(inside.into()))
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
