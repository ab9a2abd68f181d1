//! The binary numbers of `.npy` and PLY files.

use crate::value::Value;

/// A number's type and byte order.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Scalar {
    kind: Kind,
    pub(crate) size: usize,
    big_endian: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Float,
    Signed,
    Unsigned,
}

impl Scalar {
    /// `None` if no such type can be read.
    pub(crate) fn new(kind: Kind, size: usize, big_endian: bool) -> Option<Self> {
        let exists = matches!(size, 2 | 4 | 8) || (kind != Kind::Float && size == 1);
        exists.then_some(Self { kind, size, big_endian })
    }

    pub(crate) fn is_float(self) -> bool {
        self.kind == Kind::Float
    }

    pub(crate) fn is_f32(self) -> bool {
        self.kind == Kind::Float && self.size == 4
    }

    /// The number at the start of `bytes`, which must be long enough.
    #[inline]
    pub(crate) fn read(self, bytes: &[u8]) -> f64 {
        let bits = self.bits(bytes);
        match (self.kind, self.size) {
            (Kind::Float, 2) => half(bits),
            (Kind::Float, 4) => f32::from_bits(bits as u32).into(),
            (Kind::Float, _) => f64::from_bits(bits),
            (Kind::Signed, _) => bits as i64 as f64,
            (Kind::Unsigned, _) => bits as f64,
        }
    }

    /// The same number, with all the digits of an integer.
    pub(crate) fn value(self, bytes: &[u8]) -> Value {
        match self.kind {
            Kind::Float => self.read(bytes).into(),
            Kind::Signed => (self.bits(bytes) as i64).into(),
            Kind::Unsigned => Value::of_json(&self.bits(bytes).to_string()),
        }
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
        if self.kind == Kind::Signed { (high as i64 >> spare) as u64 } else { high >> spare }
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
