//! Thinning a cloud that comes in tiles, with exactly the points of the whole.
//!
//! Whether a point is kept depends on a chain of ever earlier rivals, and such chains are short. So
//! a tile is thinned together with its *halo*, the points of other tiles around it. If a chain leads
//! from the tile to the halo's edge, the halo is widened.

use super::groups::pick;
use super::priority::Priority;
use super::thinner::{Candidates, Thinned};
use crate::finish::{Order, shard_of};
use crate::request::Request;
use crate::runtime::progress::Watcher;
use pds_geom::{Distance, DistanceKind, Error, Setting};
use std::borrow::Cow;
use std::collections::hash_map::{Entry, HashMap};
use std::ops::Range;

/// The first width of a halo, in distances. Without priorities, chains all but never reach so far.
const HALO: f64 = 16.0;
/// The factor by which a halo that is too narrow is widened.
const GROWTH: f64 = 4.0;

/// The points of one tile. Each further list has a value for each point, or in every tile is empty.
#[derive(Clone, Debug, Default)]
pub struct Tile<'a> {
    /// The coordinates, point after point.
    pub points: Cow<'a, [f64]>,
    /// Each point's own distance. These take the place of those in the request.
    pub distances: Vec<f64>,
    /// Each point's priority.
    pub priority: Vec<Priority>,
    /// Each point's group.
    pub groups: Vec<usize>,
}

/// Where the tiles of a cloud come from and go to, such as files. They may overlap.
pub trait Tiles {
    /// Why a tile could not be read or written, or the request failed.
    type Error: From<Error>;

    /// How many tiles there are.
    fn count(&self) -> usize;

    /// The low and high corner of a box around a tile, if that is known without reading it. A shard
    /// then reads only the tiles near its own.
    fn bounds(&mut self, _tile: usize) -> Option<[Vec<f64>; 2]> {
        None
    }

    /// Gives a tile's points, and the same each time.
    fn read(&mut self, tile: usize) -> Result<Tile<'_>, Self::Error>;

    /// Takes the points that are kept of a tile, by their indices in it.
    fn write(&mut self, tile: usize, kept: Thinned) -> Result<(), Self::Error>;
}

impl Request {
    /// Thins the points of all `tiles` as one cloud, and writes each tile of the shard once.
    ///
    /// Under a distance, memory follows a tile and its surroundings. A count, a limit, farthest-point
    /// order, a density or a period makes each point depend on all, so then the whole cloud is held.
    ///
    /// # Errors
    /// As [`Request::thin`] and the tiles' own methods, and [`Error::Stopped`] if `progress` says so.
    pub fn thin_tiles<T: Tiles>(
        &self,
        tiles: &mut T,
        progress: &mut Watcher<'_>,
    ) -> Result<(), T::Error> {
        self.check(&[Setting::Points])?;
        let (settings, dimension) = (&self.settings, self.spec.place.dimension());
        let own = shard_of(tiles.count(), settings.shard);
        let is_local = settings.count.or(settings.limit).is_none()
            && settings.order != Order::Farthest
            && self.spec.distance.kind() != DistanceKind::Varying
            && self.spec.place.periods().iter().all(Option::is_none);
        if is_local && tiles.count() > 1 {
            return self.thin_in_turn(tiles, own.collect(), progress);
        }
        let (mut whole, mut starts) = (Tile::default(), vec![0]);
        for number in 1..tiles.count() {
            whole.append(&tiles.read(number - 1)?, dimension)?;
            starts.push(whole.points.len() / dimension);
        }
        let thinned = match tiles.count() {
            0 => return Ok(()),
            1 => self.thin_tile(&tiles.read(0)?, &[], progress)?.0,
            count => {
                whole.append(&tiles.read(count - 1)?, dimension)?;
                self.thin_tile(&whole, &[], progress)?.0
            }
        };
        starts.push(usize::MAX);
        drop(whole);
        progress(1.0).continue_value().ok_or(Error::Stopped)?;
        own.into_iter().try_for_each(|n| tiles.write(n, thinned.among(starts[n]..starts[n + 1])))
    }

