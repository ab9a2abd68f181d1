//! The one list of samplers. To add a sampler, write its module and give it a row here.

use crate::papers::job::Job;
use crate::runtime::progress::Halt;
use pds_geom::{Error, Setting};
use std::fmt;
use std::str::FromStr;

/// A sampler's promises and what it takes. Every sampler keeps its points inside the domain, and
/// no closer than the distance that it reports.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Info {
    /// The name that [`Algorithm`] parses and prints.
    pub name: &'static str,
    /// The method, in a line.
    pub summary: &'static str,
    /// Where it was published.
    pub source: &'static str,
    /// It leaves no room for another point.
    pub maximal: bool,
    /// Its points are distributed as if darts were thrown uniformly, each kept if it fits.
    pub unbiased: bool,
    /// It can return its points so that every prefix is spread evenly.
    pub arrival_order: bool,
    /// It takes periodic axes.
    pub periodic: bool,
    /// It takes balls, polygons, masks and custom shapes as well as boxes.
    pub shapes: bool,
    /// The fewest dimensions that it takes.
    pub min_dimension: usize,
    /// The most dimensions that it takes.
    pub max_dimension: usize,
    /// The fields of [`Options`](crate::Options) that it reads.
    pub options: &'static [&'static str],
    /// It works from a count when given one, rather than needing a search for the distance.
    pub(crate) takes_count: bool,
    /// Its memory follows the points made so far, so that a limit makes a huge domain cheap.
    pub(crate) sparse: bool,
    /// Its peak memory in the plane, roughly, for refusing what cannot fit.
    pub(crate) bytes_per_point: usize,
}

/// What a row leaves unsaid: any rectangle, and no promise beyond separation.
const PLANAR: Info = Info {
    name: "",
    summary: "",
    source: "",
    maximal: false,
    unbiased: false,
    arrival_order: false,
    periodic: true,
    shapes: false,
    min_dimension: 2,
    max_dimension: 2,
    options: &[],
    takes_count: false,
    sparse: false,
    bytes_per_point: 300,
};

/// The samplers that need only a distance test, and so take any shape in many dimensions.
const ANY_DOMAIN: Info = Info {
    shapes: true,
    min_dimension: 1,
    max_dimension: 12,
    sparse: true,
    bytes_per_point: 120,
    ..PLANAR
};

