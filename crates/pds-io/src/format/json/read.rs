//! Reads points from plain JSON: by rows or by columns, as pandas, jq and `pds` write them.

use super::scan::{Json, Members, Values, member};
use crate::error::{Error, Result, counted, quoted};
use crate::limits::{self, MAX_COLUMNS};
use crate::read::cell::Cell;
use crate::read::columns::{Layout, names};
use crate::read::number;
use crate::read::options::{Purpose, ReadOptions};
use crate::read::reading::Reading;
use crate::read::records::Records;
use crate::read::sheet::{self, FIRST_ROWS, Sheet};
use crate::read::text;
use std::borrow::Cow;
use std::collections::HashMap;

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

/// Reads the `values` of a file. `None` if they hold WKT, which has gone to the shapes.
pub(crate) fn parse<'a>(
    text: &'a str,
    values: Values<'a>,
    reading: &mut Reading<'_>,
) -> Result<Option<Records>> {
    let mut reader = Reader { text, reading };
    let mut roots = values.clone();
    let (Some(root), None) = (roots.next(), roots.next()) else {
        return reader.rows(values, Vec::new());
    };
    match (root.items(), root.members()) {
        (Some(rows), _) => reader.rows(rows, Vec::new()),
        (_, Some(members)) if members.iter().all(|member| !is_nested(member.1)) => {
            reader.rows(values, Vec::new())
        }
        (_, members) => {
            reader.object(&members.unwrap_or_default()).map_err(|error| root.blame(text, error))
        }
    }
}

fn is_nested(value: Json<'_>) -> bool {
    value.is_list() || value.is_object()
}

/// The values of a list or an object.
fn values_of(value: Json<'_>) -> Option<Vec<Json<'_>>> {
    let of_object = || Some(value.members()?.into_iter().map(|member| member.1).collect());
    value.items().map(Iterator::collect).or_else(of_object)
}

fn keys_of<'m>(members: &'m Members<'_>) -> Vec<&'m str> {
    members.iter().map(|member| &*member.0).collect()
}

/// A member of an object from its key to the end of its value.
fn entry<'a>(text: &'a str, key: &str, value: Json<'a>) -> &'a str {
    let (key, start) = (text::offset(text, key), text::offset(text, value.raw()));
    key.zip(start).map_or(value.raw(), |(key, start)| &text[key - 1..start + value.raw().len()])
}

struct Reader<'a, 'r, 'o> {
    text: &'a str,
    reading: &'r mut Reading<'o>,
}

impl<'a> Reader<'a, '_, '_> {
    /// Finds the table in an object: a list of rows under one key, or a column or a row under each.
    fn object(&mut self, members: &Members<'a>) -> Result<Option<Records>> {
        let list = |key| member(members, key)?.items();
        let options = self.reading.options;
        let mut columns = members.clone();
        columns.retain(|member| is_nested(member.1));
        let has_axes = |members: &Members<'_>| has_named_axes(&keys_of(members), options);
        if let Some(rows) = list("points").or_else(|| list("data").filter(|_| !has_axes(&columns)))
        {
            let names =
                list("columns").into_iter().flatten().map(|name| name.as_text().into_owned());
            let records = self.rows(rows, names.collect())?;
            // pandas lists the rows' labels apart.
            self.one_for_each_point(list("index").into_iter().flatten().map(Json::raw))?;
            return Ok(records);
        }
        let inner = columns.first().and_then(|column| column.1.members()).unwrap_or_default();
        let is_table =
            |value: Json<'_>| value.items().and_then(|mut rows| rows.next()).is_some_and(is_nested);
        let tables: Members<'_> =
            columns.iter().filter(|column| is_table(column.1)).cloned().collect();
        match &tables[..] {
            _ if has_axes(&columns) => self.columns(&columns),
            _ if has_axes(members) || (has_axes(&inner) && columns.len() == members.len()) => {
                self.labelled_rows(members, has_axes(members))
            }
            [(key, rows)] => {
                self.reading
                    .notes
                    .add(format!("the points are read from the list {}", quoted(key)));
                self.rows(rows.items().into_iter().flatten(), Vec::new())
            }
            [(a, _), (b, _), ..] => Err(Error::new(format!(
                "the points may be the list {} or the list {}; name theirs \"points\"",
                quoted(a),
                quoted(b)
            ))),
            [] => self.columns(&columns),
        }
    }

