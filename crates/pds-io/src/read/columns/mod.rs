//! Which columns hold the place: the caller's choice, else the format's, else the names'.
//!
//! The numbers in a column never decide. A cell only shows whether it is a number, text or WKT.

pub(crate) mod names;

use self::names::{Candidate, Family, Rank, plain};
use super::{Cloud, Purpose, number};
use crate::error::{Error, Result, counted, listed, quoted};
use crate::format::wkt;
use crate::limits::MAX_DIMENSION;
use crate::{Hint, Notes, ReadOptions};
use pds_geom::Setting;

/// The columns that hold the place.
#[derive(Debug, Clone, Default)]
pub(crate) struct Layout {
    /// The coordinates in order, or the one column of WKT.
    pub(crate) axes: Vec<usize>,
    pub(crate) is_wkt: bool,
    /// The column that its position marks as each point's own distance.
    pub(crate) distance: Option<usize>,
    /// What the names or the format suggest of the system.
    pub(crate) hint: Hint,
    /// Whether the caller's choice of columns decided.
    pub(crate) is_chosen: bool,
}

impl Layout {
    /// Chooses among the columns of a file. Only the extension of its name matters.
    pub(crate) fn of(
        cloud: &Cloud,
        file_name: &str,
        purpose: Purpose,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let names = &cloud.names[..];
        if names.is_empty() {
            // An empty file suits any domain.
            let width = if purpose == Purpose::Sizes { 0 } else { options.dimension.unwrap_or(2) };
            return Ok(Self { axes: vec![0; width], ..Self::default() });
        }
        let cells = Vec::from_iter((0..names.len()).map(|column| cloud.body.first_cells(column)));
        let chooser = Chooser { names, cells: &cells, purpose };
        let has_own = cloud.axes > 0 || !names::candidates(names).is_empty();
        let chosen = match &options.columns[..] {
            [all] if all == "all" && !has_own => Some(chooser.numeric()),
            wanted => chosen(names, wanted)?,
        };
        let mut layout = match (chosen, options.columns.first()) {
            (Some(axes), _) if names::are_swapped(names, &axes) => {
                let advice = format!("write {{}} {}", chooser.typed(&[axes[1], axes[0]]));
                return Err(
                    fault!("the longitude must come first").advise(advice, Setting::Columns)
                );
            }
            (Some(axes), _) => Self { is_chosen: true, ..chooser.layout(axes) },
            (_, Some(name)) if !options.columns_are_optional => return Err(unknown(name, names)),
            _ if purpose == Purpose::Sizes => return Ok(chooser.layout(chooser.sizes()?)),
            _ if cloud.axes > 0 => chooser.layout((0..cloud.axes).collect()),
            _ => match chooser.by_name(options.dimension, notes)? {
                Some(axes) => chooser.layout(axes),
                None => chooser.by_position(file_name, options.dimension, notes)?,
            },
        };
        if !layout.is_wkt && purpose != Purpose::Sizes {
            layout.fit(options.dimension, notes)?;
        }
        Ok(layout)
    }

    /// Drops a height that a plane has no use for, and refuses any other mismatch.
    fn fit(&mut self, dimension: Option<usize>, notes: &mut Notes) -> Result<()> {
        match (self.axes.len(), dimension) {
            (0, _) => bail!("has no column of coordinates"),
            (3, Some(2)) => {
                notes.add("the domain is plane, so the third coordinate is not used");
                self.axes.pop();
            }
            (found, Some(wanted)) if found != wanted => {
                let (found, wanted) = (counted(found, "coordinate"), counted(wanted, "dimension"));
                bail!("has {found}, but the domain has {wanted}");
            }
            (found, _) if found > MAX_DIMENSION => {
                bail!("has {found} coordinates to a point, and the limit is {MAX_DIMENSION}");
            }
            _ => {}
        }
        Ok(())
    }

