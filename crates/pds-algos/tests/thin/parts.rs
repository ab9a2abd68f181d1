//! Groups are thinned as if each were alone, and tiles as if they were one cloud.

use crate::case::{Case, Pattern};
use pds_algos::{Error, Order, Priority, Request, Thinned, Thinner, Tile, Tiles};
use std::ops::ControlFlow;

/// The case with only some of its rows.
fn part(case: &Case, rows: &[usize]) -> Case {
    let pick = |all: &[f64]| rows.iter().filter_map(|&row| all.get(row).copied()).collect();
    Case {
        points: rows.iter().flat_map(|&row| case.point(row)).copied().collect(),
        distances: pick(&case.distances),
        priority: pick(&case.priority),
        ..case.clone()
    }
}

#[test]
fn each_group_is_thinned_alone() {
    for seed in 0..30 {
        let case = Case::varied(seed, 300);
        let case = Case { periods: vec![None; case.dimension], ..case };
        let groups = Vec::from_iter((0..300).map(|row| [40, 7, 7, 9][row % 4]));
        for order in [Order::Tile, Order::Arrival, Order::Farthest] {
            let mut expected = Vec::new();
            for group in [7, 9, 40] {
                let rows = Vec::from_iter((0..300).filter(|&row| groups[row] == group));
                let alone = part(&case, &rows).thinner().order(order).limit(20).thin().unwrap();
                expected.extend(alone.indices.iter().map(|&index| rows[index]));
            }
            if order == Order::Tile {
                expected.sort_unstable();
            }
            let thinned = case.thinner().order(order).limit(20).by(&groups).thin().unwrap();
            assert_eq!(thinned.indices, expected, "seed {seed}, {order:?}");
        }
    }
}

#[test]
fn a_group_that_is_too_small_for_a_count_is_named_unless_a_part_will_do() {
    let (points, groups) = ([0.0, 1.0, 2.0, 3.0, 5.0, 5.0], [0, 0, 0, 0, 1, 1]);
    for (order, count) in [(Order::Tile, 4), (Order::Farthest, 5)] {
        let thinner = Thinner::with_count(&points, 1, 3).unwrap().order(order).by(&groups);
        let error = thinner.thin().unwrap_err().to_string();
        assert!(error.contains("more than the 2 points in the group of point 5"), "{error}");
        assert_eq!(thinner.clone().partial(true).thin().unwrap().indices.len(), count);
        assert!(thinner.by(&groups[1..]).thin().is_err());
    }
}

#[test]
fn priorities_are_compared_exactly_either_way() {
    let big = i128::from(u64::MAX);
    let all = [big.into(), f64::NAN.into(), (big - 1).into(), 0.5.into(), Priority::from(big)];
    let text = |all: [Priority; 5]| format!("{:?}", Priority::ranks(&all));
    assert_eq!(text(all), "[2.0, NaN, 1.0, 0.0, 2.0]");
    assert_eq!(text(all.map(|each| -each)), "[0.0, NaN, 1.0, 2.0, 0.0]");
}

/// A cloud cut into tiles, which notes what is read and kept.
struct Cut {
    tiles: Vec<Case>,
    /// The boxes that the tiles state, if any.
    boxes: Vec<[Vec<f64>; 2]>,
    reads: Vec<usize>,
    kept: Vec<Option<Vec<usize>>>,
}

impl Cut {
    /// Slabs of this width across the first axis, and the cloud with its rows in their order.
    fn slabs(case: &Case, width: f64, count: usize) -> (Self, Case) {
        let slab = |row: usize| ((case.point(row)[0] / width) as usize).min(count - 1);
        let rows = |n| Vec::from_iter((0..case.len()).filter(|&row| slab(row) == n));
        let tiles = (0..count).map(|n| part(case, &rows(n))).collect();
        let cut = Self { tiles, boxes: Vec::new(), reads: vec![0; count], kept: vec![None; count] };
        (cut, part(case, &Vec::from_iter((0..count).flat_map(rows))))
    }

