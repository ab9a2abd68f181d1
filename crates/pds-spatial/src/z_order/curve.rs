//! The Z-order curve through a box of any shape and dimension.

/// The index of the longest side.
pub(crate) fn widest(sides: &[f64]) -> usize {
    (0..sides.len()).fold(0, |widest, axis| if sides[axis] > sides[widest] { axis } else { widest })
}

/// A Z-order curve through a box. Each bit of its 32-bit key halves the axis that is then widest.
pub(crate) struct Curve {
    axes: Vec<CurveAxis>,
}

struct CurveAxis {
    low: f64,
    /// Turns an offset from `low` into a fraction of the side, in 24 bits.
    scale: f64,
    /// The key's bits for each byte of that fraction, from the highest.
    spread: [[u32; 256]; 3],
}

impl Curve {
    const AXIS_BITS: usize = 24;

    pub(crate) fn through(low: &[f64], sides: &[f64]) -> Self {
        let (dimension, mut sides) = (low.len(), sides.to_vec());
        let new_axis = |axis: usize| CurveAxis {
            low: low[axis],
            scale: f64::from((1 << Self::AXIS_BITS) - 1) / sides[axis].max(1e-300),
            spread: [[0; 256]; 3],
        };
        let mut axes: Vec<CurveAxis> = (0..dimension).map(new_axis).collect();
        let mut halvings = vec![0; dimension];
        for key_bit in (0..32).rev() {
            let axis = widest(&sides);
            let taken = halvings[axis];
            let Some(table) = axes[axis].spread.get_mut(taken / 8) else { break };
            for (byte, bits) in (0u32..).zip(table) {
                *bits |= (byte >> (7 - taken % 8) & 1) << key_bit;
            }
            sides[axis] /= 2.0;
            halvings[axis] += 1;
        }
        Self { axes }
    }

    #[inline]
    pub(crate) fn key(&self, point: &[f64]) -> u32 {
        self.axes.iter().zip(point).fold(0, |key, (axis, x)| {
            let [_, high, middle, low] = (((x - axis.low) * axis.scale) as u32).to_be_bytes();
            let bits = |table: usize, byte: u8| axis.spread[table][usize::from(byte)];
            key | bits(0, high) | bits(1, middle) | bits(2, low)
        })
    }
}
