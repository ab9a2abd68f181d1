//! Well-known text, on the `wkt` crate: a file of geometries, or a column of them in a table.

use crate::error::{Result, quoted};
use crate::limits::{MAX_DEPTH, check_memory};
use crate::read::text::{blame, span};
use crate::read::{Cloud, Map, Records, Shapes, columns::heading, number};
use crate::write::encoder::list;
use crate::{Columns, Crs, Notes, Rows};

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
    let (_, empty) = opening(text).ok_or_else(|| fault!("{} is not WKT", quoted(text)))?;
    let mut depth = 0;
    let closes = |byte: u8| {
        depth = depth + usize::from(byte == b'(') - usize::from(byte == b')' && depth > 0);
        (byte == b')' && depth == 0) || depth > MAX_DEPTH
    };
    match empty.or_else(|| Some(text.bytes().position(closes)? + 1)) {
        _ if depth > MAX_DEPTH => Err(fault!("is nested more than the limit of {MAX_DEPTH} deep")),
        Some(length) => Ok(text.split_at(length)),
        None => Err(fault!("the WKT is cut short")),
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

/// The map of a table whose layout is a column of WKT.
pub(crate) fn column(table: Cloud, notes: &mut Notes) -> Result<Map> {
    let (column, mut shapes) = (table.layout.axes[0], Shapes::default());
    let (rows, name) = (table.points(&[], 0, 0, notes)?, quoted(&heading(&table.names, column)));
    for cell in table.values(column, &Vec::from_iter(0..rows.len + rows.skipped.len()))? {
        let (text, row) = (cell.as_text().trim(), shapes.rows);
        let outcome = match (!number::is_missing(text)).then(|| add(text, &mut shapes)) {
            None | Some(Ok((_, ""))) => Ok(()),
            Some(Ok((_, rest))) => Err(fault!("{} follows the geometry", quoted(rest))),
            Some(Err(error)) => Err(error),
        };
        outcome.map_err(|error| error.at(format!("{name} of the row at index {row}")))?;
        shapes.rows += 1;
    }
    Ok(Map { shapes, table })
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
        bail!("has a curved geometry; export it with its curves made into lines");
    }
    // PostGIS and GDAL write heights without the tag Z, which the crate insists on.
    let mut parts = body.split(['(', ')', ',']).map(str::trim);
    let is_tagged = parts.next().is_some_and(|name| name.ends_with(['Z', 'M']));
    let first = parts.find(|part| part.starts_with(|c: char| !c.is_alphabetic()));
    if !is_tagged && let Some(count @ 3..=4) = first.map(|it| it.split_whitespace().count()) {
        let tag = &"ZM"[..count - 2];
        body = KINDS.iter().fold(body, |body, kind| body.replace(kind, &format!("{kind} {tag} ")));
    }
    // The crate keeps 48 bytes a vertex in a list that doubles, and the shapes take their own.
    check_memory(170 * body.bytes().filter(|&byte| byte == b',').count())?;
    let fault = |cause| fault!("{} is not valid WKT: {cause}", quoted(geometry));
    shapes.extend(&body.parse::<wkt::Wkt>().map_err(fault)?)?;
    Ok((geometry, rest))
}

/// A line of WKT for each point.
pub(crate) fn points(columns: &Columns, rows: Rows<'_>) -> Vec<u8> {
    let code = columns.crs.as_ref().and_then(Crs::epsg_code);
    let srid = code.map_or(String::new(), |code| format!("SRID={code};"));
    let (tag, mut bytes) = (if rows.dimension == 3 { "Z " } else { "" }, Vec::new());
    for point in rows.points() {
        bytes.extend(format!("{srid}POINT {tag}(").bytes());
        list(point, b' ', &mut bytes);
        bytes.extend(b")\n");
    }
    bytes
}
