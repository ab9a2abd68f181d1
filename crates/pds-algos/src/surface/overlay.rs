//! What is laid over a surface: shapes to stay in, obstacles, and a density or weights.
//!
//! Each is one more test of a dart and of a piece. `docs/spec/surface-v1.md` defines them.

use super::chart::{Chart, Rect};
use super::engine::Kept;
use super::input::Input;
use super::piece::Piece;
use super::scene::Scene;
use glam::{DVec2, DVec3};
use pds_geom::{Error, Overlap, Shape, SurfaceKind, SurfaceObstacles, SurfaceSpacing, globe};

/// A piece that is at most this share of its least distance wide is judged by probes. Bounds alone
/// would follow for ever a line on which two outlines coincide. It is also the tolerance on holes.
pub(super) const PROBED: f64 = 1.0 / 1024.0;

/// The probes' shares of a piece's sides: its middle, and just inside each corner.
const PROBES: [[f64; 2]; 5] = {
    let (low, high) = (PROBED, 1.0 - PROBED);
    [[0.5, 0.5], [low, low], [high, low], [low, high], [high, high]]
};

type Corners = [[f64; 3]; 2];

/// The overlay of a request at one scale of its distances.
pub(super) struct Overlay {
    /// The obstacles, and on the ground the edges that a margin is kept from.
    obstacles: Vec<SurfaceObstacles>,
}

impl Overlay {
    /// That of `input`, unless nothing is laid over its surface. `margin` is a length that covers rounding.
    pub(super) fn new(input: &Input, scale: f64, margin: f64) -> Result<Option<Self>, Error> {
        let (spec, range) = (
            &input.spec,
            input
                .distance_to_obstacles
                .map_or(input.range.map(|distance| distance * scale), |own| [own; 2]),
        );
        let mut obstacles = Vec::from_iter(SurfaceObstacles::of(spec, range, margin)?);
        if input.surface.is_on_globe() {
            // A window's own edge is no wall.
            let edges =
                spec.edges(if input.is_window { Vec::new() } else { input.outline.clone() })?;
            obstacles.extend(SurfaceObstacles::planar(spec, edges, range, margin)?);
        }
        let is_bare = obstacles.is_empty() && input.spacing.is_none() && input.within.is_none();
        Ok((!is_bare).then_some(Self { obstacles }))
    }

    /// A piece with its range of distances and whether all of it is allowed, unless none of it is.
    /// It comes with the range of the piece that it was cut from.
    pub(super) fn survey(
        &self,
        scene: &Scene<'_>,
        chart: &Chart<'_>,
        piece: Piece,
    ) -> Option<Piece> {
        let Piece { rect, chart: number, .. } = piece;
        let [least, most] = match &scene.input.spacing {
            Some(spacing) => {
                let [min, max] = keys(scene, chart, number, &rect, scene.slack());
                spacing.range_over(min, max).map(|distance| distance * scene.scale)
            }
            None => chart.distance_range(&rect),
        };
        let mut piece = piece.with_range(scene, [least, most]);
        piece.is_clear = piece.is_clear
            || self.overlap(scene, chart, &piece, &rect, scene.slack()) == Overlap::Inside;

        let is_settled = piece.is_clear && (least == most || scene.input.spacing.is_none());
        if is_settled || chart.lengths(&rect).max_element() > PROBED * least {
            return Some(piece).filter(|piece| !self.misses(scene, chart, piece, &rect));
        }
        // If no probe is on the surface, the place of a sure dart stands in for them.
        let places = PROBES.map(|shares| rect.at(shares.into()));
        let is_beside = !places.iter().any(|&at| chart.contains(at));
        let witness = is_beside.then(|| chart.witness(&rect, places[0])).flatten();
        let places = places.into_iter().filter(|&at| chart.contains(at)).chain(witness);
        let least =
            places.filter_map(|at| self.distance(scene, chart, &piece, at)).reduce(f64::min)?;
        Some(match scene.input.spacing {
            Some(_) => piece.with_range(scene, [least, most]),
            None => piece,
        })
    }

