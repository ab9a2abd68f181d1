//! The flags of `pds sample`.

use crate::flags::{Company, Distance, OrderName, Shard, Where, whole_number};
use crate::output::Out;
use crate::read::Choice;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pds_dynamic::pds_algos::{Algorithm, Attribute, Options};

const EXAMPLES: &str = "\
Examples:
  A million points and a picture of them:
    pds sample --size 1200x1200 -r 1 -o points.csv -o points.png
  Exactly 1,600 points on a tile that repeats:
    pds sample --count 1600 --periodic -o tile.npy
  Trees 8 m apart in a wood, then bushes between them:
    pds sample --polygon wood.geojson -r 8 -o trees.geojson
    pds sample --polygon wood.geojson -r 3 --existing trees.geojson --seed 1 -o bushes.geojson
  One chunk of an endless world, with a stable id for each point:
    pds sample --window --origin -64,128 --size 64x64 -r 2 --ids
  Denser where an image is darker:
    pds sample --size 400x300 --density photo.png -r 1 --max-distance 6 -o dots.svg
  5,000 points on a mesh, with their normals and a shaded view:
    pds sample --mesh rock.obj --count 5000 --attributes normal -o rock.ply -o rock.png
  Survey plots 100 m apart in longitude and latitude:
    pds sample --polygon parcels.geojson -r 100m --count-from plots --attributes properties -o plots.geojson";

/// Make a set of points
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(super) place: Where,
    #[command(flatten)]
    pub(super) distance: Distance,
    #[command(flatten)]
    pub(super) which: Which,
    #[command(flatten)]
    pub(super) company: Company,
    #[command(flatten)]
    pub(super) choice: Choice,
    #[command(flatten)]
    pub(super) out: Out,
    /// More columns. On a mesh: face, barycentric, normal, color, uv. On a map: properties. In farthest order: gap
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = "Output")]
    pub(super) attributes: Vec<Attribute>,
    #[command(flatten)]
    pub(super) options: OptionFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Which points")]
pub(super) struct Which {
    /// Exactly N points; the distance is found and reported. With penrose, about N
    #[arg(long, value_name = "N", value_parser = whole_number, allow_negative_numbers = true)]
    pub(super) count: Option<usize>,

    /// Stop after N points. The time depends on N, not on the size of the region
    #[arg(long, value_name = "N", value_parser = whole_number, allow_negative_numbers = true)]
    pub(super) limit: Option<usize>,

    /// Write the points that fit, where a feature has no room for its --count-from
    #[arg(long)]
    pub(super) partial: bool,

    /// Chooses one of the possible sets
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    pub(super) seed: u64,

    /// The sampler; `pds algorithms` lists them with their promises
    #[arg(long, value_name = "NAME", default_value_t, value_parser = algorithm(), hide_possible_values = true)]
    pub(super) algorithm: Algorithm,

    /// Only part I of N, from 0. The N parts together are exactly the whole
    #[arg(long, value_name = "I/N", allow_hyphen_values = true)]
    pub(super) shard: Option<Shard>,

    /// tile: patch by patch, in little memory. arrival: random. farthest: the first N points are spread evenly, for every N
    #[arg(long, value_enum, default_value = "tile")]
    pub(super) order: OrderName,

    /// Even out a 2D set by N rounds of Lloyd's relaxation. The distance may shrink, and is reported
    #[arg(
        long,
        value_name = "N",
        default_value_t = 0,
        hide_default_value = true,
        allow_negative_numbers = true
    )]
    pub(super) lloyd: u32,

    /// Threads to sample on. Never changes the output [default: all cores]
    #[arg(long, value_name = "N", value_parser = whole_number, allow_negative_numbers = true)]
    pub(super) threads: Option<usize>,

    /// What makes the points. Never changes the output; gpu needs a build with the feature gpu
    #[arg(long, value_enum, default_value = "cpu")]
    pub(super) device: DeviceName,

    /// Refuse to make more points than this. It guards against a mistyped -r or --size
    #[arg(long, value_name = "N", value_parser = whole_number, default_value = "2e9")]
    pub(super) max_points: usize,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum DeviceName {
    Cpu,
    Gpu,
}

fn algorithm() -> impl TypedValueParser<Value = Algorithm> {
    let names = Algorithm::ALL.iter().map(|algorithm| algorithm.info().name);
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Algorithm>())
}

/// Each row is a field of [`Options`], and becomes the flag of that name.
macro_rules! option_flags {
    ($($(#[$attribute:meta])* $field:ident: $type:ty,)*) => {
        #[derive(clap::Args)]
        #[command(next_help_heading = "Options of the papers' samplers")]
        pub(super) struct OptionFlags {
            $($(#[$attribute])* #[arg(long)] $field: Option<$type>,)*
        }

        impl OptionFlags {
            pub(super) fn options(&self) -> Options {
                let mut options = Options::default();
                $(options.$field = self.$field;)*
                options
            }
        }
    };
}

option_flags! {
    /// bridson: its k [default: 30]; dart-throwing: misses in a row that end the run [default: 1000];
    /// best-candidate: candidates for each point [default: 100]
    #[arg(value_name = "N", allow_negative_numbers = true)]
    attempts: u32,
    /// best-candidate: this many more candidates for each point already placed [default: 0]
    #[arg(value_name = "N", allow_negative_numbers = true)]
    attempts_per_point: u32,
    /// bridson: retire a point after one round, and keep every candidate that fits
    #[arg(num_args = 0, default_missing_value = "true")]
    one_round: bool,
    /// scalloped, scalloped-linear: the annulus's outer radius in half distances, over 2 and up to 4 [default: 4]
    #[arg(value_name = "F", allow_negative_numbers = true)]
    annulus_factor: f64,
    /// hierarchical: store each point in every cell that its disk touches
    #[arg(num_args = 0, default_missing_value = "true")]
    accumulator: bool,
    /// wavefront: the width of a grid cell in distances, from 1 to 100 [default: 8]
    #[arg(value_name = "W", allow_negative_numbers = true)]
    cell_width: f64,
    /// deterministic-mps, chock-subdivision-mps: sweeps before antecedents are counted [default: 7]
    #[arg(value_name = "N", allow_negative_numbers = true)]
    prepasses: u32,
    /// grid-inner-mps: the sides of the polygon that stands for a disk, from 3 to 4096 [default: 64]
    #[arg(value_name = "N", allow_negative_numbers = true)]
    polygon_sides: u32,
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::CommandFactory;

    #[test]
    fn every_option_of_every_sampler_is_a_flag() {
        let command = crate::Command::command();
        command.clone().debug_assert();
        let sample = command.find_subcommand("sample").unwrap();
        for option in Algorithm::ALL.iter().flat_map(|algorithm| algorithm.info().options) {
            assert!(
                sample.get_arguments().any(|flag| flag.get_id() == option),
                "{option} has no flag"
            );
        }
    }
}
