//! The values of binary formats: numbers of any size and byte order, and NumPy's text.

use super::text;
use crate::Value;

/// How one value is stored.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Scalar {
    pub(crate) kind: Type,
    /// In bytes. A number has 1, 2, 4 or 8, and a float at least 2.
    pub(crate) size: usize,
    pub(crate) big_endian: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Type {
    Float,
    Signed,
    Unsigned,
    /// Text in bytes, padded with zeros.
    Bytes,
    /// Text in UTF-32, padded with zeros.
    Unicode,
    /// Anything else, which can only be copied.
    Other,
}

impl Scalar {
    pub(crate) fn little(kind: Type, size: usize) -> Self {
        Self { kind, size, big_endian: false }
    }

    pub(crate) fn is_number(self) -> bool {
        matches!(self.kind, Type::Float | Type::Signed | Type::Unsigned)
    }

    pub(crate) fn is_float(self) -> bool {
        self.kind == Type::Float
    }

    pub(crate) fn is_f32(self) -> bool {
        self.kind == Type::Float && self.size == 4
    }

    /// The number at the start of `bytes`, which must be long enough. Text gives NaN.
    #[inline]
    pub(crate) fn read(self, bytes: &[u8]) -> f64 {
        match (self.kind, self.size) {
            (Type::Float, 2) => half(self.bits(bytes)),
            (Type::Float, 4) => f32::from_bits(self.bits(bytes) as u32).into(),
            (Type::Float, _) => f64::from_bits(self.bits(bytes)),
            (Type::Signed, _) => self.bits(bytes) as i64 as f64,
            (Type::Unsigned, _) => self.bits(bytes) as f64,
            _ => f64::NAN,
        }
    }

    /// The value at the start of `bytes`, if it is text or a number. An integer has all its digits.
    pub(crate) fn value(self, bytes: &[u8]) -> Option<Value> {
        let (own, unit) = (&bytes[..self.size], Self { size: 4, ..self });
        let letter = |bytes| char::from_u32(unit.bits(bytes) as u32);
        let text: String = match self.kind {
            Type::Float => return Some(self.read(own).into()),
            Type::Signed => return Some((self.bits(own) as i64).into()),
            Type::Unsigned => return Some(Value::of_json(&self.bits(own).to_string())),
            Type::Bytes => text::unstated(own).decode(own).0.into(),
            Type::Unicode => own.chunks_exact(4).map(letter).collect::<Option<_>>()?,
            Type::Other => return None,
        };
        Some(text.trim_end_matches('\0').into())
    }

    /// The number's bits, with a signed integer's sign extended.
    #[inline]
    fn bits(self, bytes: &[u8]) -> u64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let (own, spare) = (bytes[..self.size].iter(), 64 - 8 * self.size);
        let high = match bytes.first_chunk() {
            _ if self.big_endian => own.fold(0, append) << spare,
            Some(&word) => u64::from_le_bytes(word) << spare,
            None => own.rfold(0, append) << spare,
        };
        if self.kind == Type::Signed { (high as i64 >> spare) as u64 } else { high >> spare }
    }
}

/// A float of 16 bits: a sign, 5 bits of exponent and 10 of fraction.
fn half(bits: u64) -> f64 {
    let (sign, exponent, fraction) = (bits >> 15, bits >> 10 & 31, bits & 1023);
    let size = match exponent {
        0 => fraction as f64 / f64::from(1 << 24),
        31 => f64::from_bits(2047 << 52 | fraction),
        _ => f64::from_bits((exponent + 1023 - 15) << 52 | fraction << 42),
    };
    if sign == 1 { -size } else { size }
}
