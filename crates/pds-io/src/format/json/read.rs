//! Points in plain JSON, and the parts that the GeoJSON reader shares.
//!
//! Both stream through the text: a tree of a million points would take gigabytes.

use crate::error::{Error, Result, counted, quoted};
use crate::limits::{self, MAX_COLUMNS};
use crate::notes::Notes;
use crate::read::columns::Layout;
use crate::read::records::{Meaning, Records};
use crate::read::text;
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use std::fmt;

/// Whether the text is meant to be JSON. A table's title may start with a bracket too.
pub(crate) fn is_json(text: &str) -> bool {
    let mut rest = text.trim_start();
    while text::is_comment(rest) {
        rest = rest.split_once(['\n', '\r']).map_or("", |(_, next)| next.trim_start());
    }
    let starts_value = |c: char| matches!(c, '[' | '{' | ']' | '-' | '0'..='9');
    rest.starts_with(['{', '\x1e'])
        || (rest.strip_prefix('[')).is_some_and(|list| list.trim_start().starts_with(starts_value))
}

/// Reads a list of points, alone or under the key `points`. `None` if the text is no such thing,
/// and so may be GeoJSON.
pub(crate) fn parse(text: &str, notes: &mut Notes) -> Result<Option<Records>> {
    if text::is_comment(text.trim_start()) {
        return Err(Error::new("starts with a comment or a code fence, which JSON does not allow"));
    }
    let mut list = List { names: Vec::new(), table: None, notes };
    if text.trim_start().starts_with('{') {
        // The names may come after the points, so a first pass fetches them.
        let mut reader = serde_json::Deserializer::from_str(text);
        match Any(Survey).deserialize(&mut reader).map_err(|e| explain(&e, text, 0))? {
            Some(names) => list.names = names,
            None => return Ok(None),
        }
    } else if text.trim_start().starts_with('\x1e') {
        return Ok(None);
    }
    visit(text, 0, &mut list)?;
    match list.table {
        Some((_, records)) => Ok(Some(records)),
        None if list.names.is_empty() => Records::new(0, false, Meaning::Axes).map(Some),
        None => Records::named(&Layout::required(&list.names, list.notes)?).map(Some),
    }
}

/// Runs a visitor over one whole JSON value, which starts after `lines_before` lines of the file.
pub(crate) fn visit<'a, V: Visitor<'a>>(
    text: &'a str,
    lines_before: usize,
    visitor: V,
) -> Result<V::Value> {
    let mut reader = serde_json::Deserializer::from_str(text);
    (Any(visitor).deserialize(&mut reader))
        .and_then(|value| reader.end().map(|()| value))
        .map_err(|error| explain(&error, text, lines_before))
}

/// Puts the place first, and shows the text at a syntax error.
fn explain(error: &serde_json::Error, text: &str, lines_before: usize) -> Error {
    let (line, column) = (error.line(), error.column());
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&message[..], |(cause, _)| cause);
    let cause = if error.is_eof() {
        "the JSON is cut short".into()
    } else if cause.starts_with("recursion limit") {
        "the JSON is nested more than the limit of 127 deep".into()
    } else if error.is_syntax() {
        let rest = text.lines().nth(line.saturating_sub(1));
        let near = rest.and_then(|rest| rest.get(column.saturating_sub(1)..));
        format!("is not valid JSON: {cause}, at {}", quoted(near.unwrap_or_default()))
    } else {
        cause.chars().take(300).collect()
    };
    Error::new(cause).at(format!("column {column}")).at_line(lines_before + line)
}

/// Hands the next value to a visitor, whatever its type.
pub(crate) struct Any<V>(pub(crate) V);

impl<'a, V: Visitor<'a>> DeserializeSeed<'a> for Any<V> {
    type Value = V::Value;

    fn deserialize<D: de::Deserializer<'a>>(self, reader: D) -> Visited<V::Value, D::Error> {
        reader.deserialize_any(self.0)
    }
}

pub(crate) type Visited<T, E> = std::result::Result<T, E>;

/// Reads a key or a name. Long ones are cut, as none that matters is long.
pub(crate) struct Word;

impl Visitor<'_> for Word {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a name in quotes")
    }

    fn visit_str<E>(self, text: &str) -> Visited<String, E> {
        Ok(text[..text.floor_char_boundary(100)].into())
    }
}

/// Reads a number, in quotes or not. Any other value is passed over and gives `None`.
pub(crate) struct Cell;

impl<'a> Visitor<'a> for Cell {
    type Value = Option<f64>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_f64<E>(self, value: f64) -> Visited<Self::Value, E> {
        Ok(Some(value))
    }

