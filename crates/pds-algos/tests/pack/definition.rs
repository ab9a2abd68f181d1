//! Boxes against `docs/spec/pack-v1.md`, written out with no grid and no thought for speed.

use pds_algos::{Domain, Packer};
use std::array::from_fn;

fn word(key: u64, n: u64) -> u64 {
    let z = key.wrapping_add(n.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

fn stream(seed: u64, purpose: u64) -> impl FnMut() -> f64 {
    let mut numbers = (0..).map(move |n| word(word(seed, purpose), n) >> 11);
    move || numbers.next().unwrap() as f64 / (1u64 << 53) as f64
}

/// A box from zero, and the centres and radii of the balls in it.
struct Tray<const D: usize> {
    size: [f64; D],
    wraps: [bool; D],
    balls: Vec<([f64; D], f64)>,
}

impl<const D: usize> Tray<D> {
    /// The room in a box, at most `most`. For a single place it is exact.
    fn room(&self, [low, high]: [[f64; D]; 2], most: f64) -> f64 {
        let beside = |&(center, radius): &([f64; D], f64)| {
            let far = |a: usize| {
                let period = if self.wraps[a] { self.size[a] } else { f64::INFINITY };
                let direct = ((low[a] + high[a]) / 2.0 - center[a]).abs();
                (direct.min(period - direct) + (high[a] - low[a]) / 2.0).min(period / 2.0)
            };
            (0..D).map(|a| far(a) * far(a)).sum::<f64>().sqrt() - radius
        };
        let walls = (0..D).filter(|&a| !self.wraps[a]).map(|a| high[a].min(self.size[a] - low[a]));
        self.balls.iter().map(beside).chain(walls).fold(most, f64::min)
    }
}

struct Cover<const D: usize> {
    origin: [f64; D],
    /// The sides of each level's cells, and those that are awake.
    levels: Vec<([f64; D], Vec<[u64; D]>)>,
    asleep: Vec<(f64, usize, [u64; D])>,
    least: f64,
}

impl<const D: usize> Cover<D> {
    fn place(&self, level: usize, cell: [u64; D], fractions: [f64; 3]) -> [f64; D] {
        from_fn(|a| self.origin[a] + (cell[a] as f64 + fractions[a]) * self.levels[level].0[a])
    }

    fn file(&mut self, level: usize, cell: [u64; D], radius: f64, tray: &Tray<D>) -> bool {
        let room = tray.room([0.0, 1.0].map(|at| self.place(level, cell, [at; 3])), radius);
        if room >= radius {
            self.levels[level].1.push(cell);
        } else if room >= self.least {
            self.asleep.push((room, level, cell));
        }
        room >= radius
    }

    fn wake(&mut self, radius: f64, tray: &Tray<D>) -> bool {
        let mut due: Vec<_> = self.asleep.extract_if(.., |cell| cell.0 >= radius).collect();
        due.sort_by(|a, b| b.partial_cmp(a).unwrap());
        due.into_iter().filter(|&(_, level, cell)| self.file(level, cell, radius, tray)).count() > 0
    }

    fn halve(&mut self, (level, position): (usize, usize), radius: f64, tray: &Tray<D>) {
        let (cell, mut sides) = (self.levels[level].1.swap_remove(position), self.levels[level].0);
        let axis = (0..D).find(|&a| sides.iter().all(|&side| side <= sides[a])).unwrap();
        sides[axis] /= 2.0;
        if level + 1 == self.levels.len() {
            self.levels.push((sides, Vec::new()));
        }
        for half in 0..2 {
            let cell = from_fn(|a| if a == axis { 2 * cell[a] + half } else { cell[a] });
            self.file(level + 1, cell, radius, tray);
        }
    }

    /// The places and cells of a batch. It is empty if no cell is awake.
    fn batch(&self, draw: &mut impl FnMut() -> f64) -> Vec<([f64; D], (usize, usize))> {
        let weight = |level: usize| 0.5f64.powi(level as i32);
        let own = |level: usize| weight(level) * self.levels[level].1.len() as f64;
        let total: f64 = (0..self.levels.len()).map(own).sum();
        let dart = |_| {
            let (mut rest, mut level) = (draw() * total, 0);
            while rest >= own(level) {
                (rest, level) = (rest - own(level), level + 1);
            }
            let position = (rest / weight(level)) as usize;
            let cell = self.levels[level].1[position];
            (self.place(level, cell, from_fn(|_| draw())), (level, position))
        };
        (0..if total > 0.0 { 32 } else { 0 }).map(dart).collect()
    }
}

/// Places balls of descending diameters. Chance does not reach the finest cells here.
fn slowly<const D: usize>(tray: &mut Tray<D>, mut rest: &[f64], seed: u64) {
    let narrowest = tray.size.into_iter().fold(f64::INFINITY, f64::min);
    let (mut draw, mut misses) = (stream(seed, 1), 0);
    rest = &rest[rest.iter().filter(|&&d| d > narrowest).count()..];
    while let Some(&first) = rest.first() {
        let in_band = |&&d: &&f64| d >= 0.875 * first && narrowest - d <= 2.0 * (narrowest - first);
        let band;
        (band, rest) = rest.split_at(rest.iter().filter(in_band).count());
        let least = band[band.len() - 1] / 2.0;
        let origin = tray.wraps.map(|wraps| if wraps { 0.0 } else { least });
        let levels = vec![(from_fn(|a| tray.size[a] - 2.0 * origin[a]), vec![[0; D]])];
        let (mut cover, mut batch, mut thrown) =
            (Cover { origin, levels, asleep: Vec::new(), least }, Vec::new(), 0);
        for radius in band.iter().map(|diameter| diameter / 2.0) {
            if cover.wake(radius, tray) {
                batch.clear();
            }
            loop {
                if thrown >= batch.len() {
                    let mut cells: Vec<_> = batch.iter().map(|dart: &(_, _)| dart.1).collect();
                    cells.sort_unstable();
                    cells.dedup();
                    for cell in cells.into_iter().rev().filter(|_| misses >= 256) {
                        cover.halve(cell, radius, tray);
                    }
                    (batch, thrown) = (cover.batch(&mut draw), 0);
                }
                let Some(&(place, _)) = batch.get(thrown) else { break };
                (thrown, misses) = (thrown + 1, misses + 1);
                if tray.room([place; 2], radius) >= radius {
                    tray.balls.push((place, radius));
                    misses = 0;
                    break;
                }
            }
        }
    }
}

fn follows_it<const D: usize>(size: [f64; D], wraps: [bool; D], [min, max]: [f64; 2], seed: u64) {
    const COUNT: usize = 120;
    let mut draw = stream(seed, 2);
    let mut diameters: Vec<f64> = (0..COUNT).map(|_| min + (max - min) * draw()).collect();
    diameters.sort_by(|a, b| b.total_cmp(a));
    let mut tray = Tray { size, wraps, balls: vec![([1.0; D], 0.75)] };
    slowly(&mut tray, &diameters, seed);

    let domain = Domain::sized(size).unwrap().periodic(wraps).unwrap();
    let packer = Packer::with_count(&domain, min..=max, COUNT).unwrap().seed(seed).partial(true);
    let packing = crate::verified(&domain, packer.existing(vec![[1.0; D]], vec![1.5]));
    let radii = packing.diameters.iter().map(|diameter| diameter / 2.0);
    let mut balls: Vec<_> = packing.centers.into_iter().zip(radii).collect();
    balls.sort_by(|a, b| b.1.total_cmp(&a.1));
    assert_eq!(balls, tray.balls[1..]);
    assert!((10..COUNT).contains(&balls.len()), "{} is no test of a full box", balls.len());
}

#[test]
fn overfull_boxes_follow_it() {
    follows_it([9.0, 7.0], [false; 2], [1.0, 1.0], 0);
    follows_it([12.0, 10.0], [true; 2], [0.3, 3.0], 1);
    follows_it([30.0, 2.0], [true, false], [0.5, 2.5], 2);
    follows_it([5.0, 4.0, 4.5], [false; 3], [0.8, 1.6], 3);
    follows_it([4.0, 3.0, 4.0], [true; 3], [0.9, 1.1], 4);
}