    /// The column of a further number: by its name, by its axis, or by its number from 1.
    pub(crate) fn find(&self, names: &[String], name: &str) -> Result<usize> {
        let axis = ["x", "y", "z"].iter().position(|axis| axis.eq_ignore_ascii_case(name));
        // Without names, `r` is where `pds` writes it.
        let last = names.len().checked_sub(1).filter(|&last| name == "r" && names[last].is_empty());
        let otherwise = || self.axes.get(axis?).copied();
        let found = names::find(names, name).or_else(otherwise).or(last);
        found.or(numbered(name, names.len())).ok_or_else(|| unknown(name, names))
    }
}

/// Which columns of a table of numbers hold the coordinates, if their `names` tell, and what those
/// suggest of the system. It is the choice that a file with that header gets.
///
/// # Errors
/// If the names have two readings.
pub fn named_axes(names: &[String], notes: &mut Notes) -> Result<Option<(Vec<usize>, Hint)>> {
    let chooser =
        Chooser { names, cells: &vec![vec!["0".into()]; names.len()], purpose: Purpose::Points };
    let layout = chooser.by_name(None, notes)?.map(|axes| chooser.layout(axes));
    Ok(layout.map(|layout| (layout.axes, layout.hint)))
}

/// A file's columns, with their first cells.
struct Chooser<'a> {
    names: &'a [String],
    cells: &'a [Vec<String>],
    purpose: Purpose,
}