    fn visit_i64<E>(self, value: i64) -> Visited<Self::Value, E> {
        Ok(Some(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Visited<Self::Value, E> {
        Ok(Some(value as f64))
    }

    fn visit_str<E>(self, text: &str) -> Visited<Self::Value, E> {
        Ok(text.trim().parse().ok())
    }

    fn visit_bool<E>(self, _: bool) -> Visited<Self::Value, E> {
        Ok(None)
    }

    fn visit_unit<E>(self) -> Visited<Self::Value, E> {
        Ok(None)
    }

    fn visit_seq<A: SeqAccess<'a>>(self, items: A) -> Visited<Self::Value, A::Error> {
        IgnoredAny.visit_seq(items).map(|_| None)
    }

    fn visit_map<A: MapAccess<'a>>(self, entries: A) -> Visited<Self::Value, A::Error> {
        IgnoredAny.visit_map(entries).map(|_| None)
    }
}

/// Finds whether an object has `points`, and if so gives its `columns`.
struct Survey;

impl<'a> Visitor<'a> for Survey {
    type Value = Option<Vec<String>>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut entries: A) -> Visited<Self::Value, A::Error> {
        let (mut names, mut has_points) = (Vec::new(), false);
        while let Some(key) = entries.next_key_seed(Any(Word))? {
            if key == "columns" {
                names = entries.next_value_seed(Any(Names))?;
            } else {
                has_points |= key == "points";
                entries.next_value::<IgnoredAny>()?;
            }
        }
        Ok(has_points.then_some(names))
    }
}

struct Names;

impl<'a> Visitor<'a> for Names {
    type Value = Vec<String>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of column names")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Visited<Self::Value, A::Error> {
        let mut names = Vec::new();
        while let Some(name) = items.next_element_seed(Any(Word))? {
            push_column(&mut names, name)?;
        }
        Ok(names)
    }
}

fn push_column<T, E: de::Error>(columns: &mut Vec<T>, column: T) -> Visited<(), E> {
    if columns.len() == MAX_COLUMNS {
        return Err(E::custom(limits::exceeded(MAX_COLUMNS, "columns")));
    }
    columns.push(column);
    Ok(())
}

/// Gathers the points of a list.
struct List<'n> {
    /// From `columns`, or from the keys of the first point.
    names: Vec<String>,
    /// Set by the first point.
    table: Option<(Layout, Records)>,
    notes: &'n mut Notes,
}

impl List<'_> {
    /// Adds a point: its values, and their keys if it is an object.
    fn add(&mut self, keys: Vec<String>, cells: &[Option<f64>]) -> Result<()> {
        let (layout, records) = match &mut self.table {
            Some(table) => table,
            None => {
                if !keys.is_empty() {
                    self.names.clone_from(&keys);
                }
                let table = self.start(cells.len())?;
                self.table.insert(table)
            }
        };
        let width = if self.names.is_empty() { layout.columns.len() } else { self.names.len() };
        if keys.is_empty() && cells.len() != width {
            let found = counted(cells.len(), "value");
            return Err(Error::new(format!("a point has {found} where {width} are expected")));
        }
        let value = |&column: &usize| {
            let name = self.names.get(column);
            let place = match keys.is_empty() {
                true => Some(column),
                false => keys.iter().position(|key| Some(key) == name),
            };
            place.and_then(|place| cells[place]).ok_or_else(|| {
                let name = name.map_or(format!("coordinate {}", column + 1), |name| quoted(name));
                Error::new(format!("a point's {name} is missing or is not a number"))
            })
        };
        records.push(&layout.columns.iter().map(value).collect::<Result<Vec<_>>>()?)
    }

    fn start(&mut self, width: usize) -> Result<(Layout, Records)> {
        if !self.names.is_empty() {
            let layout = Layout::required(&self.names, self.notes)?;
            return Records::named(&layout).map(|records| (layout, records));
        }
        if width == 0 {
            return Err(Error::new("a point has no coordinates"));
        }
        let layout =
            Layout { columns: (0..width).collect(), has_distance: false, is_lon_lat: false };
        Ok((layout, Records::new(width, false, Meaning::Unknown)?))
    }
}

impl<'a> Visitor<'a> for &mut List<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of points")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Visited<(), A::Error> {
        while let Some((keys, cells)) = items.next_element_seed(Any(Point))? {
            self.add(keys, &cells).map_err(de::Error::custom)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(self, mut entries: A) -> Visited<(), A::Error> {
        let mut has_points = false;
        while let Some(key) = entries.next_key_seed(Any(Word))? {
            if key == "points" {
                entries.next_value_seed(Any(&mut *self))?;
                has_points = true;
            } else {
                entries.next_value::<IgnoredAny>()?;
            }
        }
        match has_points {
            true => Ok(()),
            false => Err(de::Error::custom("\"points\" must be a list")),
        }
    }
}

/// Reads a point's keys, if it has any, and its values.
struct Point;

impl<'a> Visitor<'a> for Point {
    type Value = (Vec<String>, Vec<Option<f64>>);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a point, as in [1, 2] or {"x": 1, "y": 2}"#)
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Visited<Self::Value, A::Error> {
        let mut cells = Vec::new();
        while let Some(cell) = items.next_element_seed(Any(Cell))? {
            push_column(&mut cells, cell)?;
        }
        Ok((Vec::new(), cells))
    }

    fn visit_map<A: MapAccess<'a>>(self, mut entries: A) -> Visited<Self::Value, A::Error> {
        let (mut keys, mut cells) = (Vec::new(), Vec::new());
        while let Some((key, cell)) = entries.next_entry_seed(Any(Word), Any(Cell))? {
            push_column(&mut keys, key)?;
            cells.push(cell);
        }
        Ok((keys, cells))
    }
}
