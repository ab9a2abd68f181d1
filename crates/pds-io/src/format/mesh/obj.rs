//! Wavefront's OBJ: vertices with optional colours, normals, texture coordinates, faces and lines.
//!
//! The parser is ours because `tobj` drops the vertices that no face uses, so that a cloud comes
//! out empty, and refuses colours with an alpha and lines that a backslash continues.

use super::draft::{Attribute, Draft, MISSING};
use super::lines::{lines, numbers, words};
use super::{Decode, mtl};
use crate::error::{Result, quoted};
use crate::limits;
use crate::notes::{Notes, Tally};
use crate::read::Origin;

/// Whether a statement says nothing of the surface's shape.
fn is_passed_over(keyword: &str) -> bool {
    matches!(keyword, "o" | "g" | "s" | "mg" | "usemtl" | "mtllib" | "usemap" | "maplib" | "vp")
        || matches!(keyword, "vc" | "lod" | "bevel" | "c_interp" | "d_interp")
        || matches!(keyword, "shadow_obj" | "trace_obj")
}

/// Each line with those that a backslash joins to it, and the number of the last of them.
fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let (mut start, mut end) = (0, 0);
    lines(text).filter_map(move |(number, line)| {
        end += line.len();
        // A name or a comment may end in a backslash without meaning to go on.
        let goes_on = line.trim_ascii_end().ends_with('\\')
            && text[start..].trim_ascii_start().starts_with(['v', 'f', 'l'])
            && !line.contains('#');
        (!goes_on || end == text.len())
            .then(|| (number, &text[std::mem::replace(&mut start, end)..end]))
    })
}

/// Whether the text starts with OBJ's statements and nothing else, and some give data of vertices.
pub(super) fn is_obj(text: &str) -> bool {
    /// A table whose rows are labelled by letters shows another letter within so many lines.
    const STATEMENTS: usize = 100;
    let mut has_vertex = false;
    let all = statements(text).map(|(_, statement)| Vec::from_iter(words(statement)));
    for words in all.filter(|words| !words.is_empty()).take(STATEMENTS) {
        match words[0] {
            "v" => has_vertex |= numbers::<3>(&words[1..]).is_ok(),
            "vn" | "vt" => has_vertex |= numbers::<2>(&words[1..]).is_ok(),
            "f" if has_vertex => break,
            other if matches!(other, "f" | "l" | "p") || is_passed_over(other) => {}
            _ => return false,
        }
    }
    has_vertex
}

pub(super) fn parse(
    text: &str,
    origin: &Origin,
    decode: Option<Decode>,
    notes: &mut Notes,
) -> Result<Draft> {
    let (mut reader, mut all) = (Reader::default(), Vec::new());
    for (line, statement) in statements(text) {
        all.clear();
        all.extend(words(statement).map(|w| w.trim_end_matches('\\')).filter(|w| !w.is_empty()));
        if let [keyword, rest @ ..] = &all[..] {
            reader.statement(keyword, rest, line).map_err(|error| error.at_line(line))?;
        }
    }
    let Reader { mut draft, highest: (highest, line), unread, runs, libraries, .. } = reader;
    unread.report("skipped, as only vertices, lines and polygonal faces are read", notes);
    let count = draft.positions.len();
    if highest > count {
        return Err(fault!("vertex {highest} is used, but the file has {count}").at_line(line));
    }
    if !(settle(&mut draft.uvs, count) & settle(&mut draft.normals, count)) {
        notes.add("some faces use normals or texture coordinates that the file does not have");
    }
    draft.colors.scale_colors(false);
    if let Some(decode) = decode {
        let is_colored = !draft.colors.values.is_empty();
        draft.materials = mtl::materials(&libraries, &runs, is_colored, origin, decode)?;
    }
    Ok(draft)
}

/// Says whether every corner's choice exists. A list that no face uses belongs to the vertices if it
/// is as long, as in a cloud of points, and is otherwise dropped.
fn settle<const N: usize>(list: &mut Attribute<N>, vertices: usize) -> bool {
    let exists = |&index: &u32| index == MISSING || (index as usize) < list.values.len();
    let is_whole = list.choices.iter().all(exists);
    if list.values.is_empty() || (list.choices.is_empty() && list.values.len() != vertices) {
        *list = Attribute::default();
    }
    is_whole
}

