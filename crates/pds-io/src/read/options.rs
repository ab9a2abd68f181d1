//! What a caller may say about a file before it is read.

/// What is known of a file, and what is wanted from it. Start from the default and set fields.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The dimension that the points must have. Points in space lose their height if it is 2.
    pub dimension: Option<usize>,
    /// The columns of the coordinates, or the one of WKT: all by name, all by number from 1 or in
    /// ranges such as `1-6`, or the one word `all`. If empty, the format or the names decide.
    pub columns: Vec<String>,
    /// Whether the format or the names also decide for a file that has none of those `columns`.
    pub columns_are_optional: bool,
    /// Further columns or properties to read as numbers. A file without them is refused.
    pub numbers: Vec<String>,
    /// Further columns or properties to read as numbers if the file has them.
    pub optional_numbers: Vec<String>,
    /// A column of numbers or dates to read exactly, as [`PointFile::keys`](crate::PointFile::keys).
    pub key: Option<String>,
    /// A column of any type to read as [`PointFile::labels`](crate::PointFile::labels).
    pub label: Option<String>,
    /// Whether a blank file is a set of no points, rather than an error.
    pub allow_empty: bool,
    /// Whether a row with a missing coordinate is an error, rather than dropped with a note.
    pub refuse_missing: bool,
    /// Whether to keep the file, so that some of its points can be copied or converted.
    pub verbatim: bool,
    /// Whether the distances are the sizes of obstacles, which have more names and may be zero.
    pub(crate) has_sizes: bool,
}

/// What a plain list of vertices stands for, where features are wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Listed {
    /// They are the vertices of lines. The rings of a map's polygons become closed lines too.
    Line,
    /// They are the vertices of rings. Of a map's geometries, only polygons are read.
    Ring,
}

/// What a file is read as.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Points,
    Sizes,
    Features,
}
