//! What every panel has around its content.

use super::font;
use super::page::{Anchor, Mark, Rect, TITLE_SIZE};

/// The room for ticks, labels and the title: left, top, right, bottom.
pub(super) const AREA_MARGINS: [f64; 4] = [56.0, 28.0, 14.0, 44.0];

/// Centres a panel's title over its `area`, as far as the `cell` allows, and shrinks it to fit.
pub(super) fn draw_title(title: &str, cell: Rect, area: Rect, marks: &mut Vec<Mark>) {
    let size = TITLE_SIZE * ((cell.width - 8.0) / font::width(title, TITLE_SIZE)).min(1.0);
    let middle = area.center()[0].min(cell.right() - font::width(title, size) / 2.0);
    marks.push(Mark::text(title, [middle, area.top - 8.0], size, Anchor::Middle));
}
