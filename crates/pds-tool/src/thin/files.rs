//! The files of `pds thin` as the tiles of one cloud. One is held at a time.

use super::args::Args;
use super::target::{self, Kept, Target};
use crate::read::{self, Inputs};
use crate::{Error, Result, console};
use pds_dynamic::Spec;
use pds_dynamic::pds_algos::{Priority, Thinned, Tile, Tiles};
use pds_io::{PointFile, ReadOptions};
use std::collections::HashMap;
use std::time::{Duration, Instant};

pub(super) struct Files<'a> {
    args: &'a Args,
    inputs: &'a Inputs<'a>,
    /// The latest file, with its place among the arguments.
    held: Option<(usize, PointFile)>,
    /// Whether each file has been read, so that its notes have been printed.
    is_known: Vec<bool>,
    /// The dimension of the first file that has points.
    dimension: Option<usize>,
    /// Whether the priorities are dates, once there has been one.
    has_dates: Option<bool>,
    /// The number of each value of `--by`.
    groups: HashMap<String, usize>,
    /// The outputs, unless they are in a folder.
    pub(super) targets: Option<Vec<Target>>,
    /// What the points keep to, for their pictures.
    pub(super) spec: Option<Spec>,
    pub(super) tally: Tally,
}

/// What has been written so far.
#[derive(Default)]
pub(super) struct Tally {
    /// The latest result, with the count of all.
    pub(super) thinned: Option<Thinned>,
    /// How many points they were chosen from, and their least and greatest coordinate on each axis.
    pub(super) input: usize,
    pub(super) extent: Vec<[f64; 2]>,
    /// The time that went into reading and writing.
    pub(super) file_time: Duration,
}

impl<'a> Files<'a> {
    pub(super) fn new(args: &'a Args, inputs: &'a Inputs<'a>) -> Self {
        let (held, dimension, has_dates, groups, targets, spec, tally) = Default::default();
        let is_known = vec![false; args.paths.len()];
        Self { args, inputs, held, is_known, dimension, has_dates, groups, targets, spec, tally }
    }

    /// The first file that has points, or else the last.
    pub(super) fn first(&mut self) -> Result<&PointFile> {
        let mut number = 0;
        while self.load(number)?.is_empty() && number + 1 < self.args.paths.len() {
            number += 1;
        }
        self.load(number)
    }

    fn load(&mut self, number: usize) -> Result<&PointFile> {
        let file = match self.held.take().filter(|(held, _)| *held == number) {
            Some((_, file)) => file,
            None => self.open(number)?,
        };
        Ok(&self.held.insert((number, file)).1)
    }

    fn open(&mut self, number: usize) -> Result<PointFile> {
        let (args, mut options) = (self.args, ReadOptions::default());
        let path = &args.paths[number];
        options.dimension = args.apart.dimension()?;
        options.numbers.extend(args.apart.distance.distance_from.clone());
        options.key = args.which.priority().map(|(name, _)| name.to_owned());
        options.label = args.which.by.clone();
        (options.allow_empty, options.verbatim) = (true, true);
        if std::mem::replace(&mut self.is_known[number], true) {
            return self.inputs.points_again(path, options);
        }
        let file = self.inputs.points_with(path, options)?;
        let differs =
            |what| Error::new(format!("{}: {what} than the files before it", read::name(path)));
        if !file.is_empty() && *self.dimension.get_or_insert(file.dimension) != file.dimension {
            return Err(differs("has another number of coordinates"));
        }
        let has_keys = file.keys.numbers.iter().any(|key| !key.is_nan());
        if has_keys && *self.has_dates.get_or_insert(file.keys.are_dates) != file.keys.are_dates {
            return Err(differs("has another kind of --priority, dates or numbers,"));
        }
        if number == 0 && file.distances.is_some() && args.apart.distance.distance_from.is_none() {
            console::remark(
                "note: the column r is kept but sets no distance; --distance-from r would",
            );
        }
        super::check_file(args, &file)?;
        Ok(file)
    }
}

impl Tiles for Files<'_> {
    type Error = Error;

    fn count(&self) -> usize {
        self.args.paths.len()
    }

    fn bounds(&mut self, number: usize) -> Option<[Vec<f64>; 2]> {
        let axes = self.dimension.filter(|_| self.args.choice.starts_with_x())?;
        let [low, high] = pds_io::stated_bounds(&self.args.paths[number])?;
        Some([low.get(..axes)?.to_vec(), high[..axes].to_vec()])
    }

    fn read(&mut self, number: usize) -> Result<Tile<'_>> {
        let start = Instant::now();
        self.load(number)?;
        let Some((_, file)) = &self.held else { unreachable!("it has just been loaded") };
        let is_lowest_first =
            self.args.which.priority().is_some_and(|(_, is_reversed)| is_reversed);
        let priority = |(row, &number): (usize, &f64)| {
            let exact = file.keys.exact.get(row).copied().flatten();
            let priority = exact.map_or(Priority::from(number), Priority::from);
            if is_lowest_first { -priority } else { priority }
        };
        let group = |label: &pds_io::Value| {
            // One file may write 2 where another writes 2.0.
            let text = label.as_text();
            let text = label.as_number().and_then(|_| text.strip_suffix(".0")).unwrap_or(text);
            let (next, known) = (self.groups.len(), self.groups.get(text).copied());
            known.unwrap_or_else(|| *self.groups.entry(text.to_owned()).or_insert(next))
        };
        let tile = Tile {
            points: file.coordinates[..].into(),
            distances: file.numbers.first().cloned().unwrap_or_default(),
            priority: file.keys.numbers.iter().enumerate().map(priority).collect(),
            groups: file.labels.iter().map(group).collect(),
        };
        self.tally.file_time += start.elapsed();
        Ok(tile)
    }

    fn write(&mut self, number: usize, mut thinned: Thinned) -> Result {
        let (args, start) = (self.args, Instant::now());
        self.load(number)?;
        let Some((_, file)) = &self.held else { unreachable!("it has just been loaded") };
        let input = &args.paths[number];
        let targets = match self.targets.take() {
            Some(targets) => targets,
            None => target::settle(args, input, file, target::open_in_folder(args, input)?)?,
        };
        Kept { args, spec: self.spec.as_ref(), input, file, thinned: &thinned }.write(targets)?;

        let tally = &mut self.tally;
        thinned.report.count += tally.thinned.as_ref().map_or(0, |earlier| earlier.report.count);
        (tally.thinned, tally.input) = (Some(thinned), tally.input + file.len());
        tally.extent.resize(self.dimension.unwrap_or(0), [f64::MAX, f64::MIN]);
        for point in
            file.coordinates.chunks(file.dimension).filter(|_| !args.which.existing.is_empty())
        {
            for ([low, high], &x) in tally.extent.iter_mut().zip(point) {
                (*low, *high) = (low.min(x), high.max(x));
            }
        }
        tally.file_time += start.elapsed();
        Ok(())
    }
}
