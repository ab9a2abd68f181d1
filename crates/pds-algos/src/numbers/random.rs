//! Random numbers for the papers' samplers.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// Our generator or the caller's. Bits become numbers here and nowhere else, because `rand`'s own
/// ranges may return their upper end and may change between releases.
pub(crate) enum Random<'a> {
    Seeded(Xoshiro256PlusPlus),
    Borrowed(&'a mut dyn Rng),
}

impl Random<'_> {
    pub(crate) fn seeded(seed: u64) -> Self {
        Self::Seeded(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Reborrows the generator. A seeded one is copied, so this one does not advance with it.
    pub(crate) fn reborrow(&mut self) -> Random<'_> {
        match self {
            Self::Seeded(generator) => Random::Seeded(generator.clone()),
            Self::Borrowed(generator) => Random::Borrowed(&mut **generator),
        }
    }

    /// 64 uniform bits.
    #[inline]
    pub(crate) fn bits(&mut self) -> u64 {
        match self {
            Self::Seeded(generator) => generator.next_u64(),
            Self::Borrowed(generator) => generator.next_u64(),
        }
    }

    /// The same as `N` calls of [`Self::bits`], but quicker.
    #[inline]
    pub(crate) fn many_bits<const N: usize>(&mut self) -> [u64; N] {
        match self {
            Self::Seeded(generator) => std::array::from_fn(|_| generator.next_u64()),
            Self::Borrowed(generator) => std::array::from_fn(|_| generator.next_u64()),
        }
    }

    /// A uniform number in [0, 1).
    #[inline]
    pub(crate) fn uniform(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A uniform index below `n`, to within n/2⁶⁴.
    #[inline]
    pub(crate) fn below(&mut self, n: usize) -> usize {
        ((u128::from(self.bits()) * n as u128) >> 64) as usize
    }
}
