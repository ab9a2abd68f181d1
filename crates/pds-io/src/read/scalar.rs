//! The binary numbers of `.npy` and PLY files.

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
        let exists = matches!(size, 4 | 8) || (kind != Kind::Float && matches!(size, 1 | 2));
        exists.then_some(Self { kind, size, big_endian })
    }

    pub(crate) fn is_float(self) -> bool {
        self.kind == Kind::Float
    }

    pub(crate) fn is_f32(self) -> bool {
        self.kind == Kind::Float && self.size == 4
    }

    /// The number at the start of `bytes`, which must be long enough.
    pub(crate) fn read(self, bytes: &[u8]) -> f64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bytes = bytes[..self.size].iter();
        let bits =
            if self.big_endian { bytes.fold(0, append) } else { bytes.rev().fold(0, append) };
        let spare = 64 - 8 * self.size;
        match self.kind {
            Kind::Float if self.size == 4 => f64::from(f32::from_bits(bits as u32)),
            Kind::Float => f64::from_bits(bits),
            Kind::Signed => ((bits << spare) as i64 >> spare) as f64,
            Kind::Unsigned => bits as f64,
        }
    }
}
