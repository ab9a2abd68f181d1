//! The background grid's table from a cell to the last point put in it.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// A hash map for small integer keys that we choose ourselves.
pub(crate) type IndexMap<K, V> = HashMap<K, V, BuildHasherDefault<IndexHasher>>;

/// A hasher of one multiplication for each word. The keys are our own cell indices, so it needs no
/// defence against hash flooding.
#[derive(Clone, Copy, Default)]
pub(crate) struct IndexHasher(u64);

impl Hasher for IndexHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// A point's index plus one, so that a table of zeros is empty.
pub(crate) type Link = usize;

/// Cells are reached one axis at a time, from node 0. A node stands for the indices so far.
#[derive(Clone, Debug)]
pub(crate) enum CellTable {
    /// A link for every cell. A node is a row-major index.
    Dense(Vec<Link>),
    /// A trie of the occupied cells, so a search drops an empty slab without visiting its cells.
    /// It maps a node and an index to the next node, and on the last axis to the cell's link.
    Sparse(IndexMap<(usize, u64), usize>),
}

impl CellTable {
    /// The node after `node` at `index` of an axis with `cells` cells, unless it is known empty.
    #[inline]
    pub(crate) fn step(&self, node: usize, index: i64, cells: i64) -> Option<usize> {
        match self {
            Self::Dense(_) => Some(node * cells as usize + index as usize),
            Self::Sparse(trie) => trie.get(&(node, index as u64)).copied(),
        }
    }

    /// The link of the node reached after the last axis.
    #[inline]
    pub(crate) fn link(&self, node: usize) -> Link {
        match self {
            Self::Dense(links) => links[node],
            Self::Sparse(_) => node,
        }
    }

    /// Sets the link of a cell, given as `(index, cells)` for each axis, and returns the old one.
    #[inline]
    pub(crate) fn replace(&mut self, cell: &[(i64, i64)], link: Link) -> Link {
        match self {
            Self::Dense(links) => {
                let flat = cell.iter().fold(0, |at, (index, cells)| at * cells + index);
                std::mem::replace(&mut links[flat as usize], link)
            }
            Self::Sparse(trie) => {
                let mut node = 0;
                for &(index, _) in &cell[..cell.len() - 1] {
                    let unused = trie.len() + 1;
                    node = *trie.entry((node, index as u64)).or_insert(unused);
                }
                let last = cell[cell.len() - 1].0;
                trie.insert((node, last as u64), link).unwrap_or(0)
            }
        }
    }
}