/// Each row is a variant with its documentation, how to run it, and its [`Info`].
macro_rules! samplers {
    ($job:ident; $($(#[$attribute:meta])* $variant:ident => $run:expr, $info:expr;)*) => {
        /// A way to sample. [`Algorithm::Field`] is the one to use; the others are there to be
        /// studied and compared.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(try_from = "String"))]
        #[non_exhaustive]
        pub enum Algorithm {
            $($(#[$attribute])* $variant,)*
        }

        impl Algorithm {
            /// Every sampler, the default first.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The sampler's promises and what it takes.
            pub fn info(self) -> &'static Info {
                match self {
                    $(Self::$variant => &const { $info },)*
                }
            }

            pub(crate) fn run<const D: usize>(self, $job: &mut Job<'_, D>) -> Result<(), Halt> {
                match self {
                    $(Self::$variant => $run,)*
                }
            }
        }
    };
}

// A planar sampler runs as `job.in_plane(module::run)`, any other as `module::run(job)`.
samplers! {
    job;

    /// Dart throwing as a pure function of the seed: maximal, unbiased, and the fastest here.
    ///
    /// Any part of the result can be computed alone, so this sampler alone offers threads, windows,
    /// shards, existing points and a varying distance. The same request gives the same points in
    /// every release. It takes 1 to 5 dimensions, and windows up to 3.
    #[default]
    Field => unreachable!("the field has an input of its own, and takes no job"), Info {
        name: "field",
        summary: "hashed dart throwing with quadtree culling, in tiles",
        source: "this project",
        maximal: true,
        unbiased: true,
        arrival_order: true,
        shapes: true,
        min_dimension: 1,
        max_dimension: 5,
        sparse: true,
        bytes_per_point: 16,
        ..PLANAR
    };

    // Baselines and Bridson.

    /// Throws uniform darts, keeps each that fits, and stops after a run of misses.
    ///
    /// This is the definition of unbiased, and it is never quite maximal: the default of 1000
    /// misses ([`attempts`](crate::Options::attempts)) leaves room for 10 to 25% more points,
    /// and for the most in the largest sets.
    DartThrowing => crate::papers::dart_throwing::run(job), Info {
        name: "dart-throwing",
        summary: "uniform darts until a run of them misses",
        source: "Dippé and Wold 1985",
        unbiased: true,
        arrival_order: true,
        options: &["attempts"],
        ..ANY_DOMAIN
    };

    /// Draws several candidates for each point, and keeps the one farthest from the rest.
    ///
    /// With a count it makes exactly that many, and the report gives the closest pair as measured.
    /// With a distance it stops when the best candidate no longer fits, which leaves holes. Time is
    /// linear in the candidates; [`attempts_per_point`](crate::Options::attempts_per_point) makes
    /// their number grow with the set, as in the paper.
    BestCandidate => crate::papers::best_candidate::run(job), Info {
        name: "best-candidate",
        summary: "the farthest of several darts, for each point",
        source: "Mitchell 1991",
        arrival_order: true,
        options: &["attempts", "attempts_per_point"],
        takes_count: true,
        ..ANY_DOMAIN
    };

    /// Grows outward from one point, trying candidates from one to two distances away.
    ///
    /// Neither maximal nor unbiased, but linear in time, with memory that follows the points in up
    /// to 12 dimensions. Where the front dies or cannot reach, as on an island, it starts again
    /// from a random dart. Darts can miss, so no size of hole is ruled out, least of all with few
    /// [`attempts`](crate::Options::attempts). Across an axis too thin for the shell, candidates
    /// are uniform.
    Bridson => crate::papers::bridson::run(job), Info {
        name: "bridson",
        summary: "candidates in a shell around each active point",
        source: "Bridson 2007",
        options: &["attempts", "one_round"],
        ..ANY_DOMAIN
    };

    // Dunbar and Humphreys, and Ostromoukhov.

    /// Algorithm A1 of Dunbar and Humphreys: each point is uniform over the free part of the annuli
    /// around the earlier points, which is held exactly, as scalloped sectors in a sum-tree.
    ///
    /// Maximal, in O(N log N) time. The set grows outwards from one point, so it is not unbiased,
    /// though it has only 0.3% fewer points than dart throwing. An
    /// [`annulus_factor`](crate::Options::annulus_factor) near 2 gives up to 15% more.
    Scalloped => job.in_plane(crate::papers::scalloped::run), Info {
        name: "scalloped",
        summary: "darts in the free annuli, held as scalloped sectors and chosen by area (A1)",
        source: "Dunbar and Humphreys 2006",
        maximal: true,
        options: &["annulus_factor"],
        sparse: true,
        bytes_per_point: 300,
        ..PLANAR
    };

    /// Algorithm A2 of Dunbar and Humphreys: as [`Algorithm::Scalloped`], but each point's annulus
    /// is as likely as any other, whatever is left of it.
    ///
    /// Maximal, in linear time, and 4% denser than dart throwing.
    ScallopedLinear => job.in_plane(crate::papers::scalloped::run_linear), Info {
        name: "scalloped-linear",
        summary: "darts in the free annuli, held as scalloped sectors and chosen alike (A2)",
        source: "Dunbar and Humphreys 2006",
        maximal: true,
        options: &["annulus_factor"],
        sparse: true,
        bytes_per_point: 100,
        ..PLANAR
    };

    /// Algorithm A3 of Dunbar and Humphreys: each point is placed at exactly the distance from an
    /// earlier one, at a random free angle.
    ///
    /// Maximal, in linear time, and 23% denser than dart throwing, with a stronger spectral peak.
    Boundary => job.in_plane(crate::papers::boundary::run), Info {
        name: "boundary",
        summary: "points on the free arcs of earlier points' circles (A3)",
        source: "Dunbar and Humphreys 2006",
        maximal: true,
        sparse: true,
        bytes_per_point: 100,
        ..PLANAR
    };

    /// The vertices of a Penrose tiling, thresholded by their Fibonacci codes and moved by
    /// correction vectors, after Ostromoukhov, Donohue and Jodoin. The density is constant, and the
    /// vectors are our own, from a short relaxation on first use.
    ///
    /// It takes linear time. With a distance the points keep it; with a count there are about that
    /// many. The seed only slides the box over one fixed pattern, whose spectrum has sharp peaks.
    /// The tiling has no period, so no axis can wrap, and holes may be left along the walls.
    Penrose => job.in_plane(crate::papers::penrose::run), Info {
        name: "penrose",
        summary: "corrected vertices of a subdivided Penrose tiling",
        source: "Ostromoukhov, Donohue and Jodoin 2004",
        periodic: false,
        takes_count: true,
        sparse: true,
        bytes_per_point: 32,
        ..PLANAR
    };

    // White, Cline and Egbert.

    /// Throws darts at the squares of a quadtree, splitting a square when its dart misses and
    /// dropping those that a disk covers. Maximal and unbiased, in linear time as far as is known.
    ///
    /// The report counts `squares_per_point`, `list_checks_per_choice` and `bytes_per_point`.
    Hierarchical => job.in_plane(crate::papers::hierarchical::run), Info {
        name: "hierarchical",
        summary: "darts at quadtree squares, each split when missed",
        source: "White, Cline and Egbert 2007",
        maximal: true,
        unbiased: true,
        arrival_order: true,
        options: &["accumulator"],
        bytes_per_point: 350,
        ..PLANAR
    };

    /// [`Hierarchical`](Self::Hierarchical) in a front that spreads from one corner, on a compact
    /// grid. It is maximal and takes little memory, but darts fall only near earlier points, so it
    /// is slightly biased. The report has the same counts.
    Wavefront => job.in_plane(crate::papers::wavefront::run), Info {
        name: "wavefront",
        summary: "hierarchical darts in a spreading front",
        source: "White, Cline and Egbert 2007",
        maximal: true,
        options: &["cell_width"],
        bytes_per_point: 100,
        ..PLANAR
    };

    // Mitchell, and those he compares.

    /// Throws a round of darts at equal squares, then splits them all and drops those that a disk
    /// covers. Maximal and unbiased, in linear time as far as is known.
    ///
    /// The report counts `squares_per_point`.
    SimpleMps => job.in_plane(crate::papers::simple_mps::run), Info {
        name: "simple-mps",
        summary: "darts at a flat quadtree, all split at once",
        source: "Ebeida and others 2012",
        maximal: true,
        unbiased: true,
        arrival_order: true,
        bytes_per_point: 160,
        ..PLANAR
    };

    /// Deterministic-MPS: every grid square keeps its next dart and when that arrives, and a dart
    /// earlier than all its neighbours is accepted. A covered dart is drawn again from the exact
    /// free region, cut into triangles and chocks, so none is ever rejected.
    ///
    /// Linear time in the worst case. Points come in no useful order, so a limit leaves them
    /// uneven. [`Sampler::snapshot`](crate::Sampler::snapshot) shows a run in progress.
    DeterministicMps => job.in_plane(crate::papers::mps::deterministic), Info {
        name: "deterministic-mps",
        summary: "arrival times on a grid, with exact free regions of chocks",
        source: "Mitchell 2022",
        maximal: true,
        unbiased: true,
        options: &["prepasses"],
        bytes_per_point: 150,
        ..PLANAR
    };

    /// Sequential-MPS: chooses a grid square by its exact free area, and draws the next point from
    /// its triangles and chocks. O(n log n) in the worst case, with no rejection.
    SequentialMps => job.in_plane(crate::papers::mps::sequential), Info {
        name: "sequential-mps",
        summary: "grid squares chosen by their exact free area",
        source: "Mitchell 2022",
        maximal: true,
        unbiased: true,
        arrival_order: true,
        bytes_per_point: 300,
        ..PLANAR
    };

    /// ChockSubdivision-MPS: [`Algorithm::DeterministicMps`], but a chock is halved until the point
    /// falls in a triangle, so that its area need not be inverted.
    ChockSubdivisionMps => job.in_plane(crate::papers::mps::chock_subdivision), Info {
        name: "chock-subdivision-mps",
        summary: "deterministic-mps with chocks halved into triangles",
        source: "Mitchell 2022",
        maximal: true,
        unbiased: true,
        options: &["prepasses"],
        bytes_per_point: 150,
        ..PLANAR
    };

    /// GridOuter-MPS: [`Algorithm::SequentialMps`], but each arc of a free region gives way to its
    /// chord, and a dart that lands in a disk is rejected. Expected time O(n log n).
    GridOuterMps => job.in_plane(crate::papers::mps::grid_outer), Info {
        name: "grid-outer-mps",
        summary: "grid squares chosen by the area of a polygon around their free region",
        source: "Ebeida, Patney, Mitchell, Davidson, Knupp and Owens 2011",
        maximal: true,
        unbiased: true,
        arrival_order: true,
        bytes_per_point: 300,
        ..PLANAR
    };

    /// GridInner-MPS: the arrival times of [`Algorithm::DeterministicMps`], but each disk is
    /// replaced by the regular polygon around it. The time is linear in the points and the sides.
    ///
    /// It is maximal and unbiased only in the limit. With s sides, holes reach up to 1 / cos(π/s)
    /// times the distance, and the count is low by about π²/3s².
    GridInnerMps => job.in_plane(crate::papers::mps::grid_inner), Info {
        name: "grid-inner-mps",
        summary: "arrival times on a grid, with polygons for disks",
        source: "Jones and Karger 2011",
        options: &["polygon_sides"],
        bytes_per_point: 150,
        ..PLANAR
    };

    /// Voronoi-MPS: chooses a cell of the points' Voronoi diagram by the area of triangles around
    /// its free part, and rejects a dart that lands in the cell's disk. Expected time O(n log n).
    VoronoiMps => job.in_plane(crate::papers::mps::voronoi::run), Info {
        name: "voronoi-mps",
        summary: "Voronoi cells chosen by the area outside their disks",
        source: "Jones 2006",
        maximal: true,
        unbiased: true,
        arrival_order: true,
        sparse: true,
        bytes_per_point: 400,
        ..PLANAR
    };
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.info().name)
    }
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|algorithm| algorithm.info().name == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|algorithm| algorithm.info().name).collect();
            Error::invalid(
                Setting::Algorithm,
                format!("must be one of {}, not {name:?}", names.join(", ")),
            )
        })
    }
}

