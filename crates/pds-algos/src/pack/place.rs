//! Throwing darts for each ball, from the largest to the smallest.

use super::balls::{Ball, Balls};
use super::container::{Container, Point};
use super::cover::{Cover, Dart};
use crate::numbers::hash::word;
use crate::numbers::rounding::Precision;
use crate::runtime::progress::{Halt, Progress};
use pds_geom::Error;
use std::array::from_fn;

/// Darts are drawn this many at a time, so that their cells can be fetched ahead.
const BATCH: usize = 32;
/// After this many misses in a row, the cells of the darts that miss are halved.
const PATIENCE: usize = 256;
/// One cover serves balls down to this share of its first. A wider band keeps more cells asleep.
const BAND: f64 = 0.875;
/// Progress is reported after this many batches and balls.
const STEPS_A_REPORT: usize = 2048;
/// A full domain needs up to some hundreds of cells for each ball. Far more mean that a gap is as
/// wide as the ball over a whole surface, where halving would never end.
const CELLS_A_BALL: usize = 1 << 10;
/// Cells that are allowed besides, for the walls.
const SPARE_CELLS: usize = 1 << 23;

/// With this many cells, it is time to ask whether they follow such a gap.
const TIE_CELLS: usize = 1 << 12;

/// Uniform numbers from 0 to below 1: the words of one key in turn.
pub(super) struct Stream {
    key: u64,
    drawn: u64,
}

impl Stream {
    pub(super) fn new(seed: u64, purpose: u64) -> Self {
        Self { key: word(seed, purpose), drawn: 0 }
    }

    #[inline]
    pub(super) fn draw(&mut self) -> f64 {
        self.drawn += 1;
        (word(self.key, self.drawn - 1) >> 11) as i64 as f64 / (1u64 << 53) as f64
    }
}

/// What placing needs of a request.
pub(super) struct Input<'a> {
    pub(super) container: &'a Container,
    pub(super) existing: Vec<Ball>,
    pub(super) seed: u64,
    /// Whether to go on after a ball that does not fit.
    pub(super) partial: bool,
    pub(super) precision: Precision,
    /// A length that covers all rounding. No narrower gap is looked for.
    pub(super) resolution: f64,
}

/// The centre of each ball that fits. The diameters come in descending order. Unless the result may
/// be partial, it ends with the first that does not.
pub(super) fn place_all(
    input: Input<'_>,
    diameters: &[f64],
    progress: &mut Progress<'_>,
) -> Result<Vec<Option<Point>>, Halt> {
    let Input { container, existing, seed, partial, precision, resolution } = input;
    let mut thrower = Thrower {
        site: Site {
            container,
            balls: Balls::new(container, existing, resolution),
            precision,
            resolution,
        },
        stream: Stream::new(seed, 1),
        batch: Vec::new(),
        rooms: [0.0; BATCH],
        thrown: 0,
        misses: 0,
        steps: 0,
    };
    thrower.site.balls.all.reserve(diameters.len());
    let mut centers = Vec::with_capacity(diameters.len());
    let narrowest = (0..container.dimension).map(|a| container.side(a)).fold(f64::MAX, f64::min);
    centers.resize(diameters.partition_point(|&diameter| diameter > narrowest), None);
    if !partial && !centers.is_empty() {
        return Ok(centers);
    }
    while let rest @ [first, ..] = &diameters[centers.len()..] {
        // Between close walls, the first cell may be at most twice as thick as the first ball needs.
        let shares_cover =
            |d: &f64| *d >= BAND * first && narrowest - d <= 2.0 * (narrowest - first);
        let band = &rest[..rest.partition_point(shares_cover)];
        let least = band[band.len() - 1] / 2.0;
        let mut cover = thrower.start_band([least, first / 2.0], band.len());
        for diameter in band {
            let mut report = || progress(centers.len() as f64 / diameters.len() as f64);
            let center = thrower.place(&mut cover, [least, diameter / 2.0], &mut report)?;
            centers.push(center);
            if !partial && center.is_none() {
                return Ok(centers);
            }
        }
    }
    Ok(centers)
}

/// All that a new ball must keep clear of.
struct Site<'a> {
    container: &'a Container,
    balls: Balls<'a>,
    precision: Precision,
    resolution: f64,
}

