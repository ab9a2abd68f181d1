//! Shapes made of other shapes: the places in two of them, and the places outside one.

use super::bounds::MAX_COORDINATE;
use super::cells::{Cells, Side, recast};
use crate::box_index::{Corners, widest_side};
use crate::{Domain, Overlap, Shape};
use std::array::from_fn;
use std::sync::Arc;

/// The search for a witness halves a box this often on each axis. From the size at which samplers
/// ask, that reaches the step between their positions.
const WITNESS_HALVINGS: usize = 20;

/// It gives up at this many boxes of one size. They multiply only along a gap of no width.
const WITNESS_BOXES: usize = 48;

/// The places that are in two shapes.
pub(crate) struct Intersection<const D: usize> {
    pub(crate) bounds: Corners<D>,
    /// None stands for all of space.
    pub(crate) first: Option<Arc<dyn Shape<D>>>,
    pub(crate) second: Arc<dyn Shape<D>>,
    /// Whether it looks further for a witness when halving finds none. The points among obstacles
    /// are defined without that.
    pub(crate) seeks_slivers: bool,
}

impl<const D: usize> Intersection<D> {
    /// The first of the first shape's witnesses that is in the second, in ever smaller parts of a box.
    fn witness_by_halving(&self, corners: Corners<D>) -> Option<[f64; D]> {
        let mut open = vec![corners];
        for _ in 0..=WITNESS_HALVINGS * D {
            for [min, max] in std::mem::take(&mut open) {
                let center = from_fn(|a| min[a].midpoint(max[a]));
                let own = self.first.as_ref().map_or(Some(center), |first| first.witness(min, max));
                let Some(point) = own else { continue };
                if self.second.contains(point) {
                    return Some(point);
                }
                let (axis, mut halves) = (widest_side(&[min, max]).0, [[min, max]; 2]);
                (halves[0][1][axis], halves[1][0][axis]) = (center[axis], center[axis]);
                let is_open =
                    |&[min, max]: &Corners<D>| self.second.overlap(min, max) != Overlap::Outside;
                open.extend(halves.into_iter().filter(is_open));
            }
            if open.is_empty() || open.len() > WITNESS_BOXES {
                break;
            }
        }
        None
    }

    /// A witness for a sliver too thin for halving: the second shape's, or one between two outlines.
    fn witness_of_sliver(&self, corners @ [min, max]: Corners<D>) -> Option<[f64; D]> {
        self.second.witness(min, max).filter(|&point| self.contains(point)).or_else(|| {
            self.cells_in(corners)?.centers().map(recast).find(|&point| self.contains(point))
        })
    }

    /// What is left of a box, if this is the plane.
    fn cells_in(&self, corners: Corners<D>) -> Option<Cells> {
        if const { D != 2 } {
            return None;
        }
        let mut cells = Cells::new(corners.map(recast));
        self.trim(&mut cells, Side::Inside);
        Some(cells)
    }
}

impl<const D: usize> Shape<D> for Intersection<D> {
    fn bounds(&self) -> ([f64; D], [f64; D]) {
        self.bounds.into()
    }

    fn contains(&self, point: [f64; D]) -> bool {
        self.first.as_ref().is_none_or(|first| first.contains(point)) && self.second.contains(point)
    }

    fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        let first = self.first.as_ref().map_or(Overlap::Inside, |first| first.overlap(min, max));
        first.and(|| self.second.overlap(min, max))
    }

    fn witness(&self, min: [f64; D], max: [f64; D]) -> Option<[f64; D]> {
        let found = self.witness_by_halving([min, max]);
        found.or_else(|| self.seeks_slivers.then(|| self.witness_of_sliver([min, max]))?)
    }

    fn tight_overlap(&self, min: [f64; D], max: [f64; D], is_small: bool) -> Overlap {
        let of = |shape: &Arc<dyn Shape<D>>| shape.tight_overlap(min, max, is_small);
        let is_void = || {
            !self.contains(from_fn(|a| min[a].midpoint(max[a])))
                && self.cells_in([min, max]).is_some_and(|cells| cells.is_empty())
        };
        self.first.as_ref().map_or(Overlap::Inside, of).and(|| match of(&self.second) {
            Overlap::Partial if D == 2 && is_small && is_void() => Overlap::Outside,
            overlap => overlap,
        })
    }

    fn trim(&self, cells: &mut Cells, side: Side) {
        let by_second = |cells: &mut Cells| self.second.trim(cells, side);
        match &self.first {
            Some(first) => cells.cut_by_both(side, &|cells| first.trim(cells, side), &by_second),
            None => by_second(cells),
        }
    }
}

/// The places that are not in a shape.
pub(crate) struct Complement<S>(pub(crate) S);

impl<const D: usize, S: Shape<D>> Shape<D> for Complement<S> {
    fn bounds(&self) -> ([f64; D], [f64; D]) {
        ([-MAX_COORDINATE; D], [MAX_COORDINATE; D])
    }

    fn contains(&self, point: [f64; D]) -> bool {
        !self.0.contains(point)
    }

    fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        !self.0.overlap(min, max)
    }

    fn trim(&self, cells: &mut Cells, side: Side) {
        self.0.trim(cells, if side == Side::Inside { Side::Outside } else { Side::Inside });
    }
}

/// A region of the plane that goes on for ever along all other axes.
pub(crate) struct Upright(pub(crate) Domain<2>);

/// `point`, with its first two coordinates replaced.
fn lifted<const D: usize>(base: [f64; 2], point: [f64; D]) -> [f64; D] {
    from_fn(|a| if a < 2 { base[a] } else { point[a] })
}

impl<const D: usize> Shape<D> for Upright {
    fn bounds(&self) -> ([f64; D], [f64; D]) {
        let (min, max) = Shape::bounds(&self.0);
        (lifted(min, [-MAX_COORDINATE; D]), lifted(max, [MAX_COORDINATE; D]))
    }

    fn contains(&self, point: [f64; D]) -> bool {
        self.0.contains(recast(point))
    }

    fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        self.0.overlap(recast(min), recast(max))
    }

    fn witness(&self, min: [f64; D], max: [f64; D]) -> Option<[f64; D]> {
        Some(lifted(
            self.0.witness(recast(min), recast(max))?,
            from_fn(|a| min[a].midpoint(max[a])),
        ))
    }

    fn tight_overlap(&self, min: [f64; D], max: [f64; D], is_small: bool) -> Overlap {
        self.0.tight_overlap(recast(min), recast(max), is_small)
    }

    fn trim(&self, cells: &mut Cells, side: Side) {
        self.0.trim(cells, side);
    }
}

/// A shared shape, so that it can be combined with many domains.
impl<const D: usize> Shape<D> for Arc<dyn Shape<D>> {
    fn bounds(&self) -> ([f64; D], [f64; D]) {
        (**self).bounds()
    }

    fn contains(&self, point: [f64; D]) -> bool {
        (**self).contains(point)
    }

    fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        (**self).overlap(min, max)
    }

    fn witness(&self, min: [f64; D], max: [f64; D]) -> Option<[f64; D]> {
        (**self).witness(min, max)
    }

    fn tight_overlap(&self, min: [f64; D], max: [f64; D], is_small: bool) -> Overlap {
        (**self).tight_overlap(min, max, is_small)
    }

    fn trim(&self, cells: &mut Cells, side: Side) {
        (**self).trim(cells, side);
    }
}

#[cfg(test)]
mod tests {
    use crate::{Ball, Bounds, Domain, Mask, Overlap, Polygon};
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    fn polygon(ring: &[[f64; 2]]) -> Polygon {
        Polygon::new(ring.to_vec(), Vec::new()).unwrap()
    }

