//! NumPy's `.npy`. The `npyz` crate reads the header, and the data is read where it lies.

use crate::error::{Result, counted, quoted};
use crate::limits::{self, MAX_COLUMNS, MAX_PIXELS, MAX_POINTS};
use crate::read::{Binary, Cloud, Field, Scalar, Type, text};
use crate::write::encoder::Encoder;
use crate::write::field::Stored;
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};
use std::ops::Range;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// The numbers of an `.npy` file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Array {
    /// The length of each axis, as NumPy gives it.
    pub shape: Vec<usize>,
    /// In C order: the last axis runs fastest. False is 0, and true is 1.
    pub values: Vec<f64>,
}

struct Header {
    dtype: DType,
    shape: Vec<usize>,
    /// Whether the first axis runs fastest, as in Fortran.
    by_columns: bool,
    /// The bytes of the first number of the shape.
    count_span: Range<usize>,
    data_start: usize,
}

impl Header {
    /// Reads the header of a whole file, whose data must be as long as it announces.
    fn parse(bytes: &[u8]) -> Result<Self> {
        let header = Self::read(bytes).ok_or_else(|| fault!("the array's header is damaged"))?;
        let (shape, scalar) = (&header.shape, scalar(&header.dtype));
        if scalar.size == 0 || (matches!(header.dtype, DType::Plain(_)) && !scalar.is_number()) {
            let code = quoted(header.dtype.descr().trim_matches('\''));
            bail!("the type {code} holds no plain numbers; save the array with astype(float)");
        }
        let found = bytes.len() - header.data_start;
        let wanted = shape.iter().fold(scalar.size, |all, &n| all.saturating_mul(n));
        let state = if found < wanted { "is cut short" } else { "is too long" };
        let taken = counted(wanted, "byte");
        ensure!(found == wanted, "{state}: the shape {shape:?} takes {taken}, but {found} follow");
        Ok(header)
    }

