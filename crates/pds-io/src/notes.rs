//! What a reader skipped or assumed, for the user to check.

/// What the readers skipped or assumed. Show these to the user, also if the read failed.
#[derive(Debug, Default)]
pub struct Notes(pub(crate) Vec<String>);

impl Notes {
    /// Each note as one line, which starts with the file's name.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    pub(crate) fn add(&mut self, note: impl Into<String>) {
        self.0.push(note.into());
    }
}

/// Counts lines of one kind, so that a million of them make one note.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    count: usize,
    first: usize,
}

impl Tally {
    pub(crate) fn add(&mut self, line: usize) {
        if self.count == 0 {
            self.first = line;
        }
        self.count += 1;
    }

    pub(crate) fn report(&self, what: &str, notes: &mut Notes) {
        match self.count {
            0 => {}
            1 => notes.add(format!("line {}: {what}", self.first)),
            count => notes.add(format!("line {} and {} more: {what}", self.first, count - 1)),
        }
    }
}
