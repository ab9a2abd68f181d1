//! What the names of columns say.
//!
//! A coordinate's name is an axis and a qualifier, as `x` and `utm` in `x_utm`, `UTMX` or `utmX`.
//! Columns with the same qualifier belong together, and it says how likely they are to be a place.

use crate::error::Result;

/// A set of names for the axes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Family {
    Letters,
    Degrees,
    Compass,
}

/// How well some names say that their columns are the place, from the best to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// `x` and `y`.
    Stated,
    /// `lon`, `easting`, `x_utm`, `pos_x`.
    Place,
    /// `tree_x`, `x1`.
    Unknown,
}

/// Columns that may be the axes of the place.
#[derive(Debug, Clone)]
pub(super) struct Candidate {
    pub(super) rank: Rank,
    pub(super) is_qualified: bool,
    pub(super) family: Family,
    pub(super) axes: Vec<usize>,
}

const AXES: [(Family, usize, &str); 7] = [
    (Family::Letters, 0, "x"),
    (Family::Letters, 1, "y"),
    (Family::Letters, 2, "z"),
    (Family::Degrees, 0, "longitude longitud longitudine längengrad laengengrad long lon lng"),
    (Family::Degrees, 1, "latitude latitud latitudine breitengrad lat"),
    (Family::Compass, 0, "easting eastings rechtswert ostwert east este ost e"),
    (Family::Compass, 1, "northing northings hochwert nordwert north norte nord n"),
];

const PLACE_WORDS: &str = "pos position coord coords coordinate coordinates coordenada koord \
    koordinate center centre centroid point points pt vertex loc location place geo geom geometry \
    st map world global grid proj projected utm wgs etrs nad bng osgb epsg gps decimal dec dd deg \
    degree degrees m km cm mm um px ft meter meters metre metres feet value val axis";

/// These qualify a direction, a size or an error, which is never the place.
const QUANTITY_WORDS: &str = "v n wind current flow vel velocity speed acc accel acceleration \
    force momentum normal norm dir direction gradient grad slope rot rotation delta diff offset \
    shift disp displacement err error sigma sd std stddev var variance uncertainty accuracy \
    precision residual size scale extent res resolution min max";

pub(crate) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

/// A name without a unit in brackets, cut where nothing more can make it that of an axis.
fn stem(name: &str) -> &str {
    const LONGEST: usize = 64;
    let name = name.split(['(', '[']).next().unwrap_or_default().trim().trim_matches('\'');
    &name[..name.floor_char_boundary(LONGEST)]
}

/// A name in lower case, without a unit in brackets.
pub(super) fn plain(name: &str) -> String {
    stem(name).to_lowercase()
}

