//! The definition, followed slowly: every cell by itself, and every dart against every point.

use crate::surface::darts::{self, Darts, Target, cell_key, key_of_root};
use crate::surface::piece::{Cells, Piece, for_each_root};
use crate::surface::poisson::Poisson;
use crate::surface::scene::{Point, Scene};
use crate::surface::schedule::{Schedule, Step};
use glam::DVec3;

/// One cell of a piece.
#[derive(Clone, Copy)]
struct Cell {
    piece: Piece,
    cells: Cells,
    number: u32,
    key: u64,
    root: u32,
}

/// The position and arrival of each kept dart, in the default order.
pub(super) fn run(scene: &Scene<'_>, schedule: &Schedule) -> Vec<(DVec3, u64)> {
    let mut open: Vec<Cell> = Vec::new();
    let Ok(()) = for_each_root::<std::convert::Infallible>(scene, schedule, |_, piece| {
        let root = open.len() as u32;
        let key = key_of_root(scene, root, &piece);
        open.push(Cell { piece, cells: Cells::WHOLE, number: 0, key, root });
        Ok(())
    });
    let existing = scene.input.existing.iter();
    let mut points: Vec<Point> = existing.map(|&p| scene.existing(p)).collect();
    for epoch in 0..schedule.epochs() {
        let steps = schedule.steps(epoch);
        let step = |cell: &Cell| steps[usize::from(cell.piece.class)];
        open = open.iter().flat_map(|cell| with_room(scene, cell, step(cell), &points)).collect();
        let throw = |cell| darts(scene, cell, step(cell), epoch, schedule.rate(epoch));
        let mut darts: Vec<Point> = open.iter().flat_map(throw).collect();
        darts.sort_by_key(|dart| (dart.arrival, dart.tiebreak()));
        for dart in darts {
            if points.iter().all(|point| !scene.conflict(&dart, point)) {
                points.push(dart);
            }
        }
        open.retain(|cell| !step(cell).is_last);
    }
    points.retain(|point| point.root != Point::GUEST);
    points.sort_by_key(|point| point.root);
    points.iter().map(|point| (point.position, point.arrival)).collect()
}

/// The cell, or its own cells if the step cuts it, without those that one ball holds.
fn with_room(scene: &Scene<'_>, cell: &Cell, step: Step, points: &[Point]) -> Vec<Cell> {
    let chart = scene.chart(cell.piece.chart);
    let rect = |cell: &Cell| cell.cells.rect(&cell.piece.rect, cell.number);
    // No path from the middle of a cell is longer than half of both its sides.
    let ball = |cell: &Cell| {
        let rect = rect(cell);
        (chart.position(rect.middle()), chart.lengths(&rect).element_sum() / 2.0 + scene.grain)
    };
    let center = ball(cell).0;
    let mut near: Vec<&Point> = points.iter().collect();
    near.retain(|point| point.position.distance(center) < scene.most() + ball(cell).1);
    let least = |cell: &Cell| match scene.overlay {
        Some(_) => cell.piece.distance_range(scene, &chart)[0],
        None => chart.distance_range(&rect(cell))[0],
    };
    let has_room = |cell: &Cell| {
        let ((center, radius), least) = (ball(cell), least(cell));
        near.iter().all(|point| {
            point.position.distance(center) + radius >= scene.required(point.distance, least)
                || scene.are_opposed(point.chart, cell.piece.chart)
        })
    };
    if !step.cuts || !has_room(cell) {
        return [*cell].into_iter().filter(has_room).collect();
    }
    let piece =
        if step.level == 1 { Some(cell.piece) } else { cell.piece.part(scene, &chart, rect(cell)) };
    let Some(piece) = piece else { return Vec::new() };
    let cells = piece.cells(&chart, step.side);
    (0..64)
        .filter(|number| number % 8 < u32::from(cells.0[0]) && number / 8 < u32::from(cells.0[1]))
        .map(|number| Cell {
            piece,
            cells,
            number,
            key: cell_key(cell.key, number),
            root: cell.root,
        })
        .filter(|cell| !piece.misses(scene, &chart, &rect(cell)) && has_room(cell))
        .collect()
}

fn darts(scene: &Scene<'_>, cell: &Cell, step: Step, epoch: u32, rate: f64) -> Vec<Point> {
    let Cell { ref piece, cells, number, key, root } = *cell;
    let target = Target { scene, chart: &scene.chart(piece.chart), piece, root };
    let cell = darts::Cell { cells, number, darts: Darts::new(key, epoch) };
    if step.is_sure {
        return target.sure_dart(&cell).into_iter().collect();
    }
    let poisson = Poisson::new(rate, piece, cells);
    let count = poisson.count(pds_spatial::baseline_vectors(), cell.darts.draw());
    (0..count).filter_map(|n| target.dart(&cell, n, &poisson)).collect()
}
