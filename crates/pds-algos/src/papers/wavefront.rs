//! Wavefront sampling (White, Cline and Egbert 2007, section 4.3): hierarchical dart throwing
//! whose base squares become active only as the points come near.

use super::hierarchical::throw_darts;
use super::job::Job;
use crate::runtime::progress::Halt;
use pds_spatial::{AccumulatorGrid, ActiveLists, Quadtree};

/// The compact grid's cells, in distances. Wider ones save little more, and are slower.
const CELL_WIDTH: f64 = 8.0;

/// Base squares along each side of a group.
const GROUP: usize = 3;

pub(crate) fn run(job: &mut Job<'_, 2>) -> Result<(), Halt> {
    let cell_width = job.options.cell_width.unwrap_or(CELL_WIDTH);
    let grid = AccumulatorGrid::compact(job.size, job.periodic, 1.0, cell_width)?;
    let tree = Quadtree::new(job.size, 1.0)?;
    let mut active = ActiveLists::new(&tree);
    let mut groups = Groups::new(&tree, job.periodic);

    groups.activate([0, 0], &mut active);
    throw_darts(job, &tree, active, grid, |dart, active| groups.activate_around(dart, active))
}

/// The groups of base squares, with one bit each to say whether it has been made active.
struct Groups<'a> {
    tree: &'a Quadtree,
    periodic: [bool; 2],
    counts: [usize; 2],
    size: [f64; 2],
    added: Vec<u64>,
}

impl<'a> Groups<'a> {
    fn new(tree: &'a Quadtree, periodic: [bool; 2]) -> Self {
        let counts = tree.base_counts().map(|squares| squares.div_ceil(GROUP));
        let size = tree.base_square([0, 0]).half.map(|half| 2.0 * half * GROUP as f64);
        Self { tree, periodic, counts, size, added: vec![0; (counts[0] * counts[1]).div_ceil(64)] }
    }

    /// Activates the group that holds `dart` and the eight around it.
    fn activate_around(&mut self, dart: [f64; 2], active: &mut ActiveLists) {
        let [columns, rows] = [0, 1].map(|a| {
            let last = self.counts[a] - 1;
            let own = ((dart[a] / self.size[a]) as usize).min(last);
            let (before_first, after_last) = if self.periodic[a] { (last, 0) } else { (0, last) };
            [
                own.checked_sub(1).unwrap_or(before_first),
                own,
                if own < last { own + 1 } else { after_last },
            ]
        });
        for row in rows {
            for column in columns {
                self.activate([column, row], active);
            }
        }
    }

    fn activate(&mut self, group: [usize; 2], active: &mut ActiveLists) {
        let index = group[1] * self.counts[0] + group[0];
        let (word, bit) = (&mut self.added[index / 64], 1 << (index % 64));
        if *word & bit != 0 {
            return;
        }
        *word |= bit;
        let squares = self.tree.base_counts();
        let [columns, rows] =
            [0, 1].map(|a| GROUP * group[a]..squares[a].min(GROUP * (group[a] + 1)));
        for row in rows {
            for column in columns.clone() {
                active.push(self.tree.base_square([column, row]));
            }
        }
    }
}