    fn thin(&mut self, request: &Request, shard: Option<(u64, u64)>) -> Result<(), Error> {
        let mut request = request.clone();
        request.settings.shard = shard;
        request.thin_tiles(self, &mut |_| ControlFlow::Continue(()))
    }

    /// The kept rows of the whole.
    fn rows(&self) -> Vec<usize> {
        let (mut rows, mut start) = (Vec::new(), 0);
        for (tile, kept) in self.tiles.iter().zip(&self.kept) {
            rows.extend(kept.as_ref().unwrap().iter().map(|index| start + index));
            start += tile.len();
        }
        rows
    }
}

impl Tiles for Cut {
    type Error = Error;

    fn count(&self) -> usize {
        self.tiles.len()
    }

    fn bounds(&mut self, tile: usize) -> Option<[Vec<f64>; 2]> {
        self.boxes.get(tile).cloned()
    }

    fn read(&mut self, tile: usize) -> Result<Tile<'_>, Error> {
        self.reads[tile] += 1;
        let Case { points, distances, priority, .. } = &self.tiles[tile];
        let priority = priority.iter().map(|&each| each.into()).collect();
        Ok(Tile { points: points.into(), distances: distances.clone(), priority, groups: vec![] })
    }

    fn write(&mut self, tile: usize, kept: Thinned) -> Result<(), Error> {
        assert_eq!(self.kept[tile].replace(kept.indices), None);
        Ok(())
    }
}

#[test]
fn tiles_and_shards_of_them_keep_exactly_the_points_of_the_whole() {
    for seed in 0..70 {
        let mut case = Case::varied(seed, 600);
        // The cloud is far longer than a halo is wide, and some slabs are empty.
        case.points
            .iter_mut()
            .step_by(case.dimension)
            .enumerate()
            .for_each(|(n, x)| *x += (n / 2) as f64);
        let (mut cut, whole) = Cut::slabs(&case, 60.0, 8);
        let thinner = if seed % 10 == 9 { whole.thinner().limit(50) } else { whole.thinner() };
        let parts = seed % 3 + 1;
        (0..parts).for_each(|n| cut.thin(thinner.request().unwrap(), Some((n, parts))).unwrap());
        assert_eq!(cut.rows(), thinner.thin().unwrap().indices, "seed {seed}");
    }
}

/// Every second point is kept, counting from the far end, so no halo short of the whole is enough.
#[test]
fn a_halo_grows_until_it_holds_every_chain_of_rivals() {
    for count in [1000, 1001] {
        let points = Vec::from_iter((0..count).map(|n| 0.75 * f64::from(n)));
        let line = Case { priority: points.clone(), points, ..Case::new(Pattern::Line, 0, 1, 1.0) };
        let (mut cut, whole) = Cut::slabs(&line, 100.0, 8);
        cut.thin(whole.thinner().request().unwrap(), None).unwrap();
        assert_eq!(cut.rows(), whole.kept());
    }
}

#[test]
fn a_tile_is_read_three_times_and_a_shard_reads_only_those_near_its_own() {
    let mut strip = Case::new(Pattern::Scattered, 12_000, 2, 6.0);
    strip.points.iter_mut().step_by(2).for_each(|x| *x *= 50.0);
    let (mut cut, whole) = Cut::slabs(&strip, 50.0, 6);
    let request = whole.thinner().request().unwrap().clone();
    cut.thin(&request, None).unwrap();
    assert_eq!((cut.rows(), &cut.reads[..]), (whole.kept(), &[3; 6][..]));

    let mut shard = Cut::slabs(&strip, 50.0, 6).0;
    let corners = |n| [vec![50.0 * f64::from(n), 0.0], vec![50.0 * f64::from(n + 1), 6.0]];
    shard.boxes = (0..6).map(corners).collect();
    shard.thin(&request, Some((2, 6))).unwrap();
    assert_eq!((&shard.kept[2], &shard.reads[..]), (&cut.kept[2], &[0, 1, 1, 1, 0, 0][..]));

    shard.boxes[4][1][1] = 5.0;
    let error = shard.thin(&request, Some((4, 6))).unwrap_err().to_string();
    assert!(error.contains("number 5 has points outside"), "{error}");
}
