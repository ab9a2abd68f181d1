//! Reads a table from plain JSON: by rows or by columns, as pandas, jq and `pds` write them.

use super::raw_json::{self as raw, Member, items, member, members};
use crate::ReadOptions;
use crate::error::{Result, counted, quoted};
use crate::read::text::{blame, span};
use crate::read::{Purpose, Records, columns};
use std::ops::Range;

/// Whether the text is meant to be JSON. A table's title may start with a bracket too.
pub(crate) fn is_json(text: &str) -> bool {
    let starts_value = |c: char| matches!(c, '[' | '{' | ']' | '-' | '0'..='9');
    let mut text = text.trim_start();
    // JSON has no comments, but a file that starts with one must not be taken for a table.
    while text.starts_with(['#', '/', '`']) {
        text = text.trim_start_matches(|c| !matches!(c, '\n' | '\r')).trim_start();
    }
    text.starts_with(['{', '\x1e'])
        || text.strip_prefix('[').is_some_and(|list| list.trim_start().starts_with(starts_value))
}

/// Reads the table that the `roots` of a text hold.
pub(crate) fn parse(
    text: &str,
    roots: &[&str],
    purpose: Purpose,
    options: &ReadOptions,
) -> Result<Records> {
    let mut reader = Reader { text, records: Records::default(), purpose, options };
    match roots {
        [root] if let Some(rows) = items(root) => reader.list(&rows)?,
        [root] if let Some(members) = members(root) => reader.object(root, &members)?,
        _ => reader.list(roots)?,
    }
    Ok(reader.records)
}

fn is_nested(json: &str) -> bool {
    json.starts_with(['[', '{'])
}

struct Reader<'a> {
    text: &'a str,
    records: Records,
    purpose: Purpose,
    options: &'a ReadOptions,
}

impl Reader<'_> {
    /// Which of an object's members are the place, if their keys say so.
    fn place(&self, members: &[Member<'_>]) -> Option<Vec<usize>> {
        let keys = Vec::from_iter(members.iter().map(|member| member.0.trim_matches('"')));
        columns::named(&keys, self.purpose, self.options)
    }

    /// The bytes of each member, from its key to the end of its value.
    fn entries(&self, members: &[Member<'_>]) -> Vec<Range<usize>> {
        let entry =
            |(key, value): &Member<'_>| span(self.text, key).start..span(self.text, value).end;
        members.iter().map(entry).collect()
    }

    fn spans(&self, items: &[&str]) -> Vec<Range<usize>> {
        items.iter().map(|item| span(self.text, item)).collect()
    }

    /// Finds the table in an object: a list of rows under one key, or a column or a row under each.
    fn object(&mut self, root: &str, all: &[Member<'_>]) -> Result<()> {
        let nested = Vec::from_iter(all.iter().copied().filter(|member| is_nested(member.1)));
        let (list, has_columns) = (|key| items(member(all, key)?), self.place(&nested).is_some());
        if let Some(rows) = list("points").or_else(|| list("data").filter(|_| !has_columns)) {
            for name in list("columns").unwrap_or_default() {
                self.records.add_column(&raw::text(name))?;
            }
            // pandas lists the rows' labels apart.
            let labels = list("index").filter(|labels| labels.len() == rows.len());
            self.records.lists.extend(labels.map(|labels| self.spans(&labels)));
            return self.list(&rows);
        }
        let is_row =
            |member: &Member<'_>| members(member.1).is_some_and(|row| self.place(&row).is_some());
        let is_table = |member: &&Member<'_>| {
            member.1.strip_prefix('[').is_some_and(|rest| is_nested(rest.trim_start()))
        };
        match Vec::from_iter(nested.iter().filter(is_table))[..] {
            _ if has_columns => self.columns(&nested),
            _ if nested.is_empty() || self.place(all).is_some() => self.list(&[root]),
            _ if nested.len() == all.len() && is_row(&all[0]) => {
                self.records.lists.push(self.entries(all));
                all.iter().try_for_each(|member| self.row(member.1))
            }
            [(_, rows)] => self.list(&items(rows).unwrap_or_default()),
            [(a, _), (b, _), ..] => {
                let [a, b] = [a, b].map(|key| quoted(&raw::text(key)));
                bail!("the points may be the list {a} or the list {b}; name theirs \"points\"")
            }
            [] => self.columns(&nested),
        }
    }

    fn list(&mut self, rows: &[&str]) -> Result<()> {
        self.records.lists.push(self.spans(rows));
        rows.iter().try_for_each(|row| self.row(row))
    }

    /// Reads a row that is an object, a list or a lone number.
    fn row(&mut self, row: &str) -> Result<()> {
        if let Some(members) = members(row) {
            return self.records.push_object(self.text, &members);
        }
        let cells = items(row).unwrap_or_else(|| vec![row]);
        if self.records.names.is_empty() {
            cells.iter().try_for_each(|_| self.records.add_column("").map(drop))?;
        }
        if cells.len() != self.records.names.len() {
            let (found, width) = (counted(cells.len(), "value"), self.records.names.len());
            let error = fault!("a point has {found} where {width} are expected");
            return Err(blame(self.text, row, error));
        }
        let mut cells = cells.iter().enumerate();
        cells.try_for_each(|(column, cell)| self.records.push(column, span(self.text, cell)))?;
        self.records.end_row()
    }

    /// Reads columns that are lists, or objects with the same keys in the same order.
    fn columns(&mut self, all: &[Member<'_>]) -> Result<()> {
        let cells = |json| {
            members(json).unwrap_or_else(|| {
                items(json).into_iter().flatten().map(|item| (&item[..0], item)).collect()
            })
        };
        let mut columns = Vec::from_iter(all.iter().map(|member| (member.0, cells(member.1))));
        // What is not as long as the first coordinate is no column, but may be a box or a title.
        let needed = self.place(all).unwrap_or_else(|| (0..all.len()).collect());
        let (first, model) = columns[needed[0]].clone();
        let fits =
            |cells: &[Member<'_>]| cells.iter().map(|it| it.0).eq(model.iter().map(|it| it.0));
        if let Some(&odd) = needed.iter().find(|&&column| !fits(&columns[column].1)) {
            let [a, b] = [first, columns[odd].0].map(|key| quoted(&raw::text(key)));
            bail!("the columns {a} and {b} do not have the same rows");
        }
        columns.retain(|column| fits(&column.1));
        self.records.lists = columns.iter().map(|column| self.entries(&column.1)).collect();
        (0..model.len()).try_for_each(|row| {
            let cells = Vec::from_iter(columns.iter().map(|(name, cells)| (*name, cells[row].1)));
            self.records.push_object(self.text, &cells)
        })
    }
}
