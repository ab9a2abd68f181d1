//! Chains of straight segments.

use super::space::{Corners, NOWHERE, check_rows, enclose};
use crate::{Error, Setting};
use std::fmt;

/// The lines of a [`Surface`](crate::Surface), as segments between numbered vertices.
#[derive(Clone)]
pub struct Lines {
    vertices: Vec<[f64; 3]>,
    segments: Vec<[u32; 2]>,
    /// For each line, the number of segments in it and those before it.
    ends: Vec<usize>,
}

impl Lines {
    pub(super) fn new(lines: &[Vec<[f64; 3]>]) -> Result<Self, Error> {
        let count: usize = lines.iter().map(Vec::len).sum();
        if u32::try_from(count.max(lines.len())).is_err() {
            return Err(Error::invalid(
                Setting::Lines,
                format!("must have at most {} vertices", u32::MAX),
            ));
        }
        let (mut segments, mut ends, mut first) = (Vec::new(), Vec::new(), 0);
        for (number, line) in lines.iter().enumerate() {
            check_rows(Setting::Lines, line, |at| {
                format!("vertex {at} of line {number} (counting from 0)")
            })?;
            let moves = (1..line.len()).filter(|&at| line[at - 1] != line[at]);
            segments.extend(moves.map(|at| [(first + at - 1) as u32, (first + at) as u32]));
            ends.push(segments.len());
            first += line.len();
        }
        Ok(Self { vertices: lines.concat(), segments, ends })
    }

    /// The vertices of all lines, in the order given.
    #[inline]
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.vertices
    }

    /// The two vertices of each segment, in the order given. Segments of no length are left out.
    #[inline]
    pub fn segments(&self) -> &[[u32; 2]] {
        &self.segments
    }

    /// The line that a segment belongs to, counting both from 0.
    pub fn line_of(&self, segment: usize) -> usize {
        self.ends.partition_point(|&end| end <= segment)
    }

    /// Each segment's two ends.
    pub(super) fn ends(&self) -> impl Iterator<Item = [[f64; 3]; 2]> {
        self.segments.iter().map(|segment| segment.map(|index| self.vertices[index as usize]))
    }

    pub(super) fn bounds(&self) -> Corners {
        self.ends().flatten().fold(NOWHERE, enclose)
    }
}

impl fmt::Debug for Lines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lines")
            .field("lines", &self.ends.len())
            .field("segments", &self.segments.len())
            .finish_non_exhaustive()
    }
}
