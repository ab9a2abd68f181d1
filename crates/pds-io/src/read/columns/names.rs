//! What a column's name says: which axis it may be, and of what.
//!
//! A name is an axis and a qualifier, as `x` and `utm` in `x_utm`, `UTMX` or `utmX`. Columns with
//! the same qualifier belong together, and the qualifier says how likely they are to be a place.

/// A set of names for the axes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Family {
    Letters,
    Degrees,
    Compass,
}

/// What a qualifier says, from the likeliest place to the least likely.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sense {
    /// There is none.
    Bare,
    Place,
    Unknown,
    /// A direction, a size or an error.
    Quantity,
}

/// One way to understand a name as an axis.
#[derive(Debug)]
pub(super) struct Clue {
    pub(super) family: Family,
    pub(super) qualifier: String,
    pub(super) axis: usize,
    pub(super) column: usize,
    pub(super) sense: Sense,
    /// Whether the name means an axis even without a partner of the same qualifier.
    pub(super) is_clear: bool,
}

const AXES: [(Family, usize, &str); 8] = [
    (Family::Letters, 0, "x"),
    (Family::Letters, 1, "y"),
    (Family::Letters, 2, "z"),
    (Family::Degrees, 0, "longitude longitud longitudine längengrad laengengrad long lon lng"),
    (Family::Degrees, 1, "latitude latitud latitudine breitengrad lat"),
    (Family::Compass, 0, "easting eastings rechtswert ostwert east este ost e"),
    (Family::Compass, 1, "northing northings hochwert nordwert north norte nord n"),
    (Family::Compass, 2, "up u"),
];

/// Compass words that name the parts of a vector as often as those of a place.
const DIRECTIONS: &str = "east este ost e north norte nord n";

const PLACE_WORDS: &str = "p c pos position coord coords coordinate coordinates coordenada koord \
    koordinate center centre centroid point points pt vertex loc location place geo geom geometry \
    st map world global grid proj projected utm wgs etrs nad bng osgb epsg gps decimal dec dd deg \
    degree degrees m km cm mm um px ft meter meters metre metres feet value val axis";

const QUANTITY_WORDS: &str = "wind current flow vel velocity speed acc accel acceleration force \
    momentum normal norm dir direction gradient grad slope rot rotation delta diff offset shift \
    disp displacement err error sigma sd std stddev var variance uncertainty accuracy precision \
    residual size scale extent res resolution min max";

/// As in `vx`, `nx` and `dx`.
const QUANTITY_LETTERS: &str = "v n d";

pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

/// A name without a unit in brackets, cut where nothing more can make it that of an axis.
fn stem(name: &str) -> &str {
    const LONGEST: usize = 64;
    let name = name.split(['(', '[']).next().unwrap_or_default();
    let name = name.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\'' | '\u{feff}'));
    &name[..name.floor_char_boundary(LONGEST)]
}

/// A name in lower case, without a unit in brackets.
pub(super) fn plain(name: &str) -> String {
    stem(name).to_lowercase()
}

/// The words of a name in lower case, which end at punctuation, at digits and at a capital.
pub(crate) fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = stem(name).chars().collect();
    let mut words = vec![String::new()];
    for (index, &letter) in letters.iter().enumerate() {
        let before = index.checked_sub(1).map_or(' ', |index| letters[index]);
        let after = letters.get(index + 1).copied().unwrap_or(' ');
        let is_capital = letter.is_uppercase() && (before.is_lowercase() || after.is_lowercase());
        if is_capital || !before.is_alphanumeric() || before.is_numeric() != letter.is_numeric() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphanumeric()) {
            word.extend(letter.to_lowercase());
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Every way to understand the name of `column` as an axis.
pub(super) fn clues(name: &str, column: usize) -> Vec<Clue> {
    let words = words(name);
    let mut clues = Vec::new();
    for (index, word) in words.iter().enumerate() {
        for (family, axis, spellings) in AXES {
            let split = |spelling| Some((spelling, remainder(word, spelling, family)?));
            let Some((spelling, rest)) = spellings.split(' ').find_map(split) else { continue };
            let mut others: Vec<&str> = words.iter().map(String::as_str).collect();
            others[index] = rest;
            others.retain(|other| !other.is_empty());
            let mut sense = sense(&others, family);
            // A letter that stands apart, as in `c_x` and `d_x`, may be one of a series.
            if rest.is_empty() && matches!(others[..], ["c" | "d" | "p"]) {
                sense = Sense::Unknown;
            }
            if sense == Sense::Unknown && is_among(spelling, DIRECTIONS) {
                sense = Sense::Quantity;
            }
            let is_word = rest.is_empty() || is_among(rest, PLACE_WORDS);
            let is_clear = is_word && (family != Family::Compass || spelling.len() > 2);
            clues.push(Clue { family, qualifier: others.concat(), axis, column, sense, is_clear });
        }
    }
    clues
}

/// What is left of a word that starts or ends with an axis.
fn remainder<'a>(word: &'a str, spelling: &str, family: Family) -> Option<&'a str> {
    let rest = word.strip_prefix(spelling).or_else(|| word.strip_suffix(spelling))?;
    // Too many words start or end with one of these letters.
    let is_weak = family == Family::Compass && spelling.len() <= 2;
    (!is_weak || rest.is_empty() || rest == "utm").then_some(rest)
}

fn sense(qualifier: &[&str], family: Family) -> Sense {
    let of_word = |word: &&str| {
        let is_code = word.len() > 1 && word.chars().all(char::is_numeric);
        let is_axis = AXES[..7].iter().any(|(.., spellings)| is_among(word, spellings));
        if is_among(word, QUANTITY_WORDS)
            || (family == Family::Letters
                && qualifier.len() == 1
                && is_among(word, QUANTITY_LETTERS))
        {
            Sense::Quantity
        } else if is_code || is_axis || is_among(word, PLACE_WORDS) {
            Sense::Place
        } else {
            Sense::Unknown
        }
    };
    qualifier.iter().map(of_word).max().unwrap_or(Sense::Bare)
}

/// Whether a column of this name numbers or names the points.
pub(crate) fn is_label(name: &str) -> bool {
    const LABELS: &str = "id fid gid oid objectid index idx level_0 no nr number name label #";
    let name = plain(name);
    // pandas gives such a name to an index that was saved and read again.
    is_among(&name, LABELS) || name.starts_with("unnamed:") || name.ends_with("_id")
}

/// Whether a column of this name holds each point's own distance.
pub(crate) fn is_distance(name: &str) -> bool {
    plain(name) == "r"
}

/// How good a name is for the third axis, 0 being best, if it is one at all.
pub(crate) fn height_rank(name: &str) -> Option<usize> {
    const HEIGHTS: [&str; 3] = ["z", "elevation elev ele altitude alt", "height h höhe hoehe"];
    let mut words = words(name);
    words.retain(|word| !is_among(word, PLACE_WORDS));
    let [word] = &words[..] else { return None };
    HEIGHTS.iter().position(|names| is_among(word, names))
}

/// The column that a caller means by `wanted`: of just that name, or else of one like it.
pub(crate) fn find(names: &[impl AsRef<str>], wanted: &str) -> Option<usize> {
    let place = |fits: &dyn Fn(&str) -> bool| names.iter().position(|name| fits(name.as_ref()));
    let lower = wanted.trim().to_lowercase();
    (place(&|name| name == wanted))
        .or_else(|| place(&|name| name.to_lowercase() == lower))
        .or_else(|| place(&|name| !name.is_empty() && plain(name) == lower))
}
