//! Version 1 of the output, pinned. Users store a seed and expect their points back, so a digest
//! that changes is a bug in the change. Never update one.
