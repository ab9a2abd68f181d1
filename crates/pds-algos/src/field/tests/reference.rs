//! The definition, computed the slow and obvious way: no tiles, grids, lists or vectors.

use crate::field::definition::lattice::{Block, Ends};
use crate::field::definition::scene::{Scene, VOID_LEVEL, WITNESS_LEVEL};
use crate::request::region::sampler::Sampler;
use pds_geom::Overlap;
use std::array::from_fn;

#[derive(Clone, Copy)]
struct Square<const D: usize> {
    corner: [i64; D],
    distances: [f64; 2],
    suspect: bool,
    edge: bool,
}

/// All places in a box of `counts`.
fn places<const D: usize>(counts: [i64; D]) -> impl Iterator<Item = [i64; D]> {
    let before = move |a: usize| counts[..a].iter().product::<i64>();
    (0..before(D)).map(move |n| from_fn(|a| n / before(a) % counts[a]))
}

/// The request's points in the order of their arrival. A window is computed as the middle of a
/// walled box, `border` roots wider on each side.
pub(super) fn points<const D: usize>(request: &Sampler<D>, border: i64) -> Vec<[f64; D]> {
    let input = request.field_input();
    let scene = Scene::new(&input).unwrap();
    let (lattice, varying) = (&scene.lattice, !scene.spacing.is_uniform());
    let whole = Block {
        low: lattice.whole.low.map(|n| n - border),
        size: lattice.whole.size.map(|n| n + 2 * border),
    };
    let local =
        |position: [i64; D]| from_fn(|a| (position[a] - (whole.low[a] << lattice.bits)) as f64);

    // Whether one point is within reach of both corners, and so of all between them.
    let covered = |points: &[([f64; D], f64)], first: [i64; D], last: [i64; D], distance: f64| {
        let (first, last): ([f64; D], [f64; D]) = (local(first), local(last));
        points.iter().any(|&(at, own)| {
            let far = |a: usize, at: f64| (first[a] - at).abs().max((last[a] - at).abs());
            let nearest_copy = |a: usize| match lattice.ends[a] {
                Ends::Wrap => [-1.0, 0.0, 1.0]
                    .map(|k| far(a, at[a] + k * lattice.period(a) as f64))
                    .into_iter()
                    .fold(f64::MAX, f64::min),
                _ => far(a, at[a]),
            };
            lattice.conflict(lattice.length_squared(from_fn(nearest_copy)), distance, own)
        })
    };

    let mut points: Vec<_> =
        scene.existing_near(&whole).iter().map(|point| (point.at, point.distance)).collect();
    let mut kept = Vec::new();
    let root = |place: [i64; D]| from_fn(|a| (whole.low[a] + place[a]) << lattice.bits);
    let mut squares: Vec<_> = places(whole.size)
        .map(|place| Square {
            corner: root(place),
            distances: [1.0, scene.greatest],
            edge: true,
            suspect: false,
        })
        .collect();
    let (mut epoch, mut new_squares) = (scene.first_epoch, true);
    while !squares.is_empty() {
        let mut darts = Vec::new();
        squares.retain_mut(|square| {
            let (first, last) =
                (square.corner, from_fn(|a| square.corner[a] + (1 << epoch.shift[a]) - 1));
            let overlap = if square.edge { scene.overlap(first, last) } else { Overlap::Inside };
            square.edge = overlap == Overlap::Partial;
            if varying
                && new_squares
                && (square.suspect
                    || square.distances[1] - square.distances[0] > epoch.roughest_range(lattice))
            {
                let [low, high] = scene.distances(first, last);
                square.distances = [low.max(square.distances[0]), high.min(square.distances[1])];
            }
            let [low, high] = square.distances;
            if overlap == Overlap::Outside || low > high || covered(&points, first, last, low) {
                return false;
            }
            let mut thrown = Vec::new();
            if square.edge
                && scene.domain.shape().is_some()
                && epoch.is_finer_than(lattice, WITNESS_LEVEL)
            {
                thrown.extend(
                    scene.witness(first, last).map(|witness| (epoch.witness_time(first), witness)),
                );
                if thrown.is_empty() && epoch.is_finer_than(lattice, VOID_LEVEL) {
                    return false;
                }
            }
            let own = epoch.darts(first);
            thrown.extend((0..own.count()).map(|j| (own.time(j), own.position(j))));
            for (time, at) in thrown.into_iter().filter(|&(_, at)| scene.holds(at)) {
                match (low..=high).contains(&scene.distance(at).unwrap()) {
                    true => darts.push((time, at)),
                    false => square.suspect = true,
                }
            }
            true
        });
        darts.sort_unstable();
        for (_, position) in darts {
            let distance = scene.distance(position).unwrap();
            if !covered(&points, position, position, distance) {
                points.push((local(position), distance));
                kept.push(scene.point(position));
            }
        }
        let Some(next) =
            epoch.next(lattice).filter(|_| kept.len() < input.limit.unwrap_or(usize::MAX))
        else {
            break;
        };
        let parts = |square: Square<D>| {
            places(from_fn(|a| 1 << (epoch.shift[a] - next.shift[a]))).map(move |part: [i64; D]| {
                Square {
                    corner: from_fn(|a| square.corner[a] + (part[a] << next.shift[a])),
                    ..square
                }
            })
        };
        squares = squares.into_iter().flat_map(parts).collect();
        (new_squares, epoch) = (next.shift != epoch.shift, next);
    }
    kept.truncate(input.limit.unwrap_or(usize::MAX));
    kept.retain(|&point| scene.domain.contains(point));
    kept
}
