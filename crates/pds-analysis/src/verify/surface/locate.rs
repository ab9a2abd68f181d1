//! Where a point lies on a surface, and whether it does.

use super::patch::Patches;
use super::sites::Ball;
use glam::DVec3;
use pds_geom::{Shape, SurfaceKind, globe};

pub(super) struct Locator<'a> {
    pub(super) patches: &'a Patches<'a>,
    pub(super) two_sided: bool,
    /// How far from the surface a point may be.
    pub(super) leeway: f64,
}

impl Locator<'_> {
    /// A point with the distance and side of the nearest place, on `face` if that is given, and
    /// whether it is on the surface there.
    pub(super) fn locate(&self, point: [f64; 3], face: Option<u32>) -> (Ball, bool) {
        let (surface, mut ball) = (self.patches.surface, self.plain(point));
        let (place, mut is_on, nearest) = if surface.is_on_globe() {
            let turned = [0.0, 360.0, -360.0].map(|turn| self.stated(point) + DVec3::X * turn);
            let on = turned.into_iter().find(|&place| self.is_on_globe(place));
            let place = on.unwrap_or(turned[0]);
            (place, on.is_some(), self.patches.spacing.and_then(|_| surface.nearest(place.into())))
        } else if let Some((center, radius)) = self.patches.ball() {
            (ball.position, (ball.position.distance(center) - radius).abs() <= self.leeway, None)
        } else if face.is_none() && !self.needs_place() {
            (ball.position, surface.is_within(self.leeway, ball.position.into()), None)
        } else {
            let nearest = match face {
                Some(face) => surface.nearest_on_face(face as usize, ball.position.into()),
                None => surface.nearest(ball.position.into()),
            };
            (ball.position, nearest.is_some_and(|on| on.distance <= self.leeway), nearest)
        };
        if let Some(spacing) = self.patches.spacing {
            let (element, shares) = nearest.map(|on| (on.element, on.weights)).unwrap_or_default();
            let key = spacing.key(place.into(), element, shares);
            (ball.own, is_on) = (spacing.at(key), is_on && spacing.contains(key));
        }
        if let (Some(distances), Some(nearest)) = (self.patches.distances, nearest) {
            let each = DVec3::from(nearest.vertices.map(|vertex| distances[vertex as usize]));
            let blend = each.dot(nearest.weights.into());
            ball.own = blend.clamp(each.min_element(), each.max_element());
        }
        if let (Some(mesh), Some(nearest)) = (surface.mesh().filter(|_| self.two_sided), nearest) {
            ball.side = mesh.face_normal(nearest.element).unwrap_or_default().into();
        }
        (ball, is_on)
    }

    /// An existing point, which need not be on the surface.
    pub(super) fn existing(&self, point: [f64; 3]) -> Ball {
        if self.needs_place() { self.locate(point, None).0 } else { self.plain(point) }
    }

    /// Whether a point's distance or side depends on where it lies.
    fn needs_place(&self) -> bool {
        self.two_sided || self.patches.distances.is_some() || self.patches.spacing.is_some()
    }

    fn plain(&self, point: [f64; 3]) -> Ball {
        let (place, is_on_globe) = (self.stated(point), self.patches.surface.is_on_globe());
        let position = if is_on_globe { globe::position(place.into()).into() } else { place };
        Ball { position, own: self.patches.distance, side: DVec3::ZERO }
    }

    /// Those coordinates of a point that the surface has.
    fn stated(&self, [x, y, z]: [f64; 3]) -> DVec3 {
        DVec3::new(x, y, if self.patches.surface.dimension() == 3 { z } else { 0.0 })
    }

    fn is_on_globe(&self, place: DVec3) -> bool {
        let (surface, leeway) = (self.patches.surface, self.leeway / globe::SHORTEST_DEGREE);
        match surface.kind() {
            SurfaceKind::GlobeRegion { polygon, .. } => {
                let place = place.truncate();
                let (low, high) = ((place - leeway).into(), (place + leeway).into());
                polygon.contains(place.into()) || polygon.witness(low, high).is_some()
            }
            _ => surface.nearest(place.into()).is_some_and(|on| on.distance <= leeway),
        }
    }
}
