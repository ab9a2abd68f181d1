//! Reads geometries. Letter case, blanks and line ends do not matter.

use super::scan::{self, Kind, Opening, after};
use crate::crs::Crs;
use crate::error::{Error, Result, quoted};
use crate::limits::{self, MAX_DEPTH};
use crate::read::reading::Reading;
use crate::read::shapes::{Geometry, Position};
use crate::read::text;

/// Whether the text holds geometries alone, rather than a table that has some.
pub(crate) fn is_wkt(text: &str) -> bool {
    let text = skip_gap(text);
    match scan::extent(text, |_| false) {
        Some(length) => {
            let rest = skip_gap(&text[length..]);
            let is_point =
                |(_, inside): (&str, &str)| inside.contains(|c: char| c.is_ascii_digit());
            (scan::is_geometry(&text[..length])
                || (rest.is_empty() && text.split_once('(').is_some_and(is_point)))
                && (rest.is_empty() || Opening::of(rest).is_some())
        }
        None => scan::is_geometry(text),
    }
}

/// Reads a file in which each geometry is a feature.
pub(crate) fn parse(text: &str, reading: &mut Reading<'_>) -> Result<()> {
    let mut list = reading.spans.joined_list();
    let mut parser = Parser { rest: skip_gap(text), reading };
    while !parser.rest.is_empty() {
        let (start, first) = (parser.rest, parser.reading.shapes.point_count());
        (parser.geometry(0).and_then(|()| parser.reading.end_feature(&[])))
            .map_err(|error| error.at_line(text::place(text, text.len() - parser.rest.len()).0))?;
        list.push(parser.since(start), first..parser.reading.shapes.point_count())?;
        parser.rest = skip_gap(parser.rest);
    }
    reading.spans.add(list)
}

/// Reads the one geometry of a cell.
pub(crate) fn cell(text: &str, reading: &mut Reading<'_>) -> Result<()> {
    let mut parser = Parser { rest: text, reading };
    parser.geometry(0)?;
    match parser.rest.trim() {
        "" => Ok(()),
        _ => Err(parser.expected("the end of the cell")),
    }
}

/// Passes over what may stand between geometries.
fn skip_gap(mut text: &str) -> &str {
    loop {
        text = text
            .trim_start_matches(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '\u{feff}'));
        if !text::is_comment(text) {
            return text;
        }
        text = text.find(['\n', '\r']).map_or("", |end| &text[end..]);
    }
}

struct Parser<'t, 'r, 'a> {
    rest: &'t str,
    reading: &'r mut Reading<'a>,
}

impl<'t> Parser<'t, '_, '_> {
    fn geometry(&mut self, depth: usize) -> Result<()> {
        self.rest = self.rest.trim_start();
        let opening = Opening::of(self.rest)
            .ok_or_else(|| self.expected("a geometry such as POINT (1 2)"))?;
        if let Some(code) = opening.srid.filter(|code| !matches!(*code, "" | "0")) {
            self.reading.shapes.declare(Crs::named(&format!("EPSG:{code}")))?;
        }
        self.rest = opening.body;
        let measured = opening.is_measured;
        let (geometry, is_multiple) = match opening.kind {
            Kind::Point | Kind::MultiPoint => (Geometry::Point, opening.kind == Kind::MultiPoint),
            Kind::LineString => (Geometry::Line, false),
            Kind::MultiLineString => (Geometry::Line, true),
            Kind::Polygon => (Geometry::Polygon, false),
            Kind::MultiPolygon => (Geometry::Polygon, true),
            Kind::Collection if depth < MAX_DEPTH => {
                return self.parts(&mut |parser| parser.geometry(depth + 1));
            }
            Kind::Collection => {
                return Err(limits::exceeded(MAX_DEPTH, "collections in one another"));
            }
            Kind::Curved => {
                return Err(Error::new(
                    "has a curved geometry; make it straight, as ogr2ogr -nlt CONVERT_TO_LINEAR does",
                ));
            }
        };
        self.reading.shapes.begin(geometry, is_multiple);
        match is_multiple {
            true => self.parts(&mut |parser| parser.part(geometry, measured)),
            false => self.part(geometry, measured),
        }
    }

    /// A list of things that may each hold points.
    fn parts(&mut self, part: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let mut list = self.reading.spans.joined_list();
        self.list(&mut |parser| {
            let (start, first) = (parser.rest, parser.reading.shapes.point_count());
            part(parser)?;
            list.push(parser.since(start), first..parser.reading.shapes.point_count())
        })?;
        self.reading.spans.add(list)
    }

    fn part(&mut self, geometry: Geometry, measured: bool) -> Result<()> {
        match geometry {
            // The points of a multipoint need no brackets.
            Geometry::Point if !self.rest.starts_with(['(', 'e', 'E']) => {
                let position = self.position(measured)?;
                self.reading.shapes.point(position)
            }
            Geometry::Point => match self.positions(measured)?[..] {
                [] => Ok(()),
                [position] => self.reading.shapes.point(position),
                _ => Err(Error::new("a point has several positions")),
            },
            Geometry::Line => {
                let line = self.positions(measured)?;
                self.reading.shapes.line(&line)
            }
            Geometry::Polygon => {
                let mut rings = Vec::new();
                self.list(&mut |parser| limits::push(&mut rings, parser.positions(measured)?))?;
                self.reading.shapes.polygon(&rings)
            }
        }
    }

    fn positions(&mut self, measured: bool) -> Result<Vec<Position>> {
        let mut positions = Vec::new();
        self.list(&mut |parser| limits::push(&mut positions, parser.position(measured)?))?;
        Ok(positions)
    }

    /// Two to four numbers. A measure along a line says nothing of the place.
    fn position(&mut self, measured: bool) -> Result<Position> {
        let end = self.rest.find([',', ')', '(']).unwrap_or(self.rest.len());
        let (mut numbers, mut count) = ([f64::NAN; 4], 0);
        for word in self.rest[..end].split_whitespace() {
            let is_used = count < 2 || (count == 2 && !measured);
            let number = word.parse().ok().filter(|number: &f64| number.is_finite() || !is_used);
            let number = number
                .ok_or_else(|| Error::new(format!("{} is not a finite number", quoted(word))))?;
            numbers[count.min(3)] = if is_used { number } else { f64::NAN };
            count += 1;
        }
        if !(2..=4).contains(&count) {
            return Err(self.expected("a position such as 1.5 2"));
        }
        self.rest = &self.rest[self.rest[..end].trim_end().len()..];
        Ok([numbers[0], numbers[1], numbers[2]])
    }

    /// `EMPTY`, or items in brackets with commas between them.
    fn list(&mut self, item: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if self.take("empty") {
            return Ok(());
        }
        if !self.take("(") {
            return Err(self.expected("an opening bracket"));
        }
        loop {
            self.rest = self.rest.trim_start();
            item(self)?;
            if self.take(")") {
                return Ok(());
            }
            if !self.take(",") {
                return Err(self.expected("a comma or a closing bracket"));
            }
        }
    }

    fn take(&mut self, word: &str) -> bool {
        after(self.rest.trim_start(), word).map(|rest| self.rest = rest).is_some()
    }

    /// The text that was read after `start`.
    fn since(&self, start: &'t str) -> &'t str {
        &start[..start.len() - self.rest.len()]
    }

    fn expected(&self, what: &str) -> Error {
        Error::new(match self.rest.trim_start() {
            "" => "the WKT is cut short".to_owned(),
            rest => format!("the WKT has {} where {what} is expected", quoted(rest)),
        })
    }
}
