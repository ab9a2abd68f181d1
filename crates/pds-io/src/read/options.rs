//! What a caller may say about a file before it is read.

/// What is known of a file, and what is wanted from it. Start from the default and set fields.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The domain's dimension. The points then have it, and unnamed columns that number one more
    /// end with each point's own distance.
    pub dimension: Option<usize>,
}
