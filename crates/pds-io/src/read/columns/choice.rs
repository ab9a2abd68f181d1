//! The one ranked choice of the columns that hold the place.
//!
//! Every way to read a place from the columns is a [`Candidate`], ranked by its evidence. Those
//! that give the same numbers are one. The best wins, and two that are equally good are an error.

use super::names::{self, Clue, Family, Sense, is_among, is_label, plain};
use crate::error::{Error, Result, quoted};
use crate::format::wkt::scan;
use crate::read::number;
use crate::read::options::{Purpose, ReadOptions};
use pds_geom::Setting;

/// The evidence for a candidate, from the strongest to the weakest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// Lines or polygons in WKT, where they are wanted.
    Outlines,
    /// `x` and `y`, or points in WKT.
    Stated,
    /// `lon` and `lat`, `x_utm`, `pos_x`.
    Place,
    /// `tree_x`, `x1`.
    Unknown,
    /// Lines or polygons in WKT, where points are wanted.
    Unwanted,
    /// `wind_east`, `vx`.
    Quantity,
    /// The first rows have no number there.
    Empty,
}

/// Columns that may hold the place.
#[derive(Debug, Clone)]
pub(super) struct Candidate {
    /// The axes in order, or the one column of WKT.
    pub(super) columns: Vec<usize>,
    pub(super) kind: Kind,
    rank: Rank,
    is_bare: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Named(Family),
    Numbered,
    Geometry,
}

/// The names of a table's columns, and its first rows if it has them as text.
#[derive(Clone, Copy)]
pub(super) struct Evidence<'a> {
    pub(super) names: &'a [&'a str],
    pub(super) rows: &'a [&'a [&'a str]],
}

impl<'a> Evidence<'a> {
    /// The best candidate, and the next if that is a place too.
    pub(super) fn choose(
        self,
        options: &ReadOptions,
    ) -> Result<Option<(Candidate, Option<Candidate>)>> {
        let mut candidates = self.candidates(options).into_iter();
        let Some(best) = candidates.next() else {
            return Ok(None);
        };
        // `lon` is better than `gps_lon`, but no better than `x_utm`.
        let yields = |other: &Candidate| best.is_bare && !other.is_bare && best.kind == other.kind;
        let mut others: Vec<_> = candidates.filter(|other| !self.agree(&best, other)).collect();
        if let Some(rival) = others.iter().find(|other| other.rank == best.rank && !yields(other)) {
            return Err(self.undecided(&best.columns, &rival.columns));
        }
        if best.rank == Rank::Quantity {
            let is_free = |&column: &usize| {
                let mut used = others.iter().chain([&best]).flat_map(|other| &other.columns);
                let name = self.names[column];
                self.has_numbers(column)
                    && !name.is_empty()
                    && !is_label(name)
                    && !used.any(|&c| c == column)
            };
            let free: Vec<usize> = (0..self.names.len()).filter(is_free).take(2).collect();
            if free.len() == 2 {
                return Err(self.undecided(&free, &best.columns));
            }
        }
        others.retain(|other| other.rank <= Rank::Unknown);
        Ok(Some((best, others.into_iter().next())))
    }

    /// All candidates, the best first.
    pub(super) fn candidates(self, options: &ReadOptions) -> Vec<Candidate> {
        let mut candidates = self.named();
        candidates.extend(self.numbered());
        for candidate in &mut candidates {
            if !self.has_numbers(candidate.columns[0]) {
                candidate.rank = Rank::Empty;
            }
        }
        candidates.extend(self.geometries(options.purpose));
        candidates.sort_by_key(|c| (c.rank, !c.is_bare, c.kind != Kind::Named(Family::Degrees)));
        candidates
    }

    pub(super) fn clues(self) -> Vec<Clue> {
        let columns = self.names.iter().enumerate();
        columns.flat_map(|(column, name)| names::clues(name, column)).collect()
    }

    /// The columns whose names have the same qualifier, and then those that are left over.
    fn named(self) -> Vec<Candidate> {
        let mut clues = self.clues();
        clues.sort_by(|a, b| (a.family, &a.qualifier).cmp(&(b.family, &b.qualifier)));
        let groups = clues.chunk_by(|a, b| (a.family, &a.qualifier) == (b.family, &b.qualifier));
        let mut candidates: Vec<_> =
            groups.flat_map(|group| self.pairs(&Vec::from_iter(group))).collect();
        let mut is_paired = vec![false; self.names.len()];
        candidates.iter().flat_map(|c| &c.columns).for_each(|&column| is_paired[column] = true);
        clues.retain(|clue| {
            clue.is_clear && clue.sense < Sense::Quantity && !is_paired[clue.column]
        });
        for group in clues.chunk_by(|a, b| a.family == b.family) {
            if group.iter().filter(|clue| clue.axis < 2).count() == 2 {
                candidates.extend(self.pairs(&Vec::from_iter(group)));
            }
        }
        candidates
    }

