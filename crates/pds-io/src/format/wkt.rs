//! Well-known text, on the `wkt` crate: a file of geometries, or a column of them in a table.

use crate::crs::Crs;
use crate::error::{Error, Result, quoted};
use crate::limits::{MAX_DEPTH, check_memory};
use crate::notes::Notes;
use crate::read::cloud::{Cloud, Points};
use crate::read::columns::{Layout, heading};
use crate::read::map::{Map, Shapes};
use crate::read::number;
use crate::read::records::Records;
use crate::read::text::{blame, span};
use crate::write::cells::list;
use crate::write::columns::Columns;
use crate::write::rows::Rows;

const KINDS: [&str; 4] = ["POINT", "LINESTRING", "POLYGON", "GEOMETRYCOLLECTION"];
const CURVES: [&str; 5] = ["CIRCULARSTRING", "COMPOUNDCURVE", "CURVEPOLYGON", "CURVE", "SURFACE"];

/// The code of a prefix such as `SRID=4326;`, and the rest.
fn without_srid(text: &str) -> (Option<&str>, &str) {
    let rest = text.split_at_checked(5).filter(|(word, _)| word.eq_ignore_ascii_case("SRID="));
    let parts = rest.and_then(|(_, rest)| rest.split_once(';'));
    parts.map_or((None, text), |(code, rest)| (Some(code.trim()), rest.trim_start()))
}

/// The kind of geometry that a text starts with, without `MULTI`, and the length of an empty one.
fn opening(text: &str) -> Option<(&'static str, Option<usize>)> {
    let rest = without_srid(text).1;
    let length =
        rest.bytes().take(40).take_while(|b| b.is_ascii_alphabetic() || b" \t".contains(b)).count();
    let words = rest[..length].to_ascii_uppercase();
    let name = words.strip_prefix("MULTI").unwrap_or(&words);
    let (kind, tail) =
        KINDS.iter().chain(&CURVES).find_map(|&it| Some((it, name.strip_prefix(it)?)))?;
    // A label such as "Point (7)" has no position in it.
    let inside = rest[length..].trim_start().strip_prefix('(').map(str::trim_start);
    let is_label = |inside: &str| inside.trim_start_matches(char::is_numeric).starts_with(')');
    match tail.trim_matches([' ', '\t', 'Z', 'M']) {
        "EMPTY" => Some((kind, Some(text.len() - rest.len() + words.trim_end().len()))),
        "" if inside.is_some_and(|inside| !is_label(inside)) => Some((kind, None)),
        _ => None,
    }
}

pub(crate) fn is_geometry(cell: &str) -> bool {
    opening(cell).is_some()
}

pub(crate) fn is_points(cell: &str) -> bool {
    opening(cell).is_some_and(|(kind, _)| kind == "POINT")
}

/// The geometry that a text starts with, and what follows it.
fn split(text: &str) -> Result<(&str, &str)> {
    let (_, empty) =
        opening(text).ok_or_else(|| Error::new(format!("{} is not WKT", quoted(text))))?;
    let mut depth = 0;
    let closes = |byte: u8| {
        depth = depth + usize::from(byte == b'(') - usize::from(byte == b')' && depth > 0);
        (byte == b')' && depth == 0) || depth > MAX_DEPTH
    };
    match empty.or_else(|| Some(text.bytes().position(closes)? + 1)) {
        _ if depth > MAX_DEPTH => {
            Err(Error::new(format!("is nested more than the limit of {MAX_DEPTH} deep")))
        }
        Some(length) => Ok(text.split_at(length)),
        None => Err(Error::new("the WKT is cut short")),
    }
}

/// Skips blanks, semicolons and lines of comment.
fn skip_gap(text: &str) -> &str {
    let mut rest = text.trim_start_matches(|c: char| c.is_whitespace() || c == ';');
    while rest.starts_with('#') {
        rest = rest.trim_start_matches(|c| !matches!(c, '\n' | '\r')).trim_start();
    }
    rest
}

/// The text from its first geometry on. Lines and polygons may stand under a heading, without the
/// quotes that their commas would need in a table.
fn body(text: &str) -> &str {
    let below = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    let is_headed = below.starts_with(['\n', '\r']) && !is_points(skip_gap(below));
    skip_gap(if is_headed { below } else { text })
}