    /// Thins the `pending` tiles one at a time.
    fn thin_in_turn<T: Tiles>(
        &self,
        tiles: &mut T,
        mut pending: Vec<usize>,
        progress: &mut Watcher<'_>,
    ) -> Result<(), T::Error> {
        let (boxes, reach) = self.survey(tiles)?;
        // Going across the cloud, a tile is soon no longer near any that is pending.
        pending.sort_by(|&a, &b| boxes[b].0[0][0].total_cmp(&boxes[a].0[0][0]));
        let first_halos = boxes.iter().map(|it| it.grown(HALO * reach).grown(reach)).collect();
        let total = pending.len() as f64;
        let mut layout = Layout { boxes, first_halos, pending, rims: HashMap::new() };
        while let Some(&own) = layout.pending.last() {
            let (mut width, done) = (HALO * reach, total - layout.pending.len() as f64);
            let kept = loop {
                let inner = layout.boxes[own].grown(width);
                let (cloud, rows) = self.gather(tiles, &mut layout, own, &inner.grown(reach))?;
                let is_at_edge = self.are_outside(&cloud, &[&inner])?;
                let progress = &mut |share| progress((done + share) / total);
                let (thinned, undecided) = self.thin_tile(&cloud, &is_at_edge, progress)?;
                if !undecided.iter().any(|row| rows.contains(row)) {
                    break thinned.among(rows);
                }
                width *= GROWTH;
            };
            tiles.write(own, kept)?;
            let Layout { boxes, first_halos, pending, rims } = &mut layout;
            pending.pop();
            rims.retain(|&other, _| pending.iter().any(|&n| first_halos[n].meets(&boxes[other])));
        }
        Ok(())
    }

    /// The box of each tile, and the greatest distance of any point.
    fn survey<T: Tiles>(&self, tiles: &mut T) -> Result<(Vec<Extent>, f64), T::Error> {
        let (spec, mut boxes) = (&self.spec, Vec::new());
        let mut reach = if let DistanceKind::Uniform(r) = spec.distance.kind() { r } else { 0.0 };
        // A stated box may be wrong, which is an error. So only a shard, which gains most, asks for it.
        let asks = self.settings.shard.is_some() && reach > 0.0 && !spec.place.is_on_ground();
        for number in 0..tiles.count() {
            if let Some([low, high]) = asks.then(|| tiles.bounds(number)).flatten() {
                boxes.push(Extent(low.into_iter().zip(high).map(Into::into).collect()));
            } else {
                let tile = tiles.read(number)?;
                reach = tile.distances.iter().copied().fold(reach, f64::max);
                boxes.push(self.extent(&tile)?);
            }
        }
        Ok((boxes, reach))
    }

    /// All the points in the `halo` of the tile `own`, tile after tile, and which rows are its own.
    fn gather<T: Tiles>(
        &self,
        tiles: &mut T,
        Layout { boxes, first_halos, pending, rims }: &mut Layout,
        own: usize,
        halo: &Extent,
    ) -> Result<(Tile<'static>, Range<usize>), T::Error> {
        let (dimension, mut cloud, mut rows) = (self.spec.place.dimension(), Tile::default(), 0..0);
        for (other, extent) in
            boxes.iter().enumerate().filter(|&(n, it)| n == own || it.meets(halo))
        {
            if other == own {
                let (tile, start) = (tiles.read(own)?, cloud.points.len() / dimension);
                self.check_within(&tile, extent, own)?;
                cloud.append(&tile, dimension)?;
                rows = start..cloud.points.len() / dimension;
            } else if *halo != first_halos[own] {
                cloud.append(&self.within(&tiles.read(other)?, &[halo])?, dimension)?;
            } else {
                if let Entry::Vacant(rim) = rims.entry(other) {
                    let halos = pending.iter().filter(|&&n| n != other).map(|&n| &first_halos[n]);
                    let halos = Vec::from_iter(halos.filter(|halo| halo.meets(extent)));
                    rim.insert(self.within(&tiles.read(other)?, &halos)?);
                }
                cloud.append(&self.within(&rims[&other], &[halo])?, dimension)?;
            }
        }
        Ok((cloud, rows))
    }

    /// As [`Request::thin_checked`].
    fn thin_tile(
        &self,
        tile: &Tile<'_>,
        is_at_edge: &[bool],
        progress: &mut Watcher<'_>,
    ) -> Result<(Thinned, Vec<usize>), Error> {
        let (mut request, ranks) = (self.clone(), Priority::ranks(&tile.priority));
        if let DistanceKind::Each(_) = self.spec.distance.kind() {
            request.spec.distance =
                Distance::each(tile.distances.clone()).with_rule(self.spec.distance.rule());
        }
        let candidates = Candidates {
            points: &tile.points,
            priority: (!ranks.is_empty()).then_some(&ranks),
            groups: (!tile.groups.is_empty()).then_some(&tile.groups),
        };
        let result = request.thin_checked(candidates, is_at_edge, progress)?;
        if result.0.report.stopped { Err(Error::Stopped) } else { Ok(result) }
    }