    /// Each x of a group with each y. Of `x`, `y` and `X`, those in the same letter case go together.
    fn pairs(self, group: &[&Clue]) -> Vec<Candidate> {
        /// More columns for one axis are no less ambiguous than these.
        const MOST: usize = 3;
        let on = |axis| group.iter().copied().filter(move |clue| clue.axis == axis).take(MOST);
        let is_lower = |clue: &Clue| !self.names[clue.column].contains(char::is_uppercase);
        let mut pairs: Vec<_> = on(0).flat_map(|x| on(1).map(move |y| (x, y))).collect();
        pairs.retain(|(x, y)| x.column != y.column);
        if pairs.iter().any(|(x, y)| is_lower(x) == is_lower(y)) {
            pairs.retain(|(x, y)| is_lower(x) == is_lower(y));
        }
        let mut candidates = Vec::new();
        for (x, y) in pairs {
            let sense = x.sense.max(y.sense);
            let rank = match sense {
                Sense::Bare if x.family == Family::Letters => Rank::Stated,
                Sense::Bare | Sense::Place => Rank::Place,
                Sense::Unknown => Rank::Unknown,
                Sense::Quantity => Rank::Quantity,
            };
            let mut heights: Vec<_> =
                on(2).filter(|z| z.sense <= sense.max(Sense::Place)).map(Some).collect();
            if heights.iter().flatten().any(|z| is_lower(z) == is_lower(x)) {
                heights.retain(|z| z.is_some_and(|z| is_lower(z) == is_lower(x)));
            }
            heights.resize(heights.len().max(1), None);
            candidates.extend(heights.into_iter().map(|z| Candidate {
                columns: [Some(x), Some(y), z].into_iter().flatten().map(|c| c.column).collect(),
                kind: Kind::Named(x.family),
                rank,
                is_bare: sense == Sense::Bare,
            }));
        }
        candidates
    }

    /// `x1`, `x2`, ... or `x0`, `x1`, ...
    fn numbered(self) -> Option<Candidate> {
        let number = |(column, name): (usize, &&str)| {
            let name = plain(name);
            Some((name.strip_prefix('x')?.trim_start_matches('_').parse().ok()?, column))
        };
        let mut axes: Vec<(usize, usize)> =
            self.names.iter().enumerate().filter_map(number).collect();
        axes.sort_unstable();
        let counts_up = axes.windows(2).all(|pair| pair[0].0.checked_add(1) == Some(pair[1].0));
        (axes.len() > 1 && axes[0].0 <= 1 && counts_up).then(|| Candidate {
            columns: axes.iter().map(|axis| axis.1).collect(),
            kind: Kind::Numbered,
            rank: Rank::Unknown,
            is_bare: false,
        })
    }

    fn geometries(self, purpose: Purpose) -> Vec<Candidate> {
        let candidate = |column: usize| {
            let cells = || self.cells(column).filter(|cell| scan::is_geometry(cell));
            // Such a column is the place even if it is damaged, rather than the numbers beside it.
            let name = plain(self.names[column]);
            let is_named_alone = cells().next().is_none()
                && (name == "wkt"
                    || (is_among(&name, "wkt_geom geom the_geom geometry")
                        && !self.has_numbers(column)));
            let rank = match (cells().all(scan::is_points), purpose.wants_features()) {
                _ if is_named_alone => Rank::Empty,
                (true, _) => Rank::Stated,
                (false, true) => Rank::Outlines,
                (false, false) => Rank::Unwanted,
            };
            let candidate =
                Candidate { columns: vec![column], kind: Kind::Geometry, rank, is_bare: false };
            (is_named_alone || cells().next().is_some()).then_some(candidate)
        };
        (0..self.names.len()).filter_map(candidate).collect()
    }

    pub(super) fn cells(self, column: usize) -> impl Iterator<Item = &'a str> {
        self.rows.iter().filter_map(move |row| row.get(column).copied())
    }

    fn has_numbers(self, column: usize) -> bool {
        self.rows.is_empty() || self.cells(column).any(|cell| number::parse(cell).is_some())
    }

    /// Whether both are the same columns, or give the same places but for rounding.
    fn agree(self, a: &Candidate, b: &Candidate) -> bool {
        const ROUNDING: f64 = 1e-9;
        let place = |candidate: &Candidate, row: &[&str]| -> Option<Vec<f64>> {
            match candidate.kind {
                Kind::Geometry => scan::lone_point(row.get(candidate.columns[0])?).map(Vec::from),
                _ => candidate.columns.iter().map(|&c| number::parse(row.get(c)?)).collect(),
            }
        };
        let agree_in = |row: &&[&str]| match (place(a, row), place(b, row)) {
            (Some(a), Some(b)) => {
                a.iter().zip(b).all(|(a, b)| (a - b).abs() <= ROUNDING * a.abs().max(1.0))
            }
            _ => false,
        };
        a.columns == b.columns || (!self.rows.is_empty() && self.rows.iter().all(agree_in))
    }

    /// The columns as a message names them.
    pub(super) fn shown(self, columns: &[usize]) -> String {
        let show = |&column: &usize| match self.names[column] {
            "" => format!("column {}", column + 1),
            name => quoted(name),
        };
        columns.iter().take(6).map(show).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn undecided(self, a: &[usize], b: &[usize]) -> Error {
        let is_plain = |&column: &usize| {
            let name = self.names[column];
            let is_safe = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.');
            name.len() < 40
                && name.chars().all(is_safe)
                && names::find(self.names, name) == Some(column)
                && !name.is_empty()
        };
        let by_name = a.iter().chain(b).all(is_plain);
        let typed = |columns: &[usize]| {
            let name =
                |&c: &usize| if by_name { self.names[c].to_owned() } else { (c + 1).to_string() };
            columns.iter().map(name).collect::<Vec<_>>().join(",")
        };
        Error::new(format!("it may be read from {} or from {}", self.shown(a), self.shown(b)))
            .advise(format!("choose with {{}} {} or {}", typed(a), typed(b)), Setting::Columns)
    }
}