#[cfg(feature = "serde")]
impl TryFrom<String> for Algorithm {
    type Error = Error;

    fn try_from(name: String) -> Result<Self, Error> {
        name.parse()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flag(option: &str) -> String {
        format!("`--{}`", option.replace('_', "-"))
    }

    fn row(info: &Info) -> String {
        let yes = |holds| if holds { "yes" } else { "no" }.to_owned();
        let dimensions = match (info.min_dimension, info.max_dimension) {
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{least} to {most}"),
        };
        let options: Vec<_> = info.options.iter().map(|option| flag(option)).collect();
        let cells = [
            format!("`{}`", info.name),
            format!("{} ({})", info.summary, info.source),
            yes(info.maximal),
            yes(info.unbiased),
            yes(info.arrival_order),
            dimensions,
            yes(info.periodic),
            yes(info.shapes),
            options.join(", "),
        ];
        format!("| {} |\n", cells.join(" | "))
    }

    #[test]
    fn the_samplers_page_matches_the_table() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/reference/samplers.md");
        let page = std::fs::read_to_string(path).unwrap();
        let rows: String = Algorithm::ALL.iter().map(|algorithm| row(algorithm.info())).collect();
        assert!(
            page.contains(&format!("|---|\n{rows}\n")),
            "the table in docs/reference/samplers.md should have these rows:\n{rows}"
        );
        for info in Algorithm::ALL.iter().map(|algorithm| algorithm.info()) {
            for option in info.options {
                let explains = |line: &str| {
                    line.starts_with(&format!("| {} |", flag(option)))
                        && line.contains(&format!("`{}`", info.name))
                };
                assert!(
                    page.lines().any(explains),
                    "docs/reference/samplers.md should explain {option} for {}",
                    info.name
                );
            }
        }
    }
}
