//! Bounds on a varying distance over a box. The default sampler's output depends on them, so they
//! are defined exactly.

use super::{Function, Spacing, Variation, plane};
use crate::{Domain, DomainKind, Overlap, Shape};
use std::array::from_fn;

/// The most evaluations for one box: enough for the widest at the finest resolution in 3D.
const MAX_PROBES: usize = 1 << 22;

/// A box this share of the least distance wide, or less, is checked against the domain's shape.
const SMALL: f64 = 1.0 / 64.0;

impl<const D: usize> Spacing<D> {
    /// Bounds on the distance in the closed box from `min` to `max`, least first. They lie between
    /// [`min`](Self::min) and [`max`](Self::max).
    ///
    /// For an image they are certain. Take the pixels from that of one corner to that of the other.
    /// If they are at most two across on either axis, the result is their range. Otherwise take
    /// the least k for which they lie in 2 x 2 of the blocks of 2ᵏ x 2ᵏ pixels counted from the
    /// top left. The result is the range of those blocks. A repeating image's pixels are first cut
    /// at the seams, and an axis on which every pixel is reached counts as one run.
    ///
    /// For an array they are certain too. Take the least k for which the box meets at most 32 of the
    /// blocks 2ᵏ cells wide counted from the low corner, or at most two on each axis. The result is
    /// the range of those blocks. Seams are cut first, as for an image.
    ///
    /// For a function they are an estimate:
    /// 1. m is the widest side over the [resolution](Self::resolution), rounded up and at least 1.
    ///    In four or more dimensions it is 1, unless a resolution was stated.
    /// 2. If that side is over twice the greatest distance, or (m + 2)ᴰ is over 2²², the result is
    ///    the whole range.
    /// 3. The function is evaluated at `min + (i - 0.5) * ((max - min) / m)`, for i from 0 to m + 1
    ///    on each axis: the centres of mᴰ sub-boxes, and of one layer around them.
    /// 4. NaN is ignored; if nothing else is found, the result is the whole range. The least and
    ///    greatest scaled values are clamped to the whole range, moved apart, and clamped again.
    ///    Each moves by half their difference, but by at most `2 * widest side / m`, so that the
    ///    bounds on a jump get sharp as the box shrinks.
    #[inline]
    pub fn range_over(&self, min: [f64; D], max: [f64; D]) -> [f64; 2] {
        let whole = [self.min(), self.max()];
        match &self.source {
            Variation::Uniform => whole,
            Variation::Function(distance) => {
                self.probe(distance.as_ref(), min, max, |_, x| x, None).unwrap_or(whole)
            }
            Variation::Image(image) => {
                image.range_over(plane(min), plane(max), self.repeating).map(|d| d * self.scale)
            }
            Variation::Array(array) => {
                array.range_over(&min, &max, self.repeating).map(|d| d * self.scale)
            }
        }
    }

    /// As [`range_over`](Self::range_over), but for the part of the box that is in `domain`. It matters
    /// where the distance jumps just at the domain's boundary.
    ///
    /// A function is only evaluated in the domain's box, unless that is a window: each coordinate is
    /// clamped to 2⁻¹² least distances inside it, or a quarter of its side if that is less.
    ///
    /// More is done for a box no wider than 1/64 of the least distance. A function is then not
    /// evaluated outside the domain's shape; if that leaves nothing, as in a sliver, its value at the
    /// shape's [witness](Shape::witness) is widened by `2 * widest side / m`. For an image or array, a box that is narrower than a pixel and
    /// has more than one distance is cut at the pixels' edges, less a strip on each side of
    /// 2⁻³² least distances plus 2⁻⁵⁰ times the edge's coordinate. Only the pieces that are not outside
    /// the shape count. If there is none, the least distance returned is above the greatest. A box
    /// that lies wholly in the strips is not cut.
    #[inline]
    pub fn range_within(&self, domain: &Domain<D>, min: [f64; D], max: [f64; D]) -> [f64; 2] {
        let small = widest(min, max) <= SMALL * self.min();
        match &self.source {
            Variation::Function(distance) if !matches!(domain.kind(), DomainKind::Window) => {
                let (bounds, hair) = (domain.bounds(), self.min() / 4096.0);
                let inset = bounds.size().map(|side| hair.min(side / 4.0));
                let low: [f64; D] = from_fn(|a| bounds.min()[a] + inset[a]);
                let high: [f64; D] = from_fn(|a| bounds.max()[a] - inset[a]);
                let clamp = |a: usize, x: f64| {
                    let x = if x > low[a] { x } else { low[a] };
                    if x < high[a] { x } else { high[a] }
                };
                let range = self.probe(
                    distance.as_ref(),
                    min,
                    max,
                    clamp,
                    domain.shape().filter(|_| small),
                );
                range.unwrap_or([self.min(), self.max()])
            }
            Variation::Image(_) | Variation::Array(_) if small => match self.range_over(min, max) {
                [low, high] if low == high => [low, high],
                range => self.range_of_pieces(domain.shape(), min, max).unwrap_or(range),
            },
            _ => self.range_over(min, max),
        }
    }