/// Whether the text holds geometries alone, rather than a table that has some.
pub(crate) fn is_wkt(text: &str) -> bool {
    let ends = |(_, rest)| skip_gap(rest).is_empty() || is_geometry(skip_gap(rest));
    is_geometry(body(text)) && split(body(text)).map_or(true, ends)
}

/// Reads a file in which each geometry is a feature.
pub(crate) fn parse(text: &str) -> Result<(Shapes, Records)> {
    let (mut shapes, mut records, mut list) = (Shapes::default(), Records::default(), Vec::new());
    let mut rest = body(text);
    while !rest.is_empty() {
        let (geometry, after) = add(rest, &mut shapes).map_err(|error| blame(text, rest, error))?;
        list.push(span(text, geometry));
        records.end_row()?;
        (shapes.rows, rest) = (shapes.rows + 1, skip_gap(after));
    }
    records.lists.push(list);
    Ok((shapes, records))
}

/// The map of a table whose `layout` is a column of WKT.
pub(crate) fn column(table: Box<dyn Cloud>, layout: &Layout, notes: &mut Notes) -> Result<Map> {
    let (names, column, mut shapes) = (table.schema().names, layout.axes[0], Shapes::default());
    let mut rows = Points::read(&*table, &[], 0, 0)?;
    notes.0.append(&mut rows.notes.0);
    let rows = Vec::from_iter(0..rows.len + rows.skipped.len());
    for cells in table.columns(&[column], &rows, notes)? {
        for &row in &rows {
            let (cell, name) = (cells.value(row), quoted(&heading(&names, column)));
            let read = match cell.as_text().trim() {
                text if number::is_missing(text) => Ok(()),
                text => add(text, &mut shapes).and_then(|(_, rest)| match rest {
                    "" => Ok(()),
                    _ => Err(Error::new(format!("{} follows the geometry", quoted(rest)))),
                }),
            };
            read.map_err(|error| error.at(format!("{name} of the row at index {row}")))?;
            shapes.rows += 1;
        }
    }
    let properties = (0..names.len()).filter(|&other| other != column).collect();
    Ok(Map { shapes, table, properties, is_chosen: layout.is_chosen })
}

/// Adds the geometry that a text starts with, and returns it and what follows it.
fn add<'a>(text: &'a str, shapes: &mut Shapes) -> Result<(&'a str, &'a str)> {
    let (geometry, rest) = split(text)?;
    let (srid, body) = without_srid(geometry);
    if let Some(code) = srid.filter(|&code| code != "0") {
        shapes.declare(Crs::named(&format!("EPSG:{code}")))?;
    }
    let mut body = body.to_ascii_uppercase().replace(char::is_whitespace, " ");
    if CURVES.iter().any(|curve| body.contains(curve)) {
        return Err(Error::new("has a curved geometry; export it with its curves made into lines"));
    }
    // PostGIS and GDAL write heights without the tag Z, which the crate insists on.
    let first = body
        .split(['(', ')', ','])
        .find(|part| part.trim().starts_with(|c: char| !c.is_alphabetic()));
    let is_tagged =
        body.split('(').next().is_some_and(|name| name.trim_end().ends_with(['Z', 'M']));
    if let (Some(count @ 3..=4), false) =
        (first.map(|first| first.split_whitespace().count()), is_tagged)
    {
        let tag = &"ZM"[..count - 2];
        body = KINDS.iter().fold(body, |body, kind| body.replace(kind, &format!("{kind} {tag} ")));
    }
    // The crate keeps 48 bytes a vertex in a list that doubles, and the shapes take their own.
    check_memory(170 * body.bytes().filter(|&byte| byte == b',').count())?;
    let fault = |cause| Error::new(format!("{} is not valid WKT: {cause}", quoted(geometry)));
    shapes.extend(&body.parse::<wkt::Wkt>().map_err(fault)?)?;
    Ok((geometry, rest))
}

/// A line of WKT for each point.
pub(crate) fn points(columns: &Columns, rows: Rows<'_>) -> Vec<u8> {
    let code = columns.crs.as_ref().and_then(Crs::epsg_code);
    let srid = code.map_or(String::new(), |code| format!("SRID={code};"));
    let (tag, mut bytes) = (if rows.dimension == 3 { "Z " } else { "" }, Vec::new());
    for row in rows.iter() {
        bytes.extend(format!("{srid}POINT {tag}(").bytes());
        list(row.point, b' ', &mut bytes);
        bytes.extend(b")\n");
    }
    bytes
}