    /// An object that is one row, or has a row under each key.
    fn labelled_rows(&mut self, members: &Members<'a>, is_one: bool) -> Result<Option<Records>> {
        if is_one {
            let row: Vec<Json<'_>> = members.iter().map(|member| member.1).collect();
            let mut sheet = self.sheet(&keys_of(members), std::slice::from_ref(&row))?;
            sheet.add(&row, 0, self.reading)?;
            return sheet.finish(false, self.reading);
        }
        let records =
            self.unlisted_rows(members.iter().map(|member| member.1), Vec::new(), false)?;
        let text = self.text;
        self.one_for_each_point(members.iter().map(|(key, value)| entry(text, key, *value)))?;
        Ok(records)
    }

    fn rows(
        &mut self,
        rows: impl Iterator<Item = Json<'a>> + Clone,
        names: Vec<String>,
    ) -> Result<Option<Records>> {
        self.unlisted_rows(rows, names, true)
    }

    /// Reads rows that are lists, objects or lone numbers, and records their places if `listed`.
    fn unlisted_rows(
        &mut self,
        rows: impl Iterator<Item = Json<'a>> + Clone,
        names: Vec<String>,
        listed: bool,
    ) -> Result<Option<Records>> {
        let mut keys = Keys::new(names);
        let first = rows
            .clone()
            .take(FIRST_ROWS)
            .map(|row| keys.cells(row).map_err(|e| row.blame(self.text, e)));
        let first = first.collect::<Result<Vec<_>>>()?;
        let mut sheet =
            self.sheet(&Vec::from_iter(keys.names.iter().map(String::as_str)), &first)?;
        let mut list = self.reading.spans.joined_list();
        for row in rows {
            let points = keys.cells(row).and_then(|cells| {
                sheet.widen(&keys.names);
                sheet.add(&cells, 0, self.reading)
            });
            list.push(row.raw(), points.map_err(|error| row.blame(self.text, error))?)?;
        }
        if listed {
            self.reading.spans.add(list)?;
        }
        sheet.finish(false, self.reading)
    }

    /// Reads columns that are lists, or objects with the same keys in the same order.
    fn columns(&mut self, members: &Members<'a>) -> Result<Option<Records>> {
        let mut columns: Vec<_> = (members.iter())
            .filter_map(|(name, column)| Some((&**name, *column, values_of(*column)?)))
            .collect();
        // What is not as long as the first coordinate is no column, but may be a box or a title.
        let names = keys_of(members);
        let layout = Layout::of(&names, &[], self.reading.options)?;
        let needed = layout.map_or_else(|| (0..names.len()).collect(), |layout| layout.columns);
        let model = needed
            .first()
            .map(|&first| (columns[first].0, columns[first].2.len(), labels(columns[first].1)));
        let (model, length, model_labels) = model.unwrap_or_default();
        let fits = |column: &(&str, Json<'_>, Vec<Json<'_>>)| {
            column.2.len() == length && labels(column.1) == model_labels
        };
        if let Some(odd) = needed.iter().map(|&index| &columns[index]).find(|column| !fits(column))
        {
            let (a, b) = (quoted(model), quoted(odd.0));
            return Err(Error::new(format!("the columns {a} and {b} do not have the same rows")));
        }
        columns.retain(fits);

        let row = |index: usize| Vec::from_iter(columns.iter().map(|column| column.2[index]));
        let first: Vec<_> = (0..length.min(FIRST_ROWS)).map(row).collect();
        let mut sheet =
            self.sheet(&Vec::from_iter(columns.iter().map(|column| column.0)), &first)?;
        for index in 0..length {
            let place = |error: Error| error.at(format!("the row at index {index}"));
            sheet.add(&row(index), 0, self.reading).map_err(place)?;
        }
        let text = self.text;
        for (_, column, values) in &columns {
            match column.members() {
                Some(members) => self.one_for_each_point(
                    members.iter().map(|(key, value)| entry(text, key, *value)),
                )?,
                None => self.one_for_each_point(values.iter().map(|value| value.raw()))?,
            }
        }
        sheet.finish(false, self.reading)
    }