    /// A shape on whole numbers, so that the borders of two often coincide.
    fn random_shape(rng: &mut Xoshiro256PlusPlus) -> Domain<2> {
        let kind = rng.random_range(0..4);
        let mut corner = || [(); 2].map(|()| f64::from(rng.random_range(0..5)));
        let shape = match kind {
            0 => Domain::ball(corner(), 2.0).ok(),
            1 => Bounds::at(corner(), [2.0, 3.0]).map(Domain::from).ok(),
            2 => Polygon::new((0..5).map(|_| corner()).collect(), vec![]).map(Domain::from).ok(),
            _ => {
                let pixels: Vec<bool> = (0..16).map(|_| corner()[0] < 3.0).collect();
                Mask::new(Bounds::sized([4.0; 2]).unwrap(), 4, 4, pixels).map(Domain::from).ok()
            }
        };
        shape.unwrap_or_else(|| random_shape(rng))
    }

    #[test]
    fn points_boxes_and_witnesses_follow_the_logic() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(5);
        let (frame, mut sharpened) = (Domain::window(Bounds::sized([5.0; 2]).unwrap()), 0);
        for _ in 0..400 {
            let [a, b, c] = [(); 3].map(|()| random_shape(&mut rng));
            let hole = frame.clone().and(b.clone()).unwrap().less(c.clone());
            let combined = frame.clone().and(a.clone()).unwrap().less(hole);
            let shape = combined.shape().unwrap();
            for _ in 0..100 {
                let middle = [(); 2].map(|()| f64::from(rng.random_range(1..20)) / 4.0);
                let (min, max) = (middle.map(|x| x - 0.03), middle.map(|x| x + 0.05));
                let overlap = shape.tight_overlap(min, max, true);
                sharpened += usize::from(overlap != shape.overlap(min, max));
                let witness = shape.witness(min, max);
                assert!(witness.is_none_or(|point| shape.contains(point)));
                for _ in 0..8 {
                    let point = [0, 1].map(|axis| rng.random_range(min[axis]..max[axis]));
                    let is_in = a.contains(point) && (!b.contains(point) || c.contains(point));
                    assert_eq!(combined.contains(point), is_in);
                    assert_ne!(overlap, if is_in { Overlap::Outside } else { Overlap::Inside });
                    assert!(witness.is_some() || !is_in, "{min:?}");
                }
            }
        }
        assert!(sharpened > 100, "only {sharpened} boxes lay along shared borders");
    }

    #[test]
    fn a_sliver_between_two_outlines_has_a_witness() {
        let lower = polygon(&[[0.0, 0.0], [9.0, 0.0], [9.0, 7.0 + 1e-9]]);
        let sliver = Domain::from(lower).less(polygon(&[[0.0, 0.0], [9.0, -1.0], [9.0, 7.0]]));
        let point = sliver.shape().unwrap().witness([4.4999, 3.4999], [4.5002, 3.5001]).unwrap();
        assert!((0.0..1e-9).contains(&(point[1] - point[0] * 7.0 / 9.0)));
    }

    #[test]
    fn only_walls_close_in_on_a_shape() {
        let disk = Ball::new([0.0, 5.0], 2.0).unwrap();
        let cylinder = Domain::sized([10.0; 2]).unwrap().periodic([true, false]).unwrap();
        let cut = cylinder.clone().and(disk).unwrap();
        assert_eq!(cut.bounds(), Bounds::new([0.0, 3.0], [10.0, 7.0]).unwrap());
        assert_eq!(cut.periodic_axes(), [true, false]);
        assert!((cut.volume() / (2.0 * std::f64::consts::PI) - 1.0).abs() < 0.01);
        let window = Domain::window(cylinder.bounds()).and(disk).unwrap();
        assert!(window.is_window() && window.bounds() == cylinder.bounds());
        assert!(cylinder.and(Ball::new([5.0, 20.0], 1.0).unwrap()).is_err());
    }
}