    /// Whether no place of a rectangle within `piece` is allowed.
    pub(super) fn misses(
        &self,
        scene: &Scene<'_>,
        chart: &Chart<'_>,
        piece: &Piece,
        rect: &Rect,
    ) -> bool {
        !piece.is_clear && self.overlap(scene, chart, piece, rect, 0.0) == Overlap::Outside
    }

    /// The own distance of a dart at a place of `piece`, unless it is not allowed there.
    pub(super) fn distance(
        &self,
        scene: &Scene<'_>,
        chart: &Chart<'_>,
        piece: &Piece,
        at: DVec2,
    ) -> Option<f64> {
        let (input, coordinates) = (scene.input, scene.coordinates(chart, at));
        let distance = scene.distance(chart, piece.chart, at);
        let is_weighted = |spacing: &SurfaceSpacing| {
            spacing.contains(spacing.key(coordinates, piece.chart as usize, chart.shares(at)))
        };
        let is_allowed = || {
            let is_clear = |obstacles: &SurfaceObstacles| {
                obstacles.allow(
                    chart.footprint().position(at).into(),
                    coordinates,
                    scene.stated(distance),
                )
            };
            input.spacing.as_ref().is_none_or(is_weighted)
                && input
                    .within
                    .as_ref()
                    .is_none_or(|shape| copies(scene, coordinates).any(|copy| shape.contains(copy)))
                && self.obstacles.iter().all(is_clear)
        };
        let [least, most] = piece.distance_range(scene, chart);
        ((least..=most).contains(&distance) && (piece.is_clear || is_allowed())).then_some(distance)
    }

    /// How a rectangle within `piece` lies to the allowed places, if its coordinates may be off by `slack`.
    fn overlap(
        &self,
        scene: &Scene<'_>,
        chart: &Chart<'_>,
        piece: &Piece,
        rect: &Rect,
        slack: f64,
    ) -> Overlap {
        let (input, [min, max]) = (scene.input, coordinates(scene, chart, rect, slack));
        let within = input.within.as_ref().map_or(Overlap::Inside, |shape| {
            let boxes = copies(scene, min).zip(copies(scene, max));
            !boxes.fold(Overlap::Inside, |outside, (min, max)| {
                outside.and(|| !shape.overlap(min, max))
            })
        });
        let weighted = || {
            input.spacing.as_ref().map_or(Overlap::Inside, |spacing| {
                let [min, max] = keys(scene, chart, piece.chart, rect, slack);
                spacing.overlap(min, max)
            })
        };
        self.obstacles.iter().fold(within.and(weighted), |overlap, obstacles| {
            let own = piece.distance_range(scene, chart).map(|distance| scene.stated(distance));
            overlap.and(|| obstacles.overlap(positions(&chart.footprint(), rect), [min, max], own))
        })
    }
}

/// The ways to write some coordinates. On the ground, a shape may have other longitudes for one place.
fn copies(scene: &Scene<'_>, [x, y, z]: [f64; 3]) -> impl Iterator<Item = [f64; 3]> {
    let count = if scene.input.surface.is_on_globe() { globe::TURNS.len() } else { 1 };
    globe::TURNS[..count].iter().map(move |turn| [x + turn, y, z])
}

/// Drops the points of a window on the ground that are not in its region, or not by the margin.
pub(super) fn crop(scene: &Scene<'_>, kept: &mut Kept) -> Result<(), Error> {
    let input = scene.input;
    let (SurfaceKind::GlobeRegion { polygon, .. }, true) = (input.surface.kind(), input.is_window)
    else {
        return Ok(());
    };
    let mut bare = input.spec.clone();
    bare.within.clear();
    let edges = SurfaceObstacles::planar(
        &bare,
        bare.edges(input.outline.clone())?,
        scene.range(),
        scene.margin.share * scene.least,
    )?;
    let (chart, (_, [east, north])) = (scene.chart(0), polygon.bounds());
    kept.retain(|point| {
        let coordinates @ [x, y, _] = scene.coordinates(&chart, point.at);
        // A box leaves its high sides to its neighbours.
        let is_neighbors = input.spec.place.is_box_window() && (x == east || y == north);
        globe::TURNS.iter().any(|turn| polygon.contains([x + turn, y]))
            && !is_neighbors
            && edges
                .as_ref()
                .is_none_or(|edges| edges.allow(point.position.into(), coordinates, point.distance))
    });
    Ok(())
}

