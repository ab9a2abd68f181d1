//! The flags of `pds thin`.

use crate::flags::{Axes, Confines, Distance, Numbers, OrderName, Shard, whole_number};
use crate::read::Choice;
use crate::{Error, Result};
use clap::builder::PossibleValuesParser;
use pds_io::Format;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  A scan with points 10 cm apart, and every attribute as it was:
    pds thin scan.laz -r 0.1 -o sparse.laz
  Species records 5 km apart, the most recent first:
    pds thin records.csv -r 5km --priority year -o thinned.csv
  The row numbers of 2,048 points, by farthest-point sampling:
    pds thin cloud.ply --count 2048 --order farthest --indices
  Tiles as one cloud, with no seam, each written to a folder:
    pds thin tiles/*.laz -r 0.5 -o sparse/

No two kept points are closer than the distance, and each dropped point is within it of a kept one.";

/// Keep a well-spaced subset of given points, with all their columns
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The points: a table, npy, JSON, GeoJSON, WKT, PLY, LAS, LAZ or a mesh; - is standard input.
    /// Several files are thinned as one cloud
    #[arg(value_name = "FILE", required = true)]
    pub(super) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) choice: Choice,
    #[command(flatten)]
    pub(super) apart: Apart,
    #[command(flatten)]
    pub(super) confines: Confines,
    #[command(flatten)]
    pub(super) which: Which,
    #[command(flatten)]
    pub(super) out: Out,
}

#[derive(clap::Args)]
#[command(next_help_heading = "How far apart")]
pub(super) struct Apart {
    #[command(flatten)]
    pub(super) distance: Distance,

    /// Exactly N points; the distance is found and reported
    #[arg(long, value_name = "N", value_parser = whole_number, allow_negative_numbers = true)]
    pub(super) count: Option<usize>,

    /// Wrap every axis of the box, or those named: --periodic=x, --periodic=xz
    #[arg(long, value_name = "AXES", num_args = 0..=1, require_equals = true, default_missing_value = "all")]
    periodic: Option<Axes>,

    /// The size of the box that wraps [default: 1 on each axis]
    #[arg(long, value_name = "WxH", allow_hyphen_values = true, requires = "periodic")]
    size: Option<Numbers>,

    /// That box's low corner [default: zero]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, requires = "periodic")]
    origin: Option<Numbers>,
}

impl Apart {
    /// The dimension, if the periodic box fixes it.
    pub(super) fn dimension(&self) -> Result<Option<usize>> {
        let [size, origin] = [&self.size, &self.origin].map(|flag| Some(flag.as_ref()?.0.len()));
        match size.zip(origin) {
            Some((size, origin)) if size != origin => {
                Err(Error::new(format!("--size has {size} numbers, but --origin has {origin}")))
            }
            _ => Ok(size.or(origin)),
        }
    }

    pub(super) fn origin(&self, dimension: usize) -> Vec<f64> {
        Numbers::or(self.origin.as_ref(), 0.0, dimension)
    }

    /// The period of each axis that wraps. It is empty without `--periodic`.
    pub(super) fn periods(&self, dimension: usize) -> Result<Vec<Option<f64>>> {
        let wraps = self.periodic.as_ref().map_or(Ok(Vec::new()), |axes| axes.of_box(dimension))?;
        let lengths = Numbers::or(self.size.as_ref(), 1.0, dimension);
        Ok(wraps.into_iter().zip(lengths).map(|(wraps, length)| wraps.then_some(length)).collect())
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Which points")]
pub(super) struct Which {
    /// Higher numbers or later dates in this column go first, and empty cells last; the seed breaks
    /// ties. With -NAME the lowest go first
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    priority: Option<String>,

    /// Thin the points of each value in this column alone. --count and --limit hold for each
    #[arg(long, value_name = "NAME")]
    pub(super) by: Option<String>,

    /// Tile order is the file's own. In farthest order each point is the farthest from all before it,
    /// so with --count this is farthest-point sampling
    #[arg(long, value_enum, default_value = "tile")]
    pub(super) order: OrderName,

    /// Keep what there is, where there are fewer points than --count
    #[arg(long)]
    pub(super) partial: bool,

    /// Write only part I of N of the files, from 0. The N parts together are exactly the whole
    #[arg(long, value_name = "I/N", allow_hyphen_values = true)]
    pub(super) shard: Option<Shard>,

    /// Chooses one of the possible subsets
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    pub(super) seed: u64,

    /// Stop after N points are kept
    #[arg(long, value_name = "N", value_parser = whole_number, allow_negative_numbers = true)]
    pub(super) limit: Option<usize>,

    /// Points to keep clear of. They are not written out again. May be repeated
    #[arg(long, value_name = "FILE")]
    pub(super) existing: Vec<PathBuf>,

    /// Threads to work on. Never changes the output [default: all cores]
    #[arg(long, value_name = "N", value_parser = whole_number, allow_negative_numbers = true)]
    pub(super) threads: Option<usize>,
}

impl Which {
    /// The column of the priorities, and whether the lowest go first.
    pub(super) fn priority(&self) -> Option<(&str, bool)> {
        let name = self.priority.as_deref()?;
        Some(name.strip_prefix('-').map_or((name, false), |name| (name, true)))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Out {
    /// Write here; the extension picks the format. May be repeated. In a FOLDER/, each input is
    /// written under its own name [default: standard output]
    #[arg(id = "output", short = 'o', long, value_name = "FILE")]
    pub(super) paths: Vec<PathBuf>,

    /// The format, whatever the extension; among several files, for those it leaves open [default: the input's]
    #[arg(long, value_parser = formats(), value_name = "F", ignore_case = true)]
    pub(super) format: Option<String>,

    /// Write only the kept rows' numbers, from 0, as a column `index`
    #[arg(long)]
    pub(super) indices: bool,

    /// In farthest order, add a column `gap`: each point's distance to the nearest before it
    #[arg(long)]
    pub(super) gaps: bool,

    /// Print a line of JSON on standard error: count, min_distance, seconds, input, the promises
    #[arg(long)]
    pub(super) stats: bool,

    /// The width of a picture [default: to suit the dots]
    #[arg(long, value_name = "PIXELS", value_parser = whole_number, allow_negative_numbers = true)]
    pub(super) width: Option<usize>,

    /// A dot's diameter in a picture, in least distances [default: 0.6, and 0.9 in space]
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    pub(super) dot_size: Option<f64>,
}

/// The formats that are written only as a copy of the input, and the inputs that they need.
pub(super) const COPIED: [(&str, &str); 4] =
    [("las", "LAS or LAZ"), ("laz", "LAS or LAZ"), ("obj", "OBJ"), ("wkt", "WKT")];

fn formats() -> PossibleValuesParser {
    let written = Format::ALL.iter().map(|format| format.name());
    PossibleValuesParser::new(written.chain(COPIED.map(|(name, _)| name)))
}
