//! Where in a text each point was typed. A subset is then that text with parts cut out.

use crate::error::Result;
use crate::limits;
use crate::read::text::Encoding;
use std::io::{self, Write};
use std::ops::Range;

/// The lists of a text whose items hold points. An item may have such lists inside it.
#[derive(Default)]
pub(crate) struct Spans {
    /// The addresses of the text. Empty if nothing is to be recorded.
    text: Range<usize>,
    lists: Vec<List>,
    /// Where the text says how many points it has.
    count: Option<Range<usize>>,
}

pub(crate) struct List {
    text: Range<usize>,
    /// Whether something stands between two items, which has to go with one of them.
    is_joined: bool,
    /// Each item's bytes and points.
    items: Vec<(Range<usize>, Range<usize>)>,
}

fn addresses(text: &str) -> Range<usize> {
    text.as_ptr().addr()..text.as_ptr().addr() + text.len()
}

/// The bytes of `part` in the text at these addresses.
fn within(text: &Range<usize>, part: &str) -> Option<Range<usize>> {
    let part = addresses(part);
    (text.contains(&part.start) && part.end <= text.end)
        .then(|| part.start - text.start..part.end - text.start)
}

impl List {
    pub(crate) fn push(&mut self, item: &str, points: Range<usize>) -> Result<()> {
        within(&self.text, item)
            .map_or(Ok(()), |bytes| limits::push(&mut self.items, (bytes, points)))
    }

    /// Adds the bytes that go if only the `kept` points stay.
    fn cuts(&self, kept: &[usize], cuts: &mut Vec<Range<usize>>) {
        let stays = |(_, points): &(_, Range<usize>)| {
            kept.get(kept.partition_point(|&point| point < points.start))
                .is_some_and(|&point| point < points.end)
        };
        let last = self.items.iter().rposition(stays);
        for (index, item) in self.items.iter().enumerate().filter(|(_, item)| !stays(item)) {
            // An item takes the joint after it along, or past the last that stays, the one before.
            let cut = match index.checked_sub(1) {
                _ if !self.is_joined => item.0.clone(),
                _ if Some(index) < last => item.0.start..self.items[index + 1].0.start,
                Some(before) => self.items[before].0.end..item.0.end,
                None => item.0.clone(),
            };
            match cuts.last_mut().filter(|old| old.end == cut.start) {
                Some(old) => old.end = cut.end,
                None => cuts.push(cut),
            }
        }
    }
}

impl Spans {
    /// Records places in `text`. The default records nothing.
    pub(crate) fn of(text: &str) -> Self {
        Self { text: addresses(text), ..Self::default() }
    }

    /// A list whose items have commas or the like between them.
    pub(crate) fn joined_list(&self) -> List {
        List { text: self.text.clone(), is_joined: true, items: Vec::new() }
    }

    /// A list whose items each include their line end.
    pub(crate) fn line_list(&self) -> List {
        List { is_joined: false, ..self.joined_list() }
    }

    pub(crate) fn add(&mut self, list: List) -> Result<()> {
        if list.items.is_empty() { Ok(()) } else { limits::push(&mut self.lists, list) }
    }

    pub(crate) fn set_count(&mut self, count: &str) {
        self.count = within(&self.text, count);
    }

    /// Writes `text` in its own encoding, without the items that hold none of the `kept` points.
    pub(crate) fn copy(
        &self,
        text: &str,
        encoding: &Encoding,
        kept: &[usize],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut cuts = Vec::from_iter(self.count.clone());
        for list in &self.lists {
            let mut own = Vec::new();
            list.cuts(kept, &mut own);
            cuts.append(&mut own);
        }
        cuts.sort_unstable_by_key(|cut| cut.start);
        let mut out = io::BufWriter::with_capacity(1 << 16, out);
        encoding.begin(&mut out)?;
        let mut done = 0;
        for cut in cuts {
            encoding.write(text, done..cut.start.max(done), &mut out)?;
            if Some(&cut) == self.count.as_ref() {
                encoding.write_new(&kept.len().to_string(), &mut out)?;
            }
            done = done.max(cut.end);
        }
        encoding.write(text, done..text.len(), &mut out)?;
        out.flush()
    }
}