    fn one_for_each_point(&mut self, items: impl Iterator<Item = &'a str>) -> Result<()> {
        let mut list = self.reading.spans.joined_list();
        items.enumerate().try_for_each(|(index, item)| list.push(item, index..index + 1))?;
        self.reading.spans.add(list)
    }

    /// Chooses the columns. Keys are read by position only if they are pandas's numbers.
    fn sheet(&mut self, names: &[&str], first: &[Vec<Json<'a>>]) -> Result<Sheet> {
        let options = self.reading.options;
        let texts: Vec<Vec<Cow<'_, str>>> = first
            .iter()
            .map(|row| row.iter().map(|&cell| Cell::from(cell).text()).collect())
            .collect();
        let cells: Vec<Vec<&str>> =
            texts.iter().map(|row| row.iter().map(|cell| &**cell).collect()).collect();
        let rows: Vec<&[&str]> = cells.iter().map(Vec::as_slice).collect();
        let is_mute =
            |name: &&str| name.is_empty() || number::parse(name).is_some() || names::is_label(name);
        let is_only_sizes = names.len() == 1 && options.purpose == Purpose::Sizes;
        let layout = match Layout::of(names, &rows, options)? {
            Some(layout) => layout,
            None if names.is_empty() && first.is_empty() => Layout::default(),
            None if names.iter().all(is_mute) || is_only_sizes => {
                sheet::by_position(names, &rows, options, self.reading.notes)?
            }
            None => return Err(Layout::unnamed(names, options)),
        };
        Sheet::new(layout, names, self.reading)
    }
}

fn has_named_axes(names: &[&str], options: &ReadOptions) -> bool {
    Layout::of(names, &[], options)
        .map_or(true, |layout| layout.is_some_and(|layout| layout.is_named))
}

/// The keys of a column that is an object.
fn labels(column: Json<'_>) -> Vec<Cow<'_, str>> {
    column.members().into_iter().flatten().map(|member| member.0).collect()
}

/// The names of the columns so far, which are empty for rows that are lists without `columns`.
struct Keys {
    names: Vec<String>,
    places: HashMap<String, usize>,
}

impl Keys {
    fn new(names: Vec<String>) -> Self {
        Self { places: names.iter().cloned().zip(0..).collect(), names }
    }

    /// A row's value in each column.
    fn cells<'a>(&mut self, row: Json<'a>) -> Result<Vec<Json<'a>>> {
        let Some(members) = row.members() else {
            let cells: Vec<_> =
                row.items().map_or(vec![row], |items| items.take(MAX_COLUMNS + 1).collect());
            if self.names.is_empty() {
                self.names.resize(cells.len(), String::new());
            }
            return match (cells.len(), self.names.len()) {
                (0, _) => Err(Error::new("a point has no coordinates")),
                (found, _) if found > MAX_COLUMNS => Err(limits::exceeded(MAX_COLUMNS, "columns")),
                (found, width) if found == width => Ok(cells),
                (found, width) => Err(Error::new(format!(
                    "a point has {} where {width} are expected",
                    counted(found, "value")
                ))),
            };
        };
        let mut cells = vec![Json::NULL; self.names.len()];
        for (key, value) in members {
            match self.places.get(&*key) {
                Some(&place) => cells[place] = value,
                None if cells.len() >= MAX_COLUMNS => {
                    return Err(limits::exceeded(MAX_COLUMNS, "columns"));
                }
                None => {
                    self.places.insert(key.to_string(), cells.len());
                    self.names.push(key.into_owned());
                    cells.push(value);
                }
            }
        }
        Ok(cells)
    }
}