    /// For each axis, the edge between cells that a box lies across, if it is narrower than a cell.
    fn edges_across(&self, min: [f64; D], max: [f64; D]) -> Option<[Option<f64>; D]> {
        let (low, high, edges): ([f64; D], [f64; D], [f64; D]) = match &self.source {
            Variation::Image(image) => {
                let (low, high) = image.raster.locate_box(plane(min), plane(max));
                let edges = image.raster.point(high.map(f64::floor));
                [low, high, edges].map(|pair| from_fn(|a| pair[a % 2])).into()
            }
            Variation::Array(array) => {
                let [low, high] = [min, max].map(|end| from_fn(|a| array.axes[a].locate(end[a])));
                (low, high, from_fn(|a| array.axes[a].coordinate(high[a].floor())))
            }
            _ => return None,
        };
        let edge = |a: usize| (low[a].floor() != high[a].floor()).then_some(edges[a]);
        (0..D).all(|a| high[a] - low[a] < 1.0).then(|| from_fn(edge))
    }

    /// The range over the pixels that share more than an edge with the box and may be in `shape`.
    fn range_of_pieces(
        &self,
        shape: Option<&dyn Shape<D>>,
        min: [f64; D],
        max: [f64; D],
    ) -> Option<[f64; 2]> {
        let edges = self.edges_across(min, max)?;
        let stretch = |a: usize, after: bool| {
            let Some(edge) = edges[a] else { return [min[a], max[a]] };
            let strip = self.min() / (1u64 << 32) as f64 + edge.abs() / (1u64 << 50) as f64;
            if after { [edge + strip, max[a]] } else { [min[a], edge - strip] }
        };
        if (0..D)
            .any(|a| [false, true].iter().all(|&after| stretch(a, after)[0] > stretch(a, after)[1]))
        {
            return None;
        }
        let mut range = [f64::INFINITY, 0.0];
        for piece in 0..1_u64 << edges.iter().flatten().count() {
            let after = |a: usize| piece >> edges[..a].iter().flatten().count() & 1 == 1;
            let [min, max] = [0, 1].map(|end| from_fn(|a| stretch(a, after(a))[end]));
            if (0..D).all(|a| min[a] <= max[a])
                && shape.is_none_or(|shape| shape.overlap(min, max) != Overlap::Outside)
            {
                range = [range[0].min(self.at(min)), self.at(min).max(range[1])];
            }
        }
        Some(range)
    }

    #[inline]
    fn probe(
        &self,
        distance: &Function<D>,
        min: [f64; D],
        max: [f64; D],
        clamp: impl Fn(usize, f64) -> f64,
        shape: Option<&dyn Shape<D>>,
    ) -> Option<[f64; 2]> {
        let (widest, resolution) = (widest(min, max), self.probe_step());
        if widest > 2.0 * self.max() {
            return None;
        }
        let parts = if widest <= resolution || (D >= 4 && self.stated_resolution.is_none()) {
            1
        } else {
            (widest / resolution).ceil() as usize
        };
        let probes = (parts + 2).checked_pow(D as u32).filter(|&n| n <= MAX_PROBES)?;
        let step: [f64; D] = from_fn(|a| (max[a] - min[a]) / parts as f64);
        let last = parts as u32 + 1;
        let place = |a: usize, i: u32| clamp(a, min[a] + (f64::from(i) - 0.5) * step[a]);

        let (mut index, mut point) = ([0; D], from_fn::<_, D, _>(|a| place(a, 0)));
        let (mut least, mut greatest) = (f64::INFINITY, f64::NEG_INFINITY);
        for _row in 0..probes as u32 / (last + 1) {
            for i in 0..last + 1 {
                let point = from_fn(|a| if a == 0 { place(0, i) } else { point[a] });
                if shape.is_none_or(|shape| shape.contains(point)) {
                    let value = distance(point);
                    // These comparisons pass over NaN, in one instruction each.
                    least = if value < least { value } else { least };
                    greatest = if value > greatest { value } else { greatest };
                }
            }
            for a in 1..D {
                index[a] = if index[a] == last { 0 } else { index[a] + 1 };
                point[a] = place(a, index[a]);
                if index[a] > 0 {
                    break;
                }
            }
        }
        let mut margin = 2.0 * widest / parts as f64;
        let alone = least > greatest;
        if alone {
            least = distance(shape?.witness(min, max)?);
            greatest = least;
        }
        (least <= greatest).then(|| {
            let clamp = |value: f64| value.max(self.min()).min(self.max());
            let (least, greatest) = (clamp(least * self.scale), clamp(greatest * self.scale));
            if !alone {
                margin = margin.min((greatest - least) / 2.0);
            }
            [clamp(least - margin), clamp(greatest + margin)]
        })
    }
}

fn widest<const D: usize>(min: [f64; D], max: [f64; D]) -> f64 {
    (0..D).map(|a| max[a] - min[a]).fold(0.0, f64::max)
}
