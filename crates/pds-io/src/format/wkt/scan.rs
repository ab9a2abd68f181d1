//! Recognises a geometry and finds its end, without reading it.

/// A geometry's type.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Point,
    MultiPoint,
    LineString,
    MultiLineString,
    Polygon,
    MultiPolygon,
    Collection,
    /// It may have arcs.
    Curved,
}

const KINDS: [(&str, Kind); 16] = [
    ("point", Kind::Point),
    ("multipoint", Kind::MultiPoint),
    ("linestring", Kind::LineString),
    ("linearring", Kind::LineString),
    ("multilinestring", Kind::MultiLineString),
    ("polygon", Kind::Polygon),
    ("triangle", Kind::Polygon),
    ("multipolygon", Kind::MultiPolygon),
    ("polyhedralsurface", Kind::MultiPolygon),
    ("tin", Kind::MultiPolygon),
    ("geometrycollection", Kind::Collection),
    ("circularstring", Kind::Curved),
    ("compoundcurve", Kind::Curved),
    ("curvepolygon", Kind::Curved),
    ("multicurve", Kind::Curved),
    ("multisurface", Kind::Curved),
];

/// All that comes before a geometry's first bracket, or its word `EMPTY`.
pub(crate) struct Opening<'a> {
    /// The code of its system, as in PostGIS's `SRID=4326;`.
    pub(crate) srid: Option<&'a str>,
    pub(crate) kind: Kind,
    /// Whether a third number is a measure, and no height.
    pub(crate) is_measured: bool,
    pub(crate) body: &'a str,
}

impl<'a> Opening<'a> {
    pub(crate) fn of(text: &'a str) -> Option<Self> {
        if !text.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return None;
        }
        let (srid, text) = match after(text, "srid=") {
            Some(rest) => {
                let (code, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
                (Some(code), rest.strip_prefix(';')?.trim_start())
            }
            None => (None, text),
        };
        let (kind, rest) =
            KINDS.iter().find_map(|&(name, kind)| Some((kind, after(text, name)?)))?;
        let rest = rest.trim_start();
        let (suffix, body) =
            ["zm", "z", "m", ""].iter().find_map(|&suffix| Some((suffix, after(rest, suffix)?)))?;
        let body = body.trim_start();
        (body.starts_with('(') || after(body, "empty").is_some()).then_some(Self {
            srid,
            kind,
            is_measured: suffix == "m",
            body,
        })
    }
}

/// The text after `word`, if it starts with that in any letter case.
pub(crate) fn after<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then_some(rest)
}

/// The length of the geometry that `text` starts with, if it ends before a byte that `stops` it.
pub(crate) fn extent(text: &str, stops: fn(u8) -> bool) -> Option<usize> {
    let body = Opening::of(text)?.body;
    let start = text.len() - body.len();
    if let Some(rest) = after(body, "empty") {
        return Some(text.len() - rest.len());
    }
    let mut depth = 0_usize;
    let closes = |byte| {
        depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
        depth == 0
    };
    Some(start + body.bytes().take_while(|&byte| !stops(byte)).position(closes)? + 1)
}

/// Whether a cell is meant to be one geometry, even if it is cut short. `Point (7)` is a label.
pub(crate) fn is_geometry(cell: &str) -> bool {
    let Some(opening) = Opening::of(cell) else {
        return false;
    };
    let inside = opening.body.trim_start_matches(|c: char| c == '(' || c.is_whitespace());
    let has_content = Opening::of(inside).is_some()
        || after(inside, "empty").is_some()
        || first_two(inside).is_some();
    has_content && extent(cell, |_| false).is_none_or(|length| length == cell.len())
}

pub(crate) fn is_points(cell: &str) -> bool {
    Opening::of(cell).is_some_and(|opening| matches!(opening.kind, Kind::Point | Kind::MultiPoint))
}

/// The x and y of a cell that holds one point.
pub(crate) fn lone_point(cell: &str) -> Option<[f64; 2]> {
    let opening = Opening::of(cell).filter(|opening| opening.kind == Kind::Point)?;
    first_two(opening.body.strip_prefix('(')?)
}

fn first_two(text: &str) -> Option<[f64; 2]> {
    let mut numbers =
        text.split([',', ')']).next()?.split_whitespace().map(|word| word.parse().ok());
    Some([numbers.next()??, numbers.next()??])
}