    fn straightened<'a>(&self, tile: &'a Tile<'_>) -> Result<(Cow<'a, [f64]>, usize), Error> {
        self.spec.place.straightened(Setting::Argument("points"), &tile.points)
    }

    fn extent(&self, tile: &Tile<'_>) -> Result<Extent, Error> {
        let (points, dimension) = self.straightened(tile)?;
        let along =
            |axis| super::cloud::extremes(points.iter().copied().skip(axis).step_by(dimension));
        Ok(Extent((0..dimension).map(along).collect()))
    }

    /// Whether each point of a tile is in none of some boxes.
    fn are_outside(&self, tile: &Tile<'_>, boxes: &[&Extent]) -> Result<Vec<bool>, Error> {
        let (points, dimension) = self.straightened(tile)?;
        Ok(points.chunks(dimension).map(|point| !boxes.iter().any(|it| it.holds(point))).collect())
    }

    fn check_within(&self, tile: &Tile<'_>, extent: &Extent, number: usize) -> Result<(), Error> {
        if !self.are_outside(tile, &[extent])?.contains(&true) {
            return Ok(());
        }
        let rule = format!(
            "relies on the box that each tile states, but number {} has points outside its own",
            number + 1
        );
        Err(Error::invalid(Setting::Shard, rule))
    }

    /// The points of a tile that are in any of some boxes.
    fn within(&self, tile: &Tile<'_>, boxes: &[&Extent]) -> Result<Tile<'static>, Error> {
        let are_outside = self.are_outside(tile, boxes)?;
        let rows = Vec::from_iter((0..are_outside.len()).filter(|&row| !are_outside[row]));
        tile.check(are_outside.len())?;
        Ok(Tile {
            points: pick(&tile.points, self.spec.place.dimension(), &rows).into(),
            distances: pick(&tile.distances, 1, &rows),
            priority: pick(&tile.priority, 1, &rows),
            groups: pick(&tile.groups, 1, &rows),
        })
    }
}

impl Tile<'_> {
    fn check(&self, count: usize) -> Result<(), Error> {
        let lengths = [self.distances.len(), self.priority.len(), self.groups.len()];
        match lengths.iter().all(|length| [0, count].contains(length)) {
            true => Ok(()),
            false => Err(Error::invalid(
                Setting::Argument("tiles"),
                "must have one value in a list for each point",
            )),
        }
    }

    fn append(&mut self, other: &Tile<'_>, dimension: usize) -> Result<(), Error> {
        other.check(other.points.len() / dimension)?;
        let bytes = 2 * size_of_val(&other.points[..]);
        pds_geom::memory::check(bytes as f64, "the tiles that are needed at once")?;
        self.points.to_mut().extend_from_slice(&other.points);
        self.distances.extend_from_slice(&other.distances);
        self.priority.extend_from_slice(&other.priority);
        self.groups.extend_from_slice(&other.groups);
        Ok(())
    }
}

/// What is held between one tile and the next.
struct Layout {
    boxes: Vec<Extent>,
    first_halos: Vec<Extent>,
    /// The tiles that are still to be thinned, the next one last.
    pending: Vec<usize>,
    /// The points of a tile that are in the first halo of any pending one. They spare reading it for each.
    rims: HashMap<usize, Tile<'static>>,
}

/// A box, as its low and high side on each axis. That of no points has them crossed, and meets nothing.
#[derive(PartialEq)]
struct Extent(Vec<[f64; 2]>);

impl Extent {
    /// Rounding only ever makes it larger.
    fn grown(&self, by: f64) -> Self {
        Self(
            self.0
                .iter()
                .map(|[low, high]| [(low - by).next_down(), (high + by).next_up()])
                .collect(),
        )
    }

    fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a[0] <= b[1] && b[0] <= a[1])
    }

    fn holds(&self, point: &[f64]) -> bool {
        self.0.iter().zip(point).all(|([low, high], x)| low <= x && x <= high)
    }
}
