//! Wavefront's OBJ: vertices with optional colours, normals, texture coordinates and faces.

use super::draft::{Attribute, Draft, MISSING};
use super::lines::{Lines, numbers, words_of};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::notes::{Notes, Tally};

/// Statements that say nothing of the surface's shape.
const PASSED_OVER: [&str; 16] = [
    "o",
    "g",
    "s",
    "mg",
    "usemtl",
    "mtllib",
    "usemap",
    "maplib",
    "vp",
    "vc",
    "lod",
    "bevel",
    "c_interp",
    "d_interp",
    "shadow_obj",
    "trace_obj",
];

/// Whether the text starts with OBJ's statements and nothing else, and some give data of vertices.
pub(super) fn is_obj(text: &str) -> bool {
    /// A table whose rows are labelled by letters shows another letter within so many lines.
    const STATEMENTS: usize = 100;
    let (mut lines, mut words, mut has_vertex) = (Lines::new(text), Vec::new(), false);
    for _ in 0..STATEMENTS {
        if !take_statement(&mut lines, &mut words) {
            break;
        }
        match words[0] {
            "v" => has_vertex |= numbers::<3>(&words[1..]).is_ok(),
            "vn" | "vt" => has_vertex |= numbers::<2>(&words[1..]).is_ok(),
            "f" if has_vertex => break,
            "f" | "l" | "p" => {}
            other if PASSED_OVER.contains(&other) => {}
            _ => return false,
        }
    }
    has_vertex
}

/// Whether any line is a vertex, which will do where a mesh is expected.
pub(super) fn may_be_obj(text: &str) -> bool {
    let mut lines = Lines::new(text);
    std::iter::from_fn(|| lines.take_whole()).any(|line| words_of(line).next() == Some("v"))
}

pub(super) fn parse(text: &str, notes: &mut Notes) -> Result<Draft> {
    let (mut lines, mut words) = (Lines::new(text), Vec::new());
    let mut reader = Reader::default();
    while take_statement(&mut lines, &mut words) {
        reader.line = lines.number;
        reader.statement(words[0], &words[1..]).map_err(|error| error.at_line(lines.number))?;
    }
    reader.unread.report("skipped, as only vertices and polygonal faces are read", notes);
    reader.finish()
}

/// The comments of a text, and its lines that belong to the `kept` vertices. `lists` says which of
/// [`LISTS`] have an entry for each vertex.
pub(super) fn subset(text: &str, lists: [bool; 3], kept: &[usize]) -> String {
    let (mut lines, mut copy, mut counts) = (Lines::new(text), String::new(), [0; 3]);
    let (mut is_kept, mut goes_on) = (false, false);
    while let Some(line) = lines.take_whole() {
        let keyword = words_of(line).next();
        match ["v", "vt", "vn"].iter().position(|&known| Some(known) == keyword) {
            _ if goes_on => {}
            Some(list) => {
                is_kept = lists[list] && kept.binary_search(&counts[list]).is_ok();
                counts[list] += 1;
            }
            None => is_kept = line.starts_with('#'),
        }
        let may_go_on = goes_on || keyword.is_some_and(|keyword| !PASSED_OVER.contains(&keyword));
        goes_on = may_go_on && words_of(line).last().is_some_and(|word| word.ends_with('\\'));
        copy.extend(is_kept.then_some(line));
    }
    copy
}

/// Takes a line's words, with those of the lines that a backslash joins to it.
fn take_statement<'a>(lines: &mut Lines<'a>, words: &mut Vec<&'a str>) -> bool {
    let is_taken = lines.take_words(words);
    // A name may end in a backslash without meaning to go on.
    while words.len() > 1
        && !PASSED_OVER.contains(&words[0])
        && let Some(last) = words[words.len() - 1].strip_suffix('\\')
    {
        words.pop();
        words.extend(words_of(last).chain(words_of(lines.take_whole().unwrap_or_default())));
    }
    is_taken
}

