//! Reads an array of any shape.

use super::header::{Header, scalar};
use crate::error::{Error, Result};
use crate::limits::{self, MAX_PIXELS};

/// The numbers of an `.npy` file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Array {
    /// The length of each axis, as NumPy gives it.
    pub shape: Vec<usize>,
    /// In C order: the last axis runs fastest. False is 0, and true is 1.
    pub values: Vec<f64>,
}

pub(crate) fn parse(bytes: &[u8]) -> Result<Array> {
    let header = Header::parse(bytes)?;
    if let npyz::DType::Record(_) = header.dtype {
        return Err(Error::new("is a structured array; save one field of it as a plain array"));
    }
    let (scalar, data) = (scalar(&header.dtype)?, &bytes[header.data_start..]);
    header.check_length(bytes)?;
    let count = data.len() / scalar.size;
    limits::check_announced(count as u64, MAX_PIXELS as usize, "cells")?;
    let mut values = Vec::new();
    limits::reserve(&mut values, count)?;
    // In Fortran's order the first axis runs fastest, so an index has its digits the other way round.
    let stored_at = |index: usize| {
        let digits = header.shape.iter().rev();
        digits
            .fold((0, index), |(place, rest), length| {
                (place * length + rest % length, rest / length)
            })
            .0
    };
    let place = |index| if header.by_columns { stored_at(index) } else { index };
    values.extend((0..count).map(|index| scalar.read(&data[place(index) * scalar.size..])));
    Ok(Array { shape: header.shape, values })
}