impl Chooser<'_> {
    fn layout(&self, axes: Vec<usize>) -> Layout {
        let is_wkt = matches!(axes[..], [column] if self.geometries(column).next().is_some());
        let is_lon_lat = axes.first().is_some_and(|&x| names::is_longitude(&self.names[x]));
        let hint = if is_lon_lat { Hint::Names } else { Hint::None };
        Layout { axes, is_wkt, hint, ..Layout::default() }
    }

    fn geometries(&self, column: usize) -> impl Iterator<Item = &String> {
        self.cells[column].iter().filter(|cell| wkt::is_geometry(cell))
    }

    /// The columns that hold neither text nor, by their names, labels.
    fn numeric(&self) -> Vec<usize> {
        let has_header = self.names.iter().any(|name| !name.is_empty());
        let is_numeric = |&column: &usize| {
            let (name, cells) = (&self.names[column], &self.cells[column]);
            let filled = || cells.iter().filter(|cell| !cell.is_empty());
            let numbers = filled().filter(|cell| number::resembles(cell)).count();
            let is_label = has_header && (name.is_empty() || names::is_label(name));
            !is_label && (cells.is_empty() || numbers * 2 >= filled().count().max(1))
        };
        (0..self.names.len()).filter(is_numeric).collect()
    }

    /// The best place that the names offer, or a column of WKT.
    fn by_name(&self, dimension: Option<usize>, notes: &mut Notes) -> Result<Option<Vec<usize>>> {
        let candidates = names::candidates(self.names);
        let columns = 0..self.names.len();
        let (shapes, points): (Vec<_>, Vec<_>) = (columns.filter(|&c| self.layout(vec![c]).is_wkt))
            .partition(|&column| !self.geometries(column).all(|cell| wkt::is_points(cell)));
        let is_stated = candidates.first().is_some_and(|best| best.rank == Rank::Stated);
        let wkt = match self.purpose {
            Purpose::Features if !shapes.is_empty() => shapes,
            _ if candidates.is_empty() && points.is_empty() => shapes,
            _ if is_stated => Vec::new(),
            _ => points,
        };
        let (best, others) = match (&wkt[..], &candidates[..]) {
            (&[a, b, ..], _) => return Err(self.undecided(&[a], &[b])),
            ([_], _) => return Ok(Some(wkt)),
            (_, []) => return Ok(line(self.names)),
            (_, [best, others @ ..]) => (best, others),
        };
        // `lon` is better than `gps_lon`, but no better than `x_utm`.
        let yields =
            |it: &Candidate| it.is_qualified && !best.is_qualified && it.family == best.family;
        let mut others = others.iter().filter(|other| other.axes != best.axes);
        if let Some(rival) = others.clone().find(|it| it.rank == best.rank && !yields(it)) {
            return Err(self.undecided(&best.axes, &rival.axes));
        }
        if let Some(next) = others.next() {
            let (best, next) = (self.typed(&best.axes), self.typed(&next.axes));
            notes.add(format!("the place is read from {best}, and not from {next}"));
        }
        Ok(Some(best.axes.iter().copied().chain(self.further_axis(best, dimension)).collect()))
    }

    /// An axis that is not named like the others. `w` counts only after `z`, since elsewhere it is
    /// a weight or a width. A height counts only in space, or if it is `z` and in the axes' units.
    fn further_axis(&self, best: &Candidate, dimension: Option<usize>) -> Option<usize> {
        let mut names = self.names.iter().zip(0..);
        if let Some(&z) = best.axes.get(2) {
            let has_room = plain(&self.names[z]) == "z" && dimension.is_none_or(|d| d == 4);
            return names.find(|(name, _)| has_room && plain(name) == "w").map(|found| found.1);
        }
        let (rank, z) =
            names.filter_map(|(name, at)| Some((names::height_rank(name)?, at))).min()?;
        let is_like_axes = rank == 0 && best.family != Family::Degrees && dimension.is_none();
        (dimension == Some(3) || is_like_axes).then_some(z)
    }

    /// Columns without names, or with the numbers that pandas gives them, count in order.
    fn by_position(
        &self,
        file_name: &str,
        dimension: Option<usize>,
        notes: &mut Notes,
    ) -> Result<Layout> {
        let mut axes = self.numeric();
        let is_named = |name: &String| !name.is_empty() && name.parse::<usize>().is_err();
        if axes.is_empty() || axes.iter().any(|&column| is_named(&self.names[column])) {
            let names = listed(self.names);
            let error =
                fault!("the names [{names}] have no coordinates such as x and y among them");
            return Err(error.advise("choose with {}", Setting::Columns));
        }
        let (width, most) = (axes.len(), dimension.unwrap_or(3));
        let mut distance = None;
        if [".xyz", ".asc", ".pts"].iter().any(|end| file_name.to_lowercase().ends_with(end)) {
            axes.truncate(most.max(3));
        } else if dimension == Some(width - 1) && self.cells.iter().all(Vec::is_empty) {
            // This is how `pds` writes points with their own distances to a plain array.
            notes.add(format!(
                "the last of {width} columns is read as each point's own distance, r"
            ));
            distance = axes.pop();
        } else if width > most {
            let all = if dimension.is_none() { ", or all" } else { "" };
            let advice = format!("choose them, as with {{}} {}{all}", self.typed(&axes[..most]));
            let doubt = "so it is not known which are the coordinates";
            let error = fault!("has {width} columns of numbers without names, {doubt}");
            return Err(error.advise(advice, Setting::Columns));
        }
        Ok(Layout { distance, ..self.layout(axes) })
    }

    /// The column that is best named as sizes, or else all the numbers.
    fn sizes(&self) -> Result<Vec<usize>> {
        match ranked_sizes(self.names)[..] {
            [] => Ok(self.numeric()),
            [(rank, a), (next, b), ..] if rank == next => Err(self.undecided(&[a], &[b])),
            [(_, column), ..] => Ok(vec![column]),
        }
    }

    /// The columns as a user would choose them: by name if that is plain, and otherwise by number.
    fn typed(&self, columns: &[usize]) -> String {
        let is_plain = |&column: &usize| {
            let name = &self.names[column];
            (1..40).contains(&name.len())
                && name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '.'))
                && names::find(self.names, name) == Some(column)
        };
        let by_name = columns.iter().all(is_plain);
        let typed = |&c: &usize| if by_name { self.names[c].clone() } else { (c + 1).to_string() };
        Vec::from_iter(columns.iter().map(typed)).join(",")
    }

    fn undecided(&self, a: &[usize], b: &[usize]) -> Error {
        let shown =
            |columns: &[usize]| listed(&Vec::from_iter(columns.iter().map(|&c| &self.names[c])));
        let advice = format!("choose with {{}} {} or {}", self.typed(a), self.typed(b));
        fault!("it may be read from {} or from {}", shown(a), shown(b))
            .advise(advice, Setting::Columns)
    }
}