/// What a face's corner can refer to, in the order of `1/2/3`.
const LISTS: [&str; 3] = ["vertex", "texture coordinate", "normal"];

#[derive(Default)]
struct Reader {
    draft: Draft,
    line: usize,
    /// For each of [`LISTS`], the highest number used and its line. It may lie ahead in the file.
    highest: [(usize, usize); 3],
    unread: Tally,
}

impl Reader {
    fn statement(&mut self, keyword: &str, rest: &[&str]) -> Result<()> {
        match keyword {
            "v" => self.vertex(rest),
            "vn" => limits::push(&mut self.draft.normals.values, numbers(rest)?),
            "vt" if rest.len() == 1 => {
                limits::push(&mut self.draft.uvs.values, [numbers::<1>(rest)?[0], 0.0])
            }
            "vt" => limits::push(&mut self.draft.uvs.values, numbers(rest)?),
            "f" | "fo" => {
                rest.iter().try_for_each(|word| self.corner(word))?;
                self.draft.end_face()
            }
            _ if PASSED_OVER.contains(&keyword) => Ok(()),
            _ => {
                self.unread.add(self.line);
                Ok(())
            }
        }
    }

    fn vertex(&mut self, rest: &[&str]) -> Result<()> {
        if rest.len() >= 6 {
            self.draft.colors.set(self.draft.positions.len(), numbers(&rest[3..])?)?;
        }
        self.draft.add_vertex(numbers(rest)?)
    }

    fn corner(&mut self, word: &str) -> Result<()> {
        let mut parts = word.split('/');
        let mut next = |list| match parts.next().filter(|part| list == 0 || !part.is_empty()) {
            Some(part) => self.index(list, part),
            None => Ok(MISSING),
        };
        let (vertex, uv, normal) = (next(0)?, next(1)?, next(2)?);
        let corner = self.draft.corner_count();
        self.draft.uvs.choose(corner, uv)?;
        self.draft.normals.choose(corner, normal)?;
        self.draft.add_corner(vertex)
    }

    /// The index from 0 that a number means. It counts from 1, or back from the latest if negative.
    fn index(&mut self, list: usize, word: &str) -> Result<u32> {
        let (name, known) = (LISTS[list], self.lengths()[list]);
        let index = match word.parse::<i32>() {
            Ok(number @ 1..) => Some(number as usize - 1),
            Ok(number @ ..=-1) => known.checked_sub(number.unsigned_abs() as usize),
            _ => None,
        };
        let index = index.ok_or_else(|| {
            Error::new(format!(
                "{} is not the number of a {name}: they count from 1, and there are {known} so far",
                quoted(word)
            ))
        })?;
        if index >= self.highest[list].0 {
            self.highest[list] = (index + 1, self.line);
        }
        Ok(index as u32)
    }

    fn lengths(&self) -> [usize; 3] {
        let Draft { positions, uvs, normals, .. } = &self.draft;
        [positions.len(), uvs.values.len(), normals.values.len()]
    }

    fn finish(mut self) -> Result<Draft> {
        let lengths = self.lengths();
        for (list, (highest, line)) in self.highest.into_iter().enumerate() {
            if highest > lengths[list] {
                let (name, length) = (LISTS[list], lengths[list]);
                let cause = format!("a face uses {name} {highest}, but the file has {length}");
                return Err(Error::new(cause).at_line(line));
            }
        }
        // Lists that no face uses belong to the vertices if they match, as in a cloud of points.
        if self.highest[1].0 == 0 && lengths[1] != lengths[0] {
            self.draft.uvs = Attribute::default();
        }
        if self.highest[2].0 == 0 && lengths[2] != lengths[0] {
            self.draft.normals = Attribute::default();
        }
        self.draft.colors.scale_colors(false);
        self.draft.is_y_up = true;
        Ok(self.draft)
    }
}
