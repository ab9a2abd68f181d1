//! Finding the points near a place in the plane, however unevenly they are spread.

/// A stretch of at most this many entries is searched one by one.
const LEAF: usize = 12;

/// A fixed set of points in the plane. Unlike a grid, it suits any mix of dense and sparse regions.
///
/// ```
/// let tree = pds_spatial::KdTree::new([[0.0, 0.0], [5.0, 0.0], [0.0, 1.0]].into_iter().zip(0..));
/// let mut near = Vec::new();
/// tree.for_each_within([0.0, 3.0], 2.5, |_, label| near.push(label));
/// assert_eq!(near, [2]);
/// ```
#[derive(Clone, Debug)]
pub struct KdTree {
    /// The middle entry of each stretch divides it: those before it are no higher on its axis.
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    point: [f64; 2],
    label: u32,
    axis: u8,
}

impl KdTree {
    /// A tree of points, each with a label of the caller's.
    pub fn new(points: impl Iterator<Item = ([f64; 2], u32)>) -> Self {
        let mut entries =
            Vec::from_iter(points.map(|(point, label)| Entry { point, label, axis: 0 }));
        let extent = |axis: usize| {
            let along = entries.iter().map(|entry| entry.point[axis]);
            [along.clone().fold(f64::INFINITY, f64::min), along.fold(f64::NEG_INFINITY, f64::max)]
        };
        let bounds = [extent(0), extent(1)];
        divide(&mut entries, bounds);
        Self { entries }
    }

    /// Visits each point that is at most `reach` from `place`, with its label, in no fixed order.
    pub fn for_each_within(
        &self,
        place: [f64; 2],
        reach: f64,
        mut visit: impl FnMut([f64; 2], u32),
    ) {
        search(&self.entries, place, reach, &mut visit);
    }
}

/// Halves `entries` again and again, across the longer side of the box that holds them.
fn divide(entries: &mut [Entry], bounds: [[f64; 2]; 2]) {
    if entries.len() <= LEAF {
        return;
    }
    let axis = usize::from(bounds[1][1] - bounds[1][0] > bounds[0][1] - bounds[0][0]);
    let (before, middle, after) = entries
        .select_nth_unstable_by(entries.len() / 2, |a, b| a.point[axis].total_cmp(&b.point[axis]));
    let (mut lower, mut upper) = (bounds, bounds);
    (middle.axis, lower[axis][1], upper[axis][0]) =
        (axis as u8, middle.point[axis], middle.point[axis]);
    divide(before, lower);
    divide(after, upper);
}

fn search(
    mut entries: &[Entry],
    place: [f64; 2],
    reach: f64,
    visit: &mut impl FnMut([f64; 2], u32),
) {
    let is_near = |entry: &Entry| {
        let (x, y) = (entry.point[0] - place[0], entry.point[1] - place[1]);
        x * x + y * y <= reach * reach
    };
    while entries.len() > LEAF {
        let (before, rest) = entries.split_at(entries.len() / 2);
        let (middle, after) = (&rest[0], &rest[1..]);
        let axis = usize::from(middle.axis & 1);
        let offset = place[axis] - middle.point[axis];
        let (near, far) = if offset < 0.0 { (before, after) } else { (after, before) };
        if offset.abs() <= reach {
            if is_near(middle) {
                visit(middle.point, middle.label);
            }
            search(far, place, reach, visit);
        }
        entries = near;
    }
    entries.iter().filter(|entry| is_near(entry)).for_each(|entry| visit(entry.point, entry.label));
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    #[test]
    fn it_finds_what_brute_force_finds_among_ties() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut whole = |most: u32| f64::from(rng.random_range(0..most));
        let points = Vec::from_iter((0..900).map(|_| [whole(6) * whole(6), whole(20)]));
        let tree = KdTree::new(points.iter().copied().zip(0..));
        for _ in 0..200 {
            let (place, reach, mut found) = ([whole(30), whole(20)], whole(6), Vec::new());
            tree.for_each_within(place, reach, |_, label| found.push(label as usize));
            found.sort_unstable();
            let is_near = |&index: &usize| {
                let [x, y] = [0, 1].map(|a| points[index][a] - place[a]);
                x * x + y * y <= reach * reach
            };
            assert_eq!(found, Vec::from_iter((0..points.len()).filter(is_near)));
        }
    }
}
