//! Lanes as two AVX2 registers.

use super::{CHOSEN, Cells, FLOATS, Floats, LANES, Lanes, Stencils};
use crate::machine::vector_level::{VectorLevel, with_avx2};
use std::arch::x86_64::*;
use std::convert::identity;

/// Proof that the processor has AVX2.
#[derive(Clone, Copy, Debug)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn new() -> Option<Self> {
        (VectorLevel::detect() >= VectorLevel::Avx2).then_some(Self(()))
    }

    #[inline(always)]
    fn load_rows(self, [a, b, c, d]: [&[u32; 4]; 4]) -> Pair {
        // SAFETY: `self` proves the instructions, and each load reads one row of 16 bytes.
        unsafe {
            [
                _mm256_loadu2_m128i(b.as_ptr().cast(), a.as_ptr().cast()),
                _mm256_loadu2_m128i(d.as_ptr().cast(), c.as_ptr().cast()),
            ]
        }
    }
}

type Pair = [__m256i; 2];

impl Lanes for Avx2 {
    type Vector = Pair;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { with_avx2(work) }
    }

    #[inline(always)]
    fn splat(self, value: u32) -> Pair {
        // SAFETY: `self` proves that the processor has the instruction.
        [unsafe { _mm256_set1_epi32(value as i32) }; 2]
    }

    #[inline(always)]
    fn stencil(self, cells: Cells<'_>, corner: usize) -> Pair {
        self.load_rows(cells.rows(corner))
    }

    #[inline(always)]
    fn add(self, a: Pair, b: Pair) -> Pair {
        // SAFETY: `self` proves that the processor has the instruction.
        unsafe { [_mm256_add_epi16(a[0], b[0]), _mm256_add_epi16(a[1], b[1])] }
    }

    #[inline(always)]
    fn subtract(self, a: Pair, b: Pair) -> Pair {
        // SAFETY: `self` proves that the processor has the instruction.
        unsafe { [_mm256_sub_epi16(a[0], b[0]), _mm256_sub_epi16(a[1], b[1])] }
    }

    #[inline(always)]
    fn magnitude(self, a: Pair) -> Pair {
        // SAFETY: `self` proves that the processor has the instruction.
        unsafe { [_mm256_abs_epi16(a[0]), _mm256_abs_epi16(a[1])] }
    }

    #[inline(always)]
    fn join(self, low: Pair, high: Pair) -> Pair {
        // SAFETY: `self` proves that the processor has the instruction.
        unsafe {
            [
                _mm256_blend_epi16::<0xaa>(low[0], high[0]),
                _mm256_blend_epi16::<0xaa>(low[1], high[1]),
            ]
        }
    }

    #[inline(always)]
    fn any_within(self, [a, b]: Pair, bound: u32) -> u32 {
        // SAFETY: `self` proves that the processor has the instructions.
        unsafe {
            let least = _mm256_min_epu32(_mm256_madd_epi16(a, a), _mm256_madd_epi16(b, b));
            let within =
                _mm256_cmpeq_epi32(_mm256_min_epu32(least, self.splat(bound - 1)[0]), least);
            _mm256_movemask_ps(_mm256_castsi256_ps(within)) as u32
        }
    }

    /// Each half of a register has one row of its own stencil. The least over the rows then takes no
    /// step across lanes, and packing four such registers leaves one lane for each of eight stencils.
    #[inline(always)]
    fn each_within<const K: usize>(
        self,
        stencils: Stencils<'_>,
        centres: &[u32; LANES],
        bound: u32,
        forms: impl Fn(Pair) -> [Pair; K],
    ) -> [u32; K] {
        let (rows, mut bits) = (|lane: usize| stencils.rows(lane), [0; K]);
        for (half, centres) in centres.as_chunks::<8>().0.iter().enumerate() {
            // SAFETY: `self` proves the instructions, and the load reads the 32 bytes of `centres`.
            unsafe {
                let centres = _mm256_loadu_si256(centres.as_ptr().cast());
                let spare = identity(
                    #[inline(always)]
                    |turn: usize, centres: __m256i| {
                        let (a, b) = (rows(8 * half + turn), rows(8 * half + turn + 4));
                        let mut least = [self.splat(u32::MAX)[0]; K];
                        for row in [0, 2] {
                            let cells = self.load_rows([a[row], b[row], a[row + 1], b[row + 1]]);
                            let forms = forms(self.subtract(cells, [centres; 2]));
                            for k in 0..K {
                                for form in forms[k] {
                                    least[k] =
                                        _mm256_min_epu32(least[k], _mm256_madd_epi16(form, form));
                                }
                            }
                        }
                        for k in 0..K {
                            least[k] = _mm256_sub_epi32(least[k], self.splat(bound)[0]);
                        }
                        least
                    },
                );
                let a = spare(0, _mm256_shuffle_epi32::<0x00>(centres));
                let b = spare(1, _mm256_shuffle_epi32::<0x55>(centres));
                let c = spare(2, _mm256_shuffle_epi32::<0xaa>(centres));
                let d = spare(3, _mm256_shuffle_epi32::<0xff>(centres));
                for k in 0..K {
                    let (ab, cd) = (_mm256_packs_epi32(a[k], b[k]), _mm256_packs_epi32(c[k], d[k]));
                    let signs =
                        _mm256_and_si256(_mm256_packs_epi16(ab, cd), self.splat(0x8080_8080)[0]);
                    let none = _mm256_cmpeq_epi32(signs, _mm256_setzero_si256());
                    bits[k] |=
                        (_mm256_movemask_ps(_mm256_castsi256_ps(none)) as u32 ^ 0xff) << (8 * half);
                }
            }
        }
        bits
    }

    #[inline(always)]
    fn odd(self, [a, b]: Pair) -> u32 {
        // SAFETY: `self` proves that the processor has the instructions.
        unsafe {
            let low = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_slli_epi32::<31>(a)));
            let high = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_slli_epi32::<31>(b)));
            (low | high << 8) as u32
        }
    }

    #[inline(always)]
    fn above(self, values: &[u32; LANES], bound: u32) -> u32 {
        let mut at_most = 0;
        for (half, values) in values.as_chunks::<8>().0.iter().enumerate() {
            // SAFETY: `self` proves the instructions, and the load reads the 32 bytes of `values`.
            let bits = unsafe {
                let values = _mm256_loadu_si256(values.as_ptr().cast());
                let equal =
                    _mm256_cmpeq_epi32(_mm256_min_epu32(values, self.splat(bound)[0]), values);
                _mm256_movemask_ps(_mm256_castsi256_ps(equal))
            };
            at_most |= (bits as u32) << (8 * half);
        }
        at_most ^ 0xffff
    }

    #[inline(always)]
    fn pack(self, values: &[u32; LANES], keep: u32, into: &mut [u32; LANES]) {
        let mut kept = 0;
        for (half, values) in values.as_chunks::<8>().0.iter().enumerate() {
            let keep = (keep >> (8 * half)) as u8;
            let into = &mut into[kept..kept + 8];
            // SAFETY: `self` proves the instructions, and both slices have the 32 bytes that are moved.
            unsafe {
                let order =
                    _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(CHOSEN[usize::from(keep)] as i64));
                let packed =
                    _mm256_permutevar8x32_epi32(_mm256_loadu_si256(values.as_ptr().cast()), order);
                _mm256_storeu_si256(into.as_mut_ptr().cast(), packed);
            }
            kept += keep.count_ones() as usize;
        }
    }
}