impl Site<'_> {
    #[inline]
    fn round(&self, place: Point) -> Point {
        place.map(|x| self.precision.round(x))
    }

    #[inline]
    fn fits(&self, ball: Ball) -> bool {
        self.container.box_holds(ball.center, ball.radius)
            && self.balls.are_clear_of(ball)
            && self.container.walls_hold(ball.center, ball.radius)
    }

    /// Whether the container is a ball in which one of the largest balls leaves a gap just as wide as
    /// this radius needs, over more of its wall than cells could follow. The gap counts as too narrow.
    fn is_tied(&self, radius: f64) -> bool {
        /// Such a ball fills much of the container, so it is existing or was placed early.
        const LOOKED_AT: usize = 64;
        let Some((center, outer)) = self.container.ball else { return false };
        self.balls.all.iter().take(LOOKED_AT).any(|ball| {
            let offset = center.distance(ball.center.into());
            let is_as_wide =
                ((outer + offset - ball.radius) / 2.0 - radius).abs() <= self.resolution;
            // Off the centre, the gap narrows with the square of the way along the wall.
            let extent = (outer - radius) * (self.resolution / (offset + self.resolution)).sqrt();
            let cells =
                (1..self.container.dimension).fold(1.0, |n, _| n * extent / self.resolution);
            is_as_wide && cells > SPARE_CELLS as f64
        })
    }

    /// A bound on the radius that fits in a box, as far as it is among the `radii`.
    fn room(&self, corners: [Point; 2], radii @ [least, most]: [f64; 2]) -> f64 {
        let corners = corners.map(|corner| self.round(corner));
        if self.container.misses(corners) {
            return 0.0;
        }
        match self.balls.room(corners, radii) {
            room if room < least => room,
            room => room.min(self.container.room(corners, most, self.resolution)),
        }
    }
}

struct Thrower<'a> {
    site: Site<'a>,
    stream: Stream,
    batch: Vec<Dart>,
    /// A bound on the radius that fits at each dart.
    rooms: [f64; BATCH],
    /// How many of the batch's darts have been thrown.
    thrown: usize,
    /// Since the last ball was placed.
    misses: usize,
    steps: usize,
}

impl Thrower<'_> {
    /// Gets ready for `count` balls with radii in a range, and returns their cover.
    fn start_band(&mut self, radii @ [least, most]: [f64; 2], count: usize) -> Cover {
        let container = self.site.container;
        self.site.balls.prepare(count, 2.0 * most);
        self.drop_batch();
        let inset =
            |a: usize| if a < container.dimension && !container.wraps(a) { least } else { 0.0 };
        let origin = from_fn(|a| container.low[a] + inset(a));
        let sides = from_fn(|a| container.side(a) - 2.0 * inset(a));
        Cover::new(origin, sides, radii, self.site.resolution)
    }

    /// Places a ball with the greater of the `radii`, if it fits anywhere.
    fn place(
        &mut self,
        cover: &mut Cover,
        radii @ [_, radius]: [f64; 2],
        report: &mut dyn FnMut() -> Result<(), Halt>,
    ) -> Result<Option<Point>, Halt> {
        if cover.shrink_to(radius, &|corners| self.site.room(corners, radii)) {
            self.drop_batch();
        }
        loop {
            if self.steps.is_multiple_of(STEPS_A_REPORT) {
                report()?;
            }
            self.steps += 1;
            if let Some(center) = self.throw(radius) {
                return Ok(Some(center));
            }
            if self.misses >= PATIENCE {
                cover.refine(&self.batch, &|corners| self.site.room(corners, radii));
                if cover.cell_count() > TIE_CELLS && self.site.is_tied(radius) {
                    self.drop_batch();
                    return Ok(None);
                }
                if cover.cell_count().saturating_sub(SPARE_CELLS) / CELLS_A_BALL
                    > self.site.balls.all.len()
                {
                    return Err(undecided(2.0 * radius).into());
                }
            }
            self.drop_batch();
            match cover.weight() {
                0.0 => return Ok(None),
                weight => self.draw_batch(cover, weight, radius),
            }
        }
    }

    /// Throws the batch's darts until one fits, and places the ball there.
    fn throw(&mut self, radius: f64) -> Option<Point> {
        while let Some(dart) = self.batch.get(self.thrown) {
            let (ball, room) = (Ball { center: dart.place, radius }, self.rooms[self.thrown]);
            self.thrown += 1;
            if room >= radius && self.site.fits(ball) {
                self.site.balls.add(ball);
                self.misses = 0;
                return Some(ball.center);
            }
            self.misses = self.misses.saturating_add(1);
        }
        None
    }

    fn drop_batch(&mut self) {
        self.batch.clear();
        self.thrown = 0;
    }

    fn draw_batch(&mut self, cover: &Cover, weight: f64, radius: f64) {
        let (container, mut places) = (self.site.container, [None; BATCH]);
        for _ in 0..BATCH {
            let (choice, fractions) = (self.stream.draw(), from_fn(|_| self.stream.draw()));
            if let Some(dart) = cover.dart(weight, choice, fractions) {
                let place = self.site.round(dart.place);
                places[self.batch.len()] = container.is_in_shapes(place).then_some(place);
                self.batch.push(Dart { place, ..dart });
            }
        }
        self.rooms = self.site.balls.screen(&places, radius);
    }
}

fn undecided(diameter: f64) -> Error {
    Error::unsupported(format!(
        "a wide gap matches the diameter {diameter:?} too closely to tell whether it fits"
    ))
    .advise("change that size or the gap a little")
}