/// The comments of a text, and the `kept` entries of its `lists`, which are among `v`, `vt` and `vn`.
pub(super) fn subset(text: &str, lists: [Option<&str>; 3], kept: &[usize]) -> String {
    let mut counts = [0; 3];
    let is_kept = |statement: &&str| {
        let list = lists.iter().position(|&list| list.is_some() && list == words(statement).next());
        list.map_or(statement.starts_with('#'), |list| {
            counts[list] += 1;
            kept.binary_search(&(counts[list] - 1)).is_ok()
        })
    };
    statements(text).map(|(_, statement)| statement).filter(is_kept).collect()
}

#[derive(Default)]
struct Reader {
    draft: Draft,
    /// The highest number of a vertex that is used, and its line. It may lie ahead in the file.
    highest: (usize, usize),
    unread: Tally,
    /// The first triangle of each run that has one material, and that material's name.
    runs: Vec<(usize, String)>,
    /// The files that define the materials.
    libraries: Vec<String>,
    /// The vertex, the texture coordinate and the normal at each corner of the latest face.
    corners: [Vec<u32>; 3],
}

impl Reader {
    fn statement(&mut self, keyword: &str, rest: &[&str], line: usize) -> Result<()> {
        let draft = &mut self.draft;
        match keyword {
            "v" => {
                if rest.len() >= 6 {
                    draft.colors.set(draft.positions.len(), numbers(&rest[3..])?)?;
                }
                draft.add_vertex(numbers(rest)?)?;
            }
            "vn" => limits::push(&mut draft.normals.values, numbers(rest)?)?,
            "vt" if rest.len() == 1 => {
                limits::push(&mut draft.uvs.values, numbers(&[rest[0], "0"])?)?
            }
            "vt" => limits::push(&mut draft.uvs.values, numbers(rest)?)?,
            "l" => {
                self.read_corners(rest, line)?;
                limits::push(&mut self.draft.lines, self.corners[0].clone())?;
            }
            "f" | "fo" => {
                self.read_corners(rest, line)?;
                for (place, corner) in self.draft.add_face(&self.corners[0])?.enumerate() {
                    self.draft.uvs.choose(corner, self.corners[1][place])?;
                    self.draft.normals.choose(corner, self.corners[2][place])?;
                }
            }
            "usemtl" => self.runs.push((draft.triangle_count(), rest.join(" "))),
            // Spaces may part several names, or be part of one.
            "mtllib" => {
                let names = rest.join(" ");
                self.libraries
                    .extend(names.split_inclusive(".mtl ").map(|name| name.trim().into()));
            }
            _ if is_passed_over(keyword) => {}
            _ => self.unread.add(line),
        }
        Ok(())
    }

    /// Reads words such as `1/2/3`, `1//3` and `1`.
    fn read_corners(&mut self, words: &[&str], line: usize) -> Result<()> {
        let Draft { positions, uvs, normals, .. } = &self.draft;
        let lengths = [positions.len(), uvs.values.len(), normals.values.len()];
        self.corners.iter_mut().for_each(Vec::clear);
        for word in words {
            let mut parts = word.split('/');
            for list in 0..3 {
                let part = parts.next().filter(|part| list == 0 || !part.is_empty());
                self.corners[list].push(part.map_or(Ok(MISSING), |p| index(p, lengths[list]))?);
            }
        }
        let highest = self.corners[0].iter().max().map_or(0, |&index| index as usize + 1);
        self.highest = self.highest.max((highest, line));
        Ok(())
    }
}

/// The index from 0 that a number means. It counts from 1, or back from the latest if negative.
fn index(word: &str, known: usize) -> Result<u32> {
    let index = match word.parse::<i32>() {
        Ok(number @ 1..) => Some(number as u32 - 1),
        Ok(number @ ..=-1) => (known as u32).checked_add_signed(number),
        _ => None,
    };
    let rule = "they count from 1, or back from the latest";
    index.ok_or_else(|| fault!("{} is not an index: {rule}", quoted(word)))
}
