//! The flags that say what to write, and where.

use crate::flags::whole_number;
use crate::write;
use pds_dynamic::pds_algos::Precision;
use pds_io::Format;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Out {
    /// Write here; the extension picks the format. May be repeated [default: standard output]
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub(crate) paths: Vec<PathBuf>,

    /// The format, whatever the extension; among several files, for those it leaves open [default: csv]
    #[arg(long, value_parser = write::format(), value_name = "F", ignore_case = true)]
    pub(crate) format: Option<Format>,

    /// With f32, the points keep their distance when they are stored as 32-bit floats
    #[arg(long, value_enum, default_value = "f64")]
    precision: PrecisionName,

    /// End each row with a 64-bit id that is the same in every window
    #[arg(long)]
    pub(crate) ids: bool,

    /// Print a line of JSON on standard error: count, min_distance, seconds, the promises
    #[arg(long)]
    pub(crate) stats: bool,

    /// The width of a picture [default: to suit the dots, up to 4096 on the longer side]
    #[arg(long, value_name = "PIXELS", value_parser = whole_number, allow_negative_numbers = true)]
    pub(crate) width: Option<usize>,

    /// A dot's diameter in a picture, in least distances; at 1 the closest touch [default: 0.6]
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    pub(crate) dot_size: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum PrecisionName {
    F64,
    F32,
}

impl Out {
    /// Whether an output may be a picture.
    pub(crate) fn may_draw(&self) -> bool {
        let named = self.paths.iter().filter_map(|path| Format::of_path(path).ok());
        named.chain(self.format).any(Format::is_picture)
    }

    pub(crate) fn precision(&self) -> Precision {
        if self.precision == PrecisionName::F32 { Precision::F32 } else { Precision::F64 }
    }
}
