//! What can be taken from a scalloped sector, as rays from its apex see it.

use crate::arc::heading::Heading;
use crate::sector::edge::{Edge, Line};
use crate::{ArcSide, CircularArc};
use glam::DVec2;

/// A disk or a half-plane to be taken from sectors, with all that does not depend on the sector.
pub(crate) struct Cut {
    /// Where rays enter it.
    pub(crate) entry: Edge,
    /// Where rays leave it. They never leave a half-plane.
    pub(crate) exit: Edge,
    pub(crate) tangents: Option<[DVec2; 2]>,
    /// The headings between which rays meet it, unless all do.
    shadow: Option<[Heading; 2]>,
}

impl Cut {
    pub(crate) fn disk(center: DVec2, radius: f64) -> Self {
        let [entry, exit] = [ArcSide::Near, ArcSide::Far]
            .map(|side| Edge::Arc(CircularArc { center, radius, side }));
        Self::between(entry, exit)
    }

    /// All that lies beyond a line, seen from the origin.
    pub(crate) fn beyond(line: Line) -> Self {
        Self::between(Edge::Line(line), Edge::Line(line))
    }

    fn between(entry: Edge, exit: Edge) -> Self {
        let tangents = entry.tangents();
        Self { entry, exit, tangents, shadow: tangents.map(|pair| pair.map(Heading::of)) }
    }

    /// Whether any ray from `start` to `end` can meet the cut.
    pub(crate) fn faces(&self, start: Heading, end: Heading) -> bool {
        self.shadow.is_none_or(|[first, last]| {
            let (first, last) = (first.not_before(start), last.not_before(start));
            first < end || last < first
        })
    }

    /// The distances at which the line along a unit vector enters and leaves the cut.
    pub(crate) fn span_along(&self, direction: DVec2) -> Option<[f64; 2]> {
        let entry = self.entry.distance_along(direction);
        match &self.exit {
            Edge::Arc(arc) => {
                let exit = arc.distance_along(direction);
                (entry < exit).then_some([entry, exit])
            }
            Edge::Line(line) => {
                (line.normal.dot(direction) > 0.0).then_some([entry, f64::INFINITY])
            }
        }
    }
}
