//! Where a point lies on a surface, and whether it does.

use super::patch::Patches;
use super::sites::Ball;
use glam::{DVec2, DVec3};
use pds_geom::{Shape, SurfaceKind, globe};

/// No degree on the globe is shorter than this many metres from south to north.
const DEGREE: f64 = 110_000.0;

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
        if surface.is_on_globe() {
            let turned = [0.0, 360.0, -360.0].map(|turn| DVec2::new(point[0] + turn, point[1]));
            return (ball, turned.into_iter().any(|place| self.is_on_globe(place)));
        }
        if let Some((center, radius)) = self.patches.ball() {
            return (ball, (ball.position.distance(center) - radius).abs() <= self.leeway);
        }
        let nearest = match face {
            Some(face) => surface.nearest_on_face(face as usize, ball.position.into()),
            None => surface.nearest(ball.position.into()),
        };
        let Some(nearest) = nearest else { return (ball, false) };
        if let Some(distances) = self.patches.distances {
            let each = DVec3::from(nearest.vertices.map(|vertex| distances[vertex as usize]));
            let blend = each.dot(nearest.weights.into());
            ball.own = blend.clamp(each.min_element(), each.max_element());
        }
        if let Some(mesh) = surface.mesh().filter(|_| self.two_sided) {
            ball.side = mesh.face_normal(nearest.element).unwrap_or_default().into();
        }
        (ball, nearest.distance <= self.leeway)
    }

    /// An existing point, which need not be on the surface.
    pub(super) fn existing(&self, point: [f64; 3]) -> Ball {
        let needs_place = self.two_sided || self.patches.distances.is_some();
        if needs_place { self.locate(point, None).0 } else { self.plain(point) }
    }

    fn plain(&self, [x, y, z]: [f64; 3]) -> Ball {
        let position = match self.patches.surface.dimension() {
            3 => [x, y, z],
            _ if self.patches.surface.is_on_globe() => globe::earth_centered([x, y]),
            _ => [x, y, 0.0],
        };
        Ball { position: position.into(), own: self.patches.distance, side: DVec3::ZERO }
    }

    fn is_on_globe(&self, place: DVec2) -> bool {
        let (surface, leeway) = (self.patches.surface, self.leeway / DEGREE);
        match surface.kind() {
            SurfaceKind::GlobeRegion { polygon, .. } => {
                let (low, high) = ((place - leeway).into(), (place + leeway).into());
                polygon.contains(place.into()) || polygon.witness(low, high).is_some()
            }
            _ => surface.nearest(place.extend(0.0).into()).is_some_and(|on| on.distance <= leeway),
        }
    }
}
