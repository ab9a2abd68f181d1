//! What a caller may say about a file before it is read.

/// What is known of a file, and what is wanted from it. Start from the default and set fields.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The domain's dimension. The points then have it, and unnamed columns that number one more
    /// end with each point's own distance.
    pub dimension: Option<usize>,
    /// The columns of the coordinates, or the one of WKT: all by name, or all by number from 1.
    /// If there are none, the file's own evidence decides.
    pub columns: Vec<String>,
    /// Whether the evidence also decides for a file that has none of those `columns`.
    pub columns_are_optional: bool,
    /// Further columns or properties to read as numbers. A file without them is refused.
    pub numbers: Vec<String>,
    /// Further columns or properties to read as numbers if the file has them.
    pub optional_numbers: Vec<String>,
    /// Whether a blank file is a set of no points, rather than an error.
    pub allow_empty: bool,
    /// Whether to keep the file, so that some of its points can be copied as they were typed.
    pub verbatim: bool,
    pub(crate) purpose: Purpose,
}

/// What a plain list of points stands for, where features are wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Listed {
    /// Each is a feature.
    Points,
    /// They are the vertices of lines. The rings of polygons become closed lines too.
    Line,
    /// They are the vertices of rings. Of other geometries, only polygons are read.
    Ring,
}

/// What the file is read as.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Purpose {
    #[default]
    Points,
    Sizes,
    Features(Listed),
}

impl Purpose {
    pub(crate) fn wants_features(self) -> bool {
        matches!(self, Self::Features(_))
    }

    /// Whether a list of points is one of vertices.
    pub(crate) fn wants_outlines(self) -> bool {
        self.wants_features() && self != Self::Features(Listed::Points)
    }
}

impl ReadOptions {
    pub(crate) fn with_purpose(&self, purpose: Purpose) -> Self {
        let (columns, columns_are_optional) = (self.columns.clone(), self.columns_are_optional);
        let dimension = match purpose {
            Purpose::Features(Listed::Line) => self.dimension,
            Purpose::Sizes => None,
            _ => Some(2),
        };
        let allow_empty = self.allow_empty;
        Self { dimension, columns, columns_are_optional, allow_empty, purpose, ..Self::default() }
    }

    /// The names of all further numbers, the required first, and whether each is required.
    pub(crate) fn wanted_numbers(&self) -> impl Iterator<Item = (&str, bool)> {
        let required = self.numbers.iter().map(|name| (name.as_str(), true));
        required.chain(self.optional_numbers.iter().map(|name| (name.as_str(), false)))
    }
}
