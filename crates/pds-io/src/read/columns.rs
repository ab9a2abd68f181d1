//! Tells from their names which columns hold the coordinates and the distance.

use crate::error::{Error, Result, quoted};
use crate::notes::Notes;

/// The columns to read, by their place in a row.
#[derive(Debug, Clone)]
pub(crate) struct Layout {
    /// The axes in order, then the distance if there is one.
    pub(crate) columns: Vec<usize>,
    pub(crate) has_distance: bool,
    /// Whether the axes are named as longitude and latitude.
    pub(crate) is_lon_lat: bool,
}

/// A way to name axes: the axis that a name stands for, from 0.
type Scheme = fn(&str) -> Option<usize>;

impl Layout {
    /// The layout that `names` spell out, or `None` if they name no axis.
    ///
    /// The first of these that fits decides, and names of the other kinds are then mere columns:
    /// `x`, `y`, `z`; longitude and latitude; `pos_x`, `Y coordinate`; `x1`, `x2`, ...
    pub(crate) fn of(names: &[impl AsRef<str>]) -> Result<Option<Self>> {
        let plain: Vec<String> = names.iter().map(|name| plain(name.as_ref())).collect();
        let matches = |scheme: Scheme| {
            let axes = plain.iter().enumerate();
            let mut found: Vec<_> = axes.filter_map(|(i, n)| Some((scheme(n)?, i))).collect();
            found.sort_unstable();
            found
        };
        let names_two_axes = |found: &Vec<(usize, usize)>| {
            found.first().map(|first| first.0) != found.last().map(|last| last.0)
        };
        let schemes: [Scheme; 4] = [letter, geographic, decorated, numbered];
        let mut found = (schemes.into_iter().map(matches).find(names_two_axes))
            .unwrap_or_else(|| matches(letter));
        // A fourth axis is `w` only after the other three; elsewhere that is a weight or a width.
        if found.iter().all(|&(axis, _)| axis != 2) {
            found.retain(|&(_, column)| plain[column] != "w");
        }
        let Some(&(lowest, _)) = found.first() else {
            return Ok(None);
        };
        let name = |column: usize| quoted(names[column].as_ref());
        if let Some(pair) = found.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let (a, b) = (name(pair[0].1), name(pair[1].1));
            return Err(Error::new(format!(
                "the columns {a} and {b} name the same axis; rename one"
            )));
        }
        let start = usize::from(lowest == 1 && plain[found[0].1] == "x1");
        if let Some((_, &(_, column))) = (start..).zip(&found).find(|(i, axis)| *i != axis.0) {
            return Err(Error::new(format!(
                "there is a column {}, but none for the axis before it",
                name(column)
            )));
        }
        let mut columns: Vec<usize> = found.into_iter().map(|(_, column)| column).collect();
        let distance = distance_column(&plain)?;
        columns.extend(distance);
        let first = &plain[columns[0]];
        let is_lon_lat = geographic(first).is_some() && !first.contains("east");
        Ok(Some(Self { columns, has_distance: distance.is_some(), is_lon_lat }))
    }

    /// As [`Layout::of`], for formats in which names are not optional.
    pub(crate) fn required(names: &[impl AsRef<str>], notes: &mut Notes) -> Result<Self> {
        let layout = Self::of(names)?.ok_or_else(|| {
            let shown: Vec<_> = names.iter().take(6).map(|n| quoted(n.as_ref())).collect();
            Error::new(format!(
                "none of the names [{}] is that of a coordinate, such as x or y",
                shown.join(", ")
            ))
        })?;
        layout.note_unused(names, notes);
        Ok(layout)
    }

    /// Tells of the other columns, apart from the `id` that `pds` itself writes.
    pub(crate) fn note_unused(&self, names: &[impl AsRef<str>], notes: &mut Notes) {
        let unused: Vec<&str> = (names.iter().map(AsRef::as_ref).enumerate())
            .filter(|&(column, name)| !self.columns.contains(&column) && plain(name) != "id")
            .map(|(_, name)| name)
            .collect();
        notes.unused_columns(&unused);
    }
}

/// Whether a column of this name numbers or names the points.
pub(crate) fn is_label(name: &str) -> bool {
    const LABELS: [&str; 10] =
        ["id", "fid", "objectid", "index", "no", "nr", "number", "name", "label", "#"];
    LABELS.contains(&plain(name).as_str())
}

/// Whether a column of this name holds each point's own distance.
pub(crate) fn is_distance(name: &str) -> bool {
    plain(name) == "r"
}

/// A name in lower case, without a unit in brackets.
fn plain(name: &str) -> String {
    /// What follows this many characters cannot make a name that of an axis.
    const LONGEST: usize = 64;
    let name = name.split(['(', '[']).next().unwrap_or_default();
    let name = name.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\'' | '\u{feff}'));
    (name.chars().take(LONGEST).flat_map(char::to_lowercase)).collect()
}

fn distance_column(plain: &[String]) -> Result<Option<usize>> {
    let has = |wanted: &str| plain.iter().any(|name| name == wanted);
    if has("g") && has("b") {
        // Then `r` is red.
        return Ok(None);
    }
    let mut columns = (0..plain.len()).filter(|&column| plain[column] == "r");
    match (columns.next(), columns.next()) {
        (first, None) => Ok(first),
        _ => Err(Error::new("two columns are named r; rename one")),
    }
}

fn letter(name: &str) -> Option<usize> {
    ["x", "y", "z", "w"].iter().position(|&axis| axis == name)
}

fn geographic(name: &str) -> Option<usize> {
    only_axis(name, |word| match word {
        "lon" | "long" | "lng" | "longitude" | "east" | "easting" => Some(0),
        "lat" | "latitude" | "north" | "northing" => Some(1),
        _ => None,
    })
}

fn decorated(name: &str) -> Option<usize> {
    const AFFIXES: [&str; 9] =
        ["", "p", "c", "pos", "position", "coord", "coordinate", "center", "centre"];
    only_axis(name, |word| {
        ["x", "y", "z"].iter().position(|axis| {
            let rests = [word.strip_prefix(axis), word.strip_suffix(axis)];
            rests.iter().flatten().any(|rest| AFFIXES.contains(rest))
        })
    })
}

/// The axis that one word of a name stands for, if no other word stands for one.
fn only_axis(name: &str, axis_of: Scheme) -> Option<usize> {
    let mut axes = name.split(|c: char| !c.is_alphabetic()).filter_map(axis_of);
    axes.next().filter(|_| axes.next().is_none())
}

fn numbered(name: &str) -> Option<usize> {
    name.strip_prefix('x')?.parse().ok()
}