fn corners(rect: &Rect) -> [DVec2; 4] {
    [rect.low, DVec2::new(rect.high.x, rect.low.y), DVec2::new(rect.low.x, rect.high.y), rect.high]
}

fn around(points: [DVec3; 4], room: f64) -> Corners {
    let ends = [DVec3::min, DVec3::max].map(|pick| points.into_iter().fold(points[0], pick));
    [(ends[0] - room).into(), (ends[1] + room).into()]
}

/// The box in space around a rectangle.
fn positions(chart: &Chart<'_>, rect: &Rect) -> Corners {
    // A patch of a sphere bulges from its corners by no more than twice its bend from its tangent plane.
    let bulge = if let Chart::Round(_) = chart { 2.0 * chart.frame(rect).bend } else { 0.0 };
    around(corners(rect).map(|at| chart.position(at)), bulge)
}

/// The box around a rectangle in the caller's coordinates.
fn coordinates(scene: &Scene<'_>, chart: &Chart<'_>, rect: &Rect, slack: f64) -> Corners {
    match chart {
        Chart::Round(round) if scene.input.surface.is_on_globe() => {
            let [mut min, mut max] = around(corners(rect).map(|at| round.place(at)), slack);
            let turns = [min[0], max[0]].map(|longitude| scene.turn(longitude));
            [min[0], max[0]] = if turns[0] == turns[1] {
                [min[0] + turns[0], max[0] + turns[0]]
            } else {
                [-540.0, 540.0]
            };
            [min, max]
        }
        _ => {
            let [min, max] = positions(chart, rect);
            [min.map(|x| x - slack), max.map(|x| x + slack)]
        }
    }
}

/// The box around the keys by which a rectangle's distances are looked up.
fn keys(scene: &Scene<'_>, chart: &Chart<'_>, number: u32, rect: &Rect, slack: f64) -> Corners {
    match scene.input.spacing.as_ref().filter(|spacing| !spacing.is_by_coordinates()) {
        Some(spacing) => around(
            corners(rect).map(|at| spacing.key([0.0; 3], number as usize, chart.shares(at)).into()),
            0.0,
        ),
        None => coordinates(scene, chart, rect, slack),
    }
}

/// The mean, over probes spread evenly on the surface, of the least distance over the own one to the
/// power of the surface's dimension. A probe where no point may be counts as 0; obstacles are ignored.
pub(super) fn mean_density(scene: &Scene<'_>) -> f64 {
    const COUNT: f64 = 8192.0;
    // The steps of Roberts's R2 sequence.
    const STEPS: DVec2 = DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2);
    let measure = |lengths| super::piece::measure(scene.is_curve, lengths);
    let sizes = scene.charts().map(|number| {
        let chart = scene.chart(number);
        let rect = chart.whole(scene.is_curve);
        (number, rect, measure(chart.lengths(&rect)))
    });
    let sizes = Vec::from_iter(sizes);
    let step = sizes.iter().map(|(.., size)| size).sum::<f64>() / COUNT;
    let (bare, mut probe, mut passed, mut sums) =
        (Overlay { obstacles: Vec::new() }, 0.5, 0.0, DVec2::ZERO);
    for (number, rect, size) in sizes {
        passed += size;
        while probe * step < passed && probe < COUNT {
            let (chart, at) = (scene.chart(number), rect.at((STEPS * probe).fract()));
            if chart.contains(at) {
                let weight =
                    chart.lengths_at(&rect, at).map_or(1.0, |lengths| measure(lengths) / size);
                let own = bare.distance(scene, &chart, &Piece::whole(rect, size, number, 0), at);
                let density = own.map_or(0.0, |own| measure(DVec2::splat(scene.least / own)));
                sums += DVec2::new(density, 1.0) * weight;
            }
            probe += 1.0;
        }
    }
    // The probes may have missed a small part that is allowed.
    (sums.x / sums.y).max(0.5 / COUNT)
}