/// The words of a name in lower case, which end at punctuation, at digits and at a capital.
pub(crate) fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = format!(" {} ", stem(name)).chars().collect();
    let mut spaced = String::new();
    for &[before, letter, after] in letters.array_windows() {
        let is_capital = letter.is_uppercase() && (before.is_lowercase() || after.is_lowercase());
        spaced.extend((is_capital || before.is_numeric() != letter.is_numeric()).then_some(' '));
        spaced.push(if letter.is_alphanumeric() { letter } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// One way to understand the name of a column as an axis.
struct Clue {
    group: (Family, String),
    rank: Rank,
    axis: usize,
    column: usize,
    is_lower: bool,
}

fn clues(column: usize, name: &str) -> Vec<Clue> {
    let (words, mut clues) = (words(name), Vec::new());
    for (index, word) in words.iter().enumerate() {
        for (family, axis, spellings) in AXES {
            let split = |spelling: &'static str| {
                let rest = word.strip_prefix(spelling).or_else(|| word.strip_suffix(spelling))?;
                Some((spelling, rest))
            };
            let Some((spelling, rest)) = spellings.split(' ').find_map(split) else { continue };
            let mut others: Vec<&str> = words.iter().map(String::as_str).collect();
            others[index] = rest;
            others.retain(|other| !other.is_empty());
            let is_place = |word: &&str| {
                is_among(word, PLACE_WORDS)
                    || (word.len() > 1 && word.chars().all(char::is_numeric))
                    || AXES.iter().any(|(.., spellings)| is_among(word, spellings))
            };
            let rank = match family {
                _ if rest == "d" || others.iter().any(|word| is_among(word, QUANTITY_WORDS)) => {
                    continue;
                }
                Family::Letters if others.is_empty() => Rank::Stated,
                _ if others.iter().all(is_place) => Rank::Place,
                // `gust_east` is more often a part of a vector than of a place.
                Family::Compass if spelling.len() <= "north".len() => continue,
                _ => Rank::Unknown,
            };
            let is_lower = !stem(name).contains(char::is_uppercase);
            clues.push(Clue { group: (family, others.concat()), rank, axis, column, is_lower });
        }
    }
    clues
}

/// Every way to read a place from columns of these names, with the best first.
pub(super) fn candidates(names: &[impl AsRef<str>]) -> Vec<Candidate> {
    let names = || names.iter().map(AsRef::as_ref).enumerate();
    let mut all: Vec<Clue> = names().flat_map(|(column, name)| clues(column, name)).collect();
    all.sort_by(|a, b| a.group.cmp(&b.group));
    let mut found: Vec<_> = all.chunk_by(|a, b| a.group == b.group).flat_map(pairs).collect();
    if found.is_empty() {
        // A longitude and a latitude go together even if they are qualified differently.
        all.retain(|clue| clue.group.0 == Family::Degrees);
        found = pairs(&all);
    }
    let number = |name| plain(name).strip_prefix('x')?.trim_start_matches('_').parse::<u16>().ok();
    let mut axes = Vec::from_iter(names().filter_map(|(at, name)| Some((number(name)?, at))));
    axes.sort_unstable();
    if axes.len() > 1 && axes[0].0 <= 1 && axes.array_windows().all(|[a, b]| b.0 - a.0 == 1) {
        let (rank, axes) = (Rank::Unknown, axes.iter().map(|axis| axis.1).collect());
        found.push(Candidate { rank, is_qualified: true, family: Family::Letters, axes });
    }
    found.sort_by_key(|each| (each.rank, each.is_qualified, each.family != Family::Degrees));
    found
}

/// Each x of a group with each y. Of `x`, `y` and `X`, those in the same letter case go together.
fn pairs(group: &[Clue]) -> Vec<Candidate> {
    /// More columns for one axis are no less ambiguous than these.
    const MOST: usize = 3;
    let on = |axis| group.iter().filter(move |clue| clue.axis == axis).take(MOST);
    let mut pairs: Vec<_> = on(0).flat_map(|x| on(1).map(move |y| (x, y))).collect();
    let has_like = pairs.iter().any(|(x, y)| x.is_lower == y.is_lower);
    pairs.retain(|(x, y)| x.column != y.column && (x.is_lower == y.is_lower || !has_like));
    let candidate = |(x, y): (&Clue, &Clue)| {
        let z = on(2).min_by_key(|z| z.is_lower != x.is_lower);
        let axes = [x, y].into_iter().chain(z).map(|clue| clue.column).collect();
        let (family, qualifier) = &x.group;
        Candidate { rank: x.rank, is_qualified: !qualifier.is_empty(), family: *family, axes }
    };
    pairs.into_iter().map(candidate).collect()
}

fn is_in_degrees(name: &str, axis: usize) -> bool {
    clues(0, name).iter().any(|clue| (clue.group.0, clue.axis) == (Family::Degrees, axis))
}

pub(super) fn is_longitude(name: &str) -> bool {
    is_in_degrees(name, 0)
}

/// Whether these `axes` start with a latitude and then a longitude.
pub(super) fn are_swapped(names: &[String], axes: &[usize]) -> bool {
    matches!(*axes, [x, y, ..] if is_in_degrees(&names[x], 1) && is_longitude(&names[y]))
}

/// Whether a column of this name numbers or names the points.
pub(crate) fn is_label(name: &str) -> bool {
    const LABELS: &str = "id fid gid oid objectid index idx level_0 no nr number name label #";
    let name = plain(name);
    // pandas gives such a name to an index that was saved and read again.
    is_among(&name, LABELS) || name.starts_with("unnamed:") || name.ends_with("_id")
}

/// How good a name is for the third axis, 0 being best, if it is one at all.
pub(crate) fn height_rank(name: &str) -> Option<usize> {
    const HEIGHTS: [&str; 3] = ["z", "elevation elev ele altitude alt up", "height h höhe hoehe"];
    let mut words = words(name);
    words.retain(|word| !is_among(word, PLACE_WORDS));
    HEIGHTS.iter().position(|names| is_among(&words.join(" "), names))
}

/// The [`size_rank`] of a column of radii.
pub(crate) const RADIUS: usize = 3;

/// How good a name is for a column of sizes, 0 being best. `pds` writes diameters as `r`.
pub(crate) fn size_rank(name: &str) -> Option<usize> {
    const SIZES: [&str; 4] = ["diameter diameters diam dia d", "size sizes", "r", "radius radii"];
    let words = words(name);
    SIZES.iter().position(|names| words.iter().any(|word| is_among(word, names)))
}

/// The column of each row's own distance, and the factor for its numbers. It is `r` unless that is
/// the red of a colour, or else, if `sizes` count, `diameter` or twice `radius`.
pub(crate) fn distance(names: &[String], sizes: bool) -> Result<Option<(usize, f64)>> {
    let named = |wanted| (0..names.len()).filter(move |&column| plain(&names[column]) == wanted);
    let is_colour = named("g").next().is_some() && named("b").next().is_some();
    let size = named("diameter").map(|at| (at, 1.0)).chain(named("radius").map(|at| (at, 2.0)));
    match Vec::from_iter(named("r").filter(|_| !is_colour))[..] {
        [] => Ok({ size }.find(|_| sizes)),
        [column] => Ok(Some((column, 1.0))),
        _ => Err(fault!("two columns are named r; rename one")),
    }
}

/// The column that a caller means by `wanted`: of just that name, or else of one like it.
pub(crate) fn find(names: &[impl AsRef<str>], wanted: &str) -> Option<usize> {
    // Programs spell the same attribute as `gps_time` and as `GpsTime`.
    let bare = |name: &str| name.replace(['_', ' '], "").to_lowercase();
    let place = |fits: &dyn Fn(&str) -> bool| names.iter().position(|name| fits(name.as_ref()));
    place(&|name| name == wanted)
        .or_else(|| place(&|name| bare(name) == bare(wanted)))
        .or_else(|| place(&|name| bare(stem(name)) == bare(wanted)))
}