/// The columns of the place if `cells` name them, which shows those to be a header.
pub(crate) fn named(cells: &[&str], purpose: Purpose, options: &ReadOptions) -> Option<Vec<usize>> {
    // A row that happens to hold the numbers 1 and 2 is no header.
    let is_by_name = options.columns.iter().any(|name| numbered(name, cells.len()).is_none());
    let found = options.columns.iter().map(|name| names::find(cells, name));
    found.collect::<Option<_>>().filter(|_| is_by_name).or_else(|| match purpose {
        Purpose::Sizes => ranked_sizes(cells).first().map(|size| vec![size.1]),
        _ => names::candidates(cells).into_iter().map(|best| best.axes).next().or(line(cells)),
    })
}

/// A lone `x` is a place on a line.
fn line(names: &[impl AsRef<str>]) -> Option<Vec<usize>> {
    let named = |letters| {
        (0..names.len()).filter(move |&c| names::is_among(&plain(names[c].as_ref()), letters))
    };
    Some(Vec::from_iter(named("x"))).filter(|x| x.len() == 1 && named("y z").next().is_none())
}

fn ranked_sizes(names: &[impl AsRef<str>]) -> Vec<(usize, usize)> {
    let ranks = names.iter().map(|name| names::size_rank(name.as_ref())).zip(0..);
    let mut sizes = Vec::from_iter(ranks.filter_map(|(rank, column)| Some((rank?, column))));
    sizes.sort_unstable();
    sizes
}

/// The caller's choice, unless the file has none of its names.
fn chosen(names: &[String], wanted: &[String]) -> Result<Option<Vec<usize>>> {
    let range = |text: &String| {
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        Some(numbered(first, names.len())?..=numbered(last, names.len())?).filter(|r| !r.is_empty())
    };
    let by_number: Option<Vec<_>> = wanted.iter().map(range).collect();
    let by_name = Vec::from_iter(wanted.iter().map(|name| names::find(names, name)));
    let columns: Vec<usize> = match (by_name.iter().position(Option::is_none), by_number) {
        _ if wanted.is_empty() => return Ok(None),
        (None, _) => by_name.into_iter().flatten().collect(),
        (_, Some(ranges)) => ranges.into_iter().flatten().collect(),
        _ if by_name.iter().all(Option::is_none) => return Ok(None),
        (Some(missing), None) => return Err(unknown(&wanted[missing], names)),
    };
    match (1..columns.len()).find(|&i| columns[..i].contains(&columns[i])) {
        Some(twice) => Err(fault!("column {} is chosen twice", columns[twice] + 1)),
        None => Ok(Some(columns)),
    }
}

/// The column that a number from 1 stands for.
fn numbered(name: &str, width: usize) -> Option<usize> {
    name.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < width)
}

/// The error for a name that no column has.
pub(crate) fn unknown(name: &str, names: &[String]) -> Error {
    let name = quoted(name);
    Error::new(match names.iter().all(String::is_empty) {
        true => format!("has no column or property {name}, nor any with a name"),
        false => format!("has no column or property {name}, only {}", listed(names)),
    })
}

/// What messages and outputs call a column.
pub(crate) fn heading(names: &[String], column: usize) -> String {
    match &names[column][..] {
        "" => format!("column {}", column + 1),
        name => name.to_owned(),
    }
}

/// Tells of the named columns that were not `used`, but for the `id` that `pds` itself writes.
pub(crate) fn note_unused(names: &[String], used: &[usize], notes: &mut Notes) {
    let others = (0..names.len()).filter(|column| !used.contains(column)).map(|c| &names[c]);
    let unused = Vec::from_iter(others.filter(|name| !name.is_empty() && plain(name) != "id"));
    if !unused.is_empty() {
        notes.add(format!("{} not used: {}", counted(unused.len(), "column"), listed(&unused)));
    }
}
