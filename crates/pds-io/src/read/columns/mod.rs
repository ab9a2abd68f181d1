//! Which columns hold the coordinates, the distance and any further numbers.

mod choice;
mod cloud;
pub(crate) mod names;

use self::choice::{Candidate, Evidence, Kind};
use self::names::{Family, Sense, is_among, plain, words};
use crate::error::{Error, Result, listed, quoted};
use crate::format::wkt::scan;
use crate::notes::Notes;
use crate::read::options::{Purpose, ReadOptions};
use pds_geom::Setting;

/// What a file says about the columns that are read.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Meaning {
    /// All are coordinates.
    #[default]
    Axes,
    /// All are coordinates, of which a third is a height that a plane domain can do without.
    Map,
    /// Nothing: one may be an id, and the last may be the distance.
    Unknown,
    /// The one column is half of each size.
    Radii,
}

/// The columns to read, by their place in a row.
#[derive(Debug, Clone, Default)]
pub(crate) struct Layout {
    /// The axes in order, then the distance if there is one, then the further numbers.
    pub(crate) columns: Vec<usize>,
    pub(crate) axes: usize,
    pub(crate) has_distance: bool,
    /// For each of the wanted numbers, whether it has a column.
    pub(crate) found: Vec<bool>,
    /// The column of WKT, in which case there are no others.
    pub(crate) geometry: Option<usize>,
    pub(crate) meaning: Meaning,
    /// Whether the axes are named as longitude and latitude.
    pub(crate) is_lon_lat: bool,
    /// Whether the caller's choice of columns decided.
    pub(crate) is_chosen: bool,
    /// Whether the names decided, which shows them to be a header.
    pub(crate) is_named: bool,
    remarks: Vec<String>,
}

impl Layout {
    /// The place and the distance that the caller's choice, the `names` or the first `rows` point
    /// to. `None` if there is no evidence.
    pub(crate) fn of(
        names: &[&str],
        rows: &[&[&str]],
        options: &ReadOptions,
    ) -> Result<Option<Self>> {
        let evidence = Evidence { names, rows };
        let layout = match Self::chosen(evidence, options)? {
            Some(layout) => Some(layout),
            None if !options.columns.is_empty() && !options.columns_are_optional => None,
            None if options.purpose == Purpose::Sizes => Self::of_sizes(evidence)?,
            None => match evidence.choose(options)? {
                Some((best, next)) => Some(Self::of_candidate(evidence, best, next, options)),
                None => Self::of_line(evidence)?,
            },
        };
        layout.map(|layout| layout.with_distance(names, options)).transpose()
    }

    /// Whether the names offer more than one place.
    pub(crate) fn is_contested(names: &[&str], options: &ReadOptions) -> bool {
        Evidence { names, rows: &[] }.candidates(options).len() > 1
    }

    /// The whole layout of a format in which names are not optional.
    pub(crate) fn required(
        names: &[impl AsRef<str>],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
        let layout = Self::of(&names, &[], options)?.filter(|layout| layout.geometry.is_none());
        layout.ok_or_else(|| Self::unnamed(&names, options))?.completed(&names, options, notes)
    }

    /// The error for names that say nothing.
    pub(crate) fn unnamed(names: &[&str], options: &ReadOptions) -> Error {
        match options.columns.first() {
            Some(name) if !options.columns_are_optional => no_such_column(name, names),
            _ => Error::new(format!(
                "none of the names [{}] is that of a coordinate, such as x or y",
                listed(names)
            ))
            .advise("choose with {}", Setting::Columns),
        }
    }