macro_rules! binary {
    ($($name:ident = $instruction:ident),*) => {$(
        #[inline(always)]
        fn $name(self, a: __m256, b: __m256) -> __m256 {
            // SAFETY: `self` proves that the processor has the instruction.
            unsafe { $instruction(a, b) }
        }
    )*};
}

impl Floats for Avx2 {
    type Floats = __m256;

    binary!(
        sum = _mm256_add_ps,
        difference = _mm256_sub_ps,
        product = _mm256_mul_ps,
        greater = _mm256_max_ps,
        lesser = _mm256_min_ps
    );

    #[inline(always)]
    fn load(self, values: &[f32; FLOATS]) -> __m256 {
        // SAFETY: `self` proves the instruction, and the load reads the 32 bytes of `values`.
        unsafe { _mm256_loadu_ps(values.as_ptr()) }
    }

    #[inline(always)]
    fn apart(self, a: __m256, b: __m256) -> __m256 {
        // SAFETY: `self` proves that the processor has the instruction.
        unsafe { _mm256_andnot_ps(self.all(-0.0), self.difference(a, b)) }
    }

    #[inline(always)]
    fn below(self, a: __m256, b: __m256) -> u32 {
        // SAFETY: `self` proves that the processor has the instructions.
        unsafe { _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_LT_OQ>(a, b)) as u32 }
    }
}
