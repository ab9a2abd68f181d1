//! The header of an array.

use crate::error::{Error, Result, counted, quoted};
use crate::limits::{self, MAX_PIXELS, MAX_POINTS};
use crate::read::scalar::{Kind, Scalar};
use crate::read::text;
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};
use std::ops::Range;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) struct Header {
    pub(super) dtype: DType,
    pub(super) shape: Vec<usize>,
    /// Whether the first axis runs fastest, as in Fortran.
    pub(super) by_columns: bool,
    /// The bytes of the first number of the shape.
    pub(super) count_span: Range<usize>,
    pub(super) data_start: usize,
}

impl Header {
    pub(super) fn parse(bytes: &[u8]) -> Result<Self> {
        Self::read(bytes).ok_or_else(|| Error::new("the array's header is damaged"))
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
        let mut depth = 0;
        if shape.iter().filter(is_digit).count() > 19
            || dictionary.iter().any(|byte| {
                depth += step(byte);
                depth > 8
            })
        {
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

    /// Refuses data of another length than the header announces.
    pub(super) fn check_length(&self, bytes: &[u8]) -> Result<()> {
        let size = self
            .dtype
            .num_bytes()
            .filter(|&size| size > 0)
            .ok_or_else(|| unreadable(&self.dtype))?;
        let (found, wanted) = (
            bytes.len() - self.data_start,
            self.shape.iter().fold(size, |all, &n| all.saturating_mul(n)),
        );
        let (shape, state) =
            (&self.shape, if found < wanted { "is cut short" } else { "is too long" });
        match found == wanted {
            true => Ok(()),
            false => Err(Error::new(format!(
                "{state}: the shape {shape:?} takes {}, but {found} follow",
                counted(wanted, "byte")
            ))),
        }
    }
}

/// Refuses, from a file's first bytes, an array that is past a limit.
pub(crate) fn check_start(start: &[u8]) -> Result<()> {
    match start
        .starts_with(MAGIC)
        .then(|| Header::read(start))
        .flatten()
        .map(|header| header.shape)
        .as_deref()
    {
        Some(&[rows] | &[rows, _]) => limits::check_announced(rows as u64, MAX_POINTS, "points"),
        Some(shape) => limits::check_announced(
            shape.iter().map(|&n| n as u64).product(),
            MAX_PIXELS as usize,
            "cells",
        ),
        None => Ok(()),
    }
}

/// The type as a number, if it is one.
pub(super) fn scalar(dtype: &DType) -> Result<Scalar> {
    let DType::Plain(code) = dtype else { return Err(unreadable(dtype)) };
    let kind = match code.type_char() {
        TypeChar::Float => Kind::Float,
        TypeChar::Int => Kind::Signed,
        TypeChar::Uint | TypeChar::Bool => Kind::Unsigned,
        _ => return Err(unreadable(dtype)),
    };
    let scalar =
        Scalar::new(kind, code.size_field() as usize, code.endianness() == Endianness::Big);
    scalar.ok_or_else(|| unreadable(dtype))
}

fn unreadable(dtype: &DType) -> Error {
    let code = quoted(dtype.descr().trim_matches('\''));
    Error::new(format!("the type {code} holds no plain numbers; save the array with astype(float)"))
}