    /// The last resort: the `numeric` columns in order, but for those that are wanted otherwise.
    /// `names` are all empty if there is no header. `value` gives a number in one of the first `rows`.
    pub(crate) fn by_position(
        names: &[&str],
        mut numeric: Vec<usize>,
        (rows, value): (usize, &dyn Fn(usize, usize) -> Option<f64>),
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        if !options.columns.is_empty() && !options.columns_are_optional {
            return Err(Self::unnamed(names, options));
        }
        let evidence = Evidence { names, rows: &[] };
        let mut clues = evidence.clues().into_iter();
        if let Some(clue) = clues.find(|clue| clue.is_clear && clue.sense <= Sense::Place) {
            let name = quoted(names[clue.column]);
            return Err(Error::new(format!(
                "the column {name} names an axis, but none goes with it"
            ))
            .advise("choose with {}", Setting::Columns));
        }
        let has_header = names.iter().any(|name| !name.is_empty());
        // With names that say nothing of it, a last column is no distance and a first no id.
        let meaning = match has_header {
            true => Meaning::Axes,
            false if cloud::keep_place(&mut numeric, rows, value, options, notes) => Meaning::Map,
            false => Meaning::Unknown,
        };
        let all = Self { columns: numeric.clone(), axes: numeric.len(), ..Self::default() };
        for (name, is_required) in
            options.wanted_numbers().filter(|(name, _)| axis_of(name).is_none())
        {
            let column = all.find(names, name, is_required);
            numeric.retain(|&other| Some(other) != column);
        }
        if numeric.len() > 1 {
            numeric.retain(|&column| !names::is_distance(names[column]));
        }
        let mut layout = Self { axes: numeric.len(), columns: numeric, meaning, ..Self::default() };
        if has_header && options.purpose != Purpose::Sizes {
            let shown = evidence.shown(&layout.columns);
            layout.remarks.push(format!(
                "no column is named x or y, so the coordinates are read in this order: {shown}"
            ));
        }
        layout.with_distance(names, options)
    }

    /// Adds the further numbers, and tells of what was chosen and what is left unused.
    pub(crate) fn completed(
        mut self,
        names: &[&str],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        self.remarks.drain(..).for_each(|remark| notes.add(remark));
        for (name, is_required) in
            options.wanted_numbers().filter(|_| self.geometry.is_none()).collect::<Vec<_>>()
        {
            let column = self.find(names, name, is_required);
            if is_required && column.is_none() {
                return Err(no_such_column(name, names));
            }
            self.found.push(column.is_some());
            self.columns.extend(column);
        }
        // Features and copies keep all their columns.
        if !options.verbatim && !options.purpose.wants_features() {
            let is_used = |column: usize, name: &str| {
                let is_property = names::is_distance(name)
                    || options.wanted_numbers().any(|(wanted, _)| wanted == name);
                self.columns.contains(&column)
                    || self.geometry.is_some_and(|c| c == column || is_property)
            };
            // `pds` itself writes an `id`.
            let unused = (names.iter().enumerate())
                .filter(|&(column, name)| !is_used(column, name) && plain(name) != "id");
            if names.iter().any(|name| !name.is_empty()) {
                notes.unused_columns(&unused.map(|(_, &name)| name).collect::<Vec<_>>());
            }
        }
        Ok(self)
    }

    /// Leaves out the axes after the first `count`, and gives their columns.
    pub(crate) fn keep_axes(&mut self, count: usize) -> Vec<usize> {
        let count = count.min(self.axes);
        self.columns.drain(count..std::mem::replace(&mut self.axes, count)).collect()
    }

    /// Whether a column holds the place or the distance.
    pub(crate) fn holds_point_in(&self, column: usize) -> bool {
        self.geometry == Some(column) || self.point_columns().contains(&column)
    }

    /// The axes, and the distance.
    pub(crate) fn point_columns(&self) -> &[usize] {
        &self.columns[..self.axes + usize::from(self.has_distance)]
    }

    fn on_axes(columns: Vec<usize>, meaning: Meaning) -> Self {
        Self { axes: columns.len(), columns, meaning, is_named: true, ..Self::default() }
    }