    fn read(bytes: &[u8]) -> Option<Self> {
        let start = if *bytes.get(MAGIC.len())? == 1 { 10 } else { 12 };
        let length =
            bytes.get(8..start)?.iter().rfold(0, |sum, &byte| sum << 8 | usize::from(byte));
        let dictionary = bytes[start..].get(..length)?;
        let key = dictionary.windows(5).rposition(|word| word == b"shape")?;
        let shape = dictionary[key..].split(|&byte| byte == b')').next()?;
        // The crate would overflow on such a shape, and run out of stack or time on such nesting.
        let is_digit = |byte: &&u8| byte.is_ascii_digit();
        let step = |byte| i32::from(b"([{".contains(byte)) - i32::from(b")]}".contains(byte));
        let depths = dictionary.iter().scan(0, |depth, byte| {
            *depth += step(byte);
            Some(*depth)
        });
        if shape.iter().filter(is_digit).count() > 19 || depths.max() > Some(8) {
            return None;
        }
        // NumPy writes names in Latin-1 where it can, and the crate takes only UTF-8.
        let text = text::decode(dictionary.to_vec()).ok()?;
        let framed = [MAGIC, &[3, 0], &(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
        let header = NpyHeader::from_reader(&framed[..]).ok()?;
        let before = shape.iter().take_while(|byte| !is_digit(byte)).count();
        let first = start + key + before;
        Some(Self {
            dtype: header.dtype(),
            shape: header.shape().iter().map(|&n| n.try_into().ok()).collect::<Option<_>>()?,
            by_columns: header.order() == Order::Fortran,
            count_span: first..first + shape[before..].iter().take_while(is_digit).count(),
            data_start: start + length,
        })
    }
}

/// Refuses, from a file's first bytes, an array that is past a limit.
pub(crate) fn check_start(start: &[u8]) -> Result<()> {
    let shape = Header::read(start).map_or(Vec::new(), |header| header.shape);
    let cells = shape.iter().map(|&n| n as u64).product();
    match shape[..] {
        [rows] | [rows, _] => limits::check_announced(rows as u64, MAX_POINTS, "points"),
        _ => limits::check_announced(cells, MAX_PIXELS as usize, "cells"),
    }
}

fn scalar(dtype: &DType) -> Scalar {
    let size = dtype.num_bytes().unwrap_or_default();
    let DType::Plain(code) = dtype else { return Scalar::little(Type::Other, size) };
    let kind = match (code.type_char(), size) {
        (TypeChar::Float, 2 | 4 | 8) => Type::Float,
        (TypeChar::Int, 1 | 2 | 4 | 8) => Type::Signed,
        (TypeChar::Uint | TypeChar::Bool, 1 | 2 | 4 | 8) => Type::Unsigned,
        (TypeChar::ByteStr, _) => Type::Bytes,
        (TypeChar::UnicodeStr, _) => Type::Unicode,
        _ => Type::Other,
    };
    Scalar { kind, size, big_endian: code.endianness() == Endianness::Big }
}

/// Reads a plain array of any shape.
pub(crate) fn array(bytes: &[u8]) -> Result<Array> {
    ensure!(bytes.starts_with(MAGIC), "is not an .npy array");
    let Header { dtype, shape, by_columns, data_start, .. } = Header::parse(bytes)?;
    let (scalar, data) = (scalar(&dtype), &bytes[data_start..]);
    ensure!(scalar.is_number(), "is a structured array; save one field of it as a plain array");
    let (count, mut values) = (data.len() / scalar.size, Vec::new());
    limits::check_announced(count as u64, MAX_PIXELS as usize, "cells")?;
    limits::reserve(&mut values, count)?;
    // In Fortran's order the first axis runs fastest, so an index has its digits the other way round.
    let shift = |(place, rest), length| (place * length + rest % length, rest / length);
    let place = |index| if by_columns { shape.iter().rfold((0, index), shift).0 } else { index };
    values.extend((0..count).map(|index| scalar.read(&data[place(index) * scalar.size..])));
    Ok(Array { shape, values })
}

/// Opens a plain array with a point to a row, or a structured one with named fields.
pub(crate) fn open(bytes: Vec<u8>) -> Result<Cloud> {
    let Header { dtype, shape, by_columns, count_span, data_start } = Header::parse(&bytes)?;
    let (item, mut fields) = (scalar(&dtype), Vec::new());
    // A run is the data of all the rows, or of one column if those are stored one after another.
    let (mut runs, mut step) = (vec![data_start], item.size);
    match (&dtype, &shape[..], shape.get(1).copied().unwrap_or(1)) {
        (DType::Record(parts), [_], _) => {
            let mut start = data_start;
            for part in parts {
                let field = Field::new(&part.name, scalar(&part.dtype), start);
                start += field.scalar.size;
                // A field without a name is padding.
                fields.extend(Some(field).filter(|field| !field.name.is_empty()));
            }
        }
        (DType::Plain(_), [_, _], width) if width > MAX_COLUMNS => {
            return Err(limits::exceeded(
                MAX_COLUMNS,
                "columns; if each row is an axis, transpose it",
            ));
        }
        (DType::Plain(_), [count] | [count, _], width @ 1..) => {
            let gap = if by_columns { count * item.size } else { item.size };
            fields.extend((0..width).map(|column| Field::new("", item, data_start + column * gap)));
            match by_columns {
                true => runs = fields.iter().map(|field| field.start).collect(),
                false => step *= width,
            }
        }
        _ => bail!("the array's shape is {shape:?}, but must be [points, coordinates]"),
    }
    let copier = Box::new(move |table: &Binary, _: &str, rows: &[usize]| {
        let mut copy = table.bytes[..data_start].to_vec();
        // The header keeps its length, and with it the data's alignment.
        copy.splice(count_span.clone(), format!("{:1$}", rows.len(), count_span.len()).bytes());
        limits::reserve(&mut copy, runs.len() * rows.len() * step)?;
        for start in &runs {
            rows.iter().for_each(|row| copy.extend(&table.bytes[start + row * step..][..step]));
        }
        Ok(copy)
    });
    let first_float = fields.iter().map(|field| field.scalar).find(|scalar| scalar.is_float());
    let table = Binary { bytes, fields, count: shape[0], step, deleted: None, copier };
    Ok(Cloud { is_single: first_float.is_some_and(Scalar::is_f32), ..table.into_cloud(&["npy"]) })
}

/// The header of an array of points. Unless the array is plain, it is a structured one, so that
/// each column keeps its name and type.
pub(crate) fn header(encoder: &Encoder, count: u64) -> Vec<u8> {
    let code = |stored| match stored {
        Stored::Single => "'<f4'".into(),
        Stored::Double => "'<f8'".into(),
        Stored::Integer(size) => format!("'<i{size}'"),
        Stored::Unsigned => "'<u8'".into(),
        Stored::Byte(_) => "'|u1'".into(),
        Stored::Text(length) => format!("'<U{length}'"),
    };
    let names = encoder.names();
    if encoder.is_plain {
        return framed(&code(encoder.float), &format!("({count}, {})", names.len()));
    }
    let axes = std::iter::repeat_n(encoder.float, encoder.columns.dimension);
    let types = axes.chain(encoder.fields.iter().map(|field| field.stored));
    let fields =
        names.iter().zip(types).map(|(name, it)| format!("('{}', {})", escaped(name), code(it)));
    framed(&format!("[{}]", Vec::from_iter(fields).join(", ")), &format!("({count},)"))
}

/// The header for a type and a shape, both in Python's syntax. It is of version 1 unless it is
/// too long for that.
pub(crate) fn framed(descr: &str, shape: &str) -> Vec<u8> {
    const ALIGNMENT: usize = 64;
    let dictionary = format!("{{'descr': {descr}, 'fortran_order': False, 'shape': {shape}, }}");
    let is_short = dictionary.len() + ALIGNMENT < usize::from(u16::MAX);
    let (version, length_bytes) = if is_short { (1, 2) } else { (2, 4) };
    let mut header = [MAGIC, &[version, 0]].concat();
    let start = header.len() + length_bytes;
    let end = (start + dictionary.len() + 1).next_multiple_of(ALIGNMENT);
    header.extend(&(end - start).to_le_bytes()[..length_bytes]);
    header.extend(dictionary.bytes());
    header.resize(end - 1, b' ');
    header.push(b'\n');
    header
}

/// The inside of a Python string, in ASCII and without quotes.
fn escaped(name: &str) -> String {
    let escape = |c: char| match c {
        ' '..='~' if !matches!(c, '\'' | '\\') => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    name.chars().map(escape).collect()
}