    /// The caller's choice, unless the file has none of its names.
    fn chosen(evidence: Evidence<'_>, options: &ReadOptions) -> Result<Option<Self>> {
        let (wanted, names) = (&options.columns, evidence.names);
        let numbers: Option<Vec<usize>> =
            wanted.iter().map(|name| numbered(name, names.len())).collect();
        let by_name: Vec<_> = wanted.iter().map(|name| names::find(names, name)).collect();
        let is_named = by_name.iter().all(Option::is_some);
        let columns = match (numbers.clone(), by_name.iter().position(Option::is_none)) {
            _ if wanted.is_empty() => return Ok(None),
            (_, None) => by_name.into_iter().flatten().collect(),
            (Some(numbers), _) => numbers,
            _ if by_name.iter().all(Option::is_none) => return Ok(None),
            (None, Some(missing)) => return Err(no_such_column(&wanted[missing], names)),
        };
        if let Some(twice) = (1..columns.len()).find(|&i| columns[..i].contains(&columns[i])) {
            return Err(Error::new(format!(
                "the column {} is chosen twice",
                quoted(&wanted[twice])
            )));
        }
        let is_degrees = |column| {
            let mut clues = names::clues(names[column], column).into_iter();
            clues.any(|clue| (clue.family, clue.axis) == (Family::Degrees, 0))
        };
        let layout = match columns[..] {
            [column] if evidence.cells(column).any(scan::is_geometry) => {
                Self { geometry: Some(column), ..Self::default() }
            }
            [column]
                if options.purpose == Purpose::Sizes && size_rank(names[column]) == Some(RADII) =>
            {
                Self::on_axes(columns, Meaning::Radii)
            }
            _ => {
                Self { is_lon_lat: is_degrees(columns[0]), ..Self::on_axes(columns, Meaning::Map) }
            }
        };
        // A row that happens to hold the numbers 1 and 2 is no header.
        Ok(Some(Self { is_chosen: true, is_named: is_named && numbers.is_none(), ..layout }))
    }

    fn of_candidate(
        evidence: Evidence<'_>,
        best: Candidate,
        next: Option<Candidate>,
        options: &ReadOptions,
    ) -> Self {
        const GEOMETRY_WORDS: &str = "wkt ewkt geom geometry geog geography shape astext";
        let names = evidence.names;
        let mut columns = best.columns;
        let mut layout = match best.kind {
            Kind::Geometry => {
                let is_named =
                    words(names[columns[0]]).iter().any(|word| is_among(word, GEOMETRY_WORDS));
                Self { geometry: Some(columns[0]), is_named, ..Self::default() }
            }
            Kind::Numbered => Self::on_axes(columns.clone(), Meaning::Axes),
            Kind::Named(family) => {
                columns.extend(further_axis(names, &columns, family, options.dimension));
                let meaning = if columns.len() > 3 { Meaning::Axes } else { Meaning::Map };
                Self {
                    is_lon_lat: family == Family::Degrees,
                    ..Self::on_axes(columns.clone(), meaning)
                }
            }
        };
        if let Some(next) = next {
            let (best, next) = (evidence.shown(&columns), evidence.shown(&next.columns));
            layout.remarks.push(format!("the place is read from {best}, and not from {next}"));
        }
        layout
    }

    /// A lone `x` is a place on a line, and any other lone letter a mistake.
    fn of_line(evidence: Evidence<'_>) -> Result<Option<Self>> {
        let mut letters = evidence.clues();
        letters.retain(|clue| clue.family == Family::Letters && clue.sense == Sense::Bare);
        letters.sort_by_key(|clue| clue.axis);
        match &letters[..] {
            [] => Ok(None),
            [x] if x.axis == 0 => Ok(Some(Self::on_axes(vec![x.column], Meaning::Axes))),
            [first, .., last] if last.axis == 0 => {
                Err(evidence.undecided(&[first.column], &[last.column]))
            }
            [.., last] => Err(Error::new(format!(
                "there is a column {}, but none for the axis before it",
                quoted(evidence.names[last.column])
            ))
            .advise("choose with {}", Setting::Columns)),
        }
    }

    fn of_sizes(evidence: Evidence<'_>) -> Result<Option<Self>> {
        let ranked = |(column, name): (usize, &&str)| Some((size_rank(name)?, column));
        let mut sizes: Vec<_> = evidence.names.iter().enumerate().filter_map(ranked).collect();
        sizes.sort_unstable();
        match sizes[..] {
            [] => Ok(None),
            [(rank, a), (next, b), ..] if rank == next => Err(evidence.undecided(&[a], &[b])),
            [(RADII, column), ..] => Ok(Some(Self::on_axes(vec![column], Meaning::Radii))),
            [(_, column), ..] => Ok(Some(Self::on_axes(vec![column], Meaning::Axes))),
        }
    }

    fn with_distance(mut self, names: &[&str], options: &ReadOptions) -> Result<Self> {
        if options.purpose == Purpose::Points && self.geometry.is_none() {
            let distance = distance_column(names)?.filter(|column| !self.columns.contains(column));
            self.has_distance = distance.is_some();
            self.columns.extend(distance);
        }
        Ok(self)
    }

    /// The column of a further number: by its name, its number from 1, or its axis.
    fn find(&self, names: &[&str], name: &str, is_required: bool) -> Option<usize> {
        let is_unnamed = names.iter().all(|name| name.is_empty());
        let otherwise = || match axis_of(name) {
            Some(axis) => self.columns[..self.axes].get(axis).copied(),
            None if is_unnamed && names::is_distance(name) => names.len().checked_sub(1),
            None => numbered(name, names.len()),
        };
        names::find(names, name).or_else(|| otherwise().filter(|_| is_required))
    }
}

/// The column `r`, unless it is the red of a colour.
pub(crate) fn distance_column(names: &[impl AsRef<str>]) -> Result<Option<usize>> {
    let named =
        |wanted| (0..names.len()).filter(move |&column| plain(names[column].as_ref()) == wanted);
    match Vec::from_iter(named("r"))[..] {
        _ if named("g").next().is_some() && named("b").next().is_some() => Ok(None),
        [] => Ok(None),
        [column] => Ok(Some(column)),
        _ => Err(Error::new("two columns are named r; rename one")),
    }
}

/// The axis that a caller means by `x`, `y` or `z`.
pub(crate) fn axis_of(name: &str) -> Option<usize> {
    ["x", "y", "z"].iter().position(|axis| axis.eq_ignore_ascii_case(name))
}

pub(crate) fn no_such_column(name: &str, names: &[impl AsRef<str>]) -> Error {
    let name = quoted(name);
    Error::new(match names.iter().all(|name| name.as_ref().is_empty()) {
        true => format!("has no column or property {name}, nor any with a name"),
        false => format!("has no column or property {name}, only {}", listed(names)),
    })
}

/// The column that a number from 1 stands for.
fn numbered(name: &str, width: usize) -> Option<usize> {
    name.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < width)
}

/// The axis after `axes`, if it is not named like them. `w` counts only after `z`: elsewhere it is
/// a weight or a width. A height counts only in space, or if it is `z` and in the axes' units.
fn further_axis(
    names: &[&str],
    axes: &[usize],
    family: Family,
    dimension: Option<usize>,
) -> Option<usize> {
    if axes.len() == 3 {
        let is_w = |name: &&str| plain(name) == "w";
        return names
            .iter()
            .position(is_w)
            .filter(|_| plain(names[axes[2]]) == "z" && dimension != Some(3));
    }
    let ranked = |(column, name): (usize, &&str)| Some((names::height_rank(name)?, column));
    let (rank, column) = names.iter().enumerate().filter_map(ranked).min()?;
    let is_like_axes = rank == 0 && family != Family::Degrees && dimension.is_none();
    (dimension == Some(3) || is_like_axes).then_some(column)
}

/// The [`size_rank`] of a column of radii.
const RADII: usize = 3;

/// How good a name is for a column of sizes, 0 being best. `pds` writes diameters as `r`.
fn size_rank(name: &str) -> Option<usize> {
    const SIZES: [&str; 4] = ["diameter diameters diam dia d", "size sizes", "r", "radius radii"];
    let words = words(name);
    SIZES.iter().position(|names| words.iter().any(|word| is_among(word, names)))
}
