//! The points that are checked and the existing ones, as positions in space.

use crate::neighbors::{Neighbors, Query, Site};
use glam::DVec3;
use pds_geom::Rule;

/// The cosine below which faces look more than 120° apart, however their corners were rounded.
const OPPOSED: f64 = -0.500_001;

#[derive(Clone, Copy)]
pub(super) struct Ball {
    pub(super) position: DVec3,
    /// Its own distance.
    pub(super) own: f64,
    /// The normal of its face on a two-sided mesh, and otherwise zero.
    pub(super) side: DVec3,
}

pub(super) struct Sites {
    pub(super) balls: Vec<Ball>,
    pub(super) tree: Neighbors<3>,
    pub(super) rule: Rule,
}

/// Whether points on these sides keep their distance.
pub(super) fn share_a_side(a: DVec3, b: DVec3) -> bool {
    a.dot(b) >= OPPOSED
}

impl Sites {
    /// How far `from` is from a ball on its side, as a share of what is required between them.
    pub(super) fn share(&self, from: &Ball, index: usize) -> f64 {
        let to = &self.balls[index];
        from.position.distance(to.position) / self.rule.between(from.own, to.own)
    }

    /// The ball on the side of `from` with the least [share](Self::share).
    pub(super) fn nearest(&self, from: &Ball) -> Option<usize> {
        let mut nearest = None;
        self.search(from, f64::INFINITY, 0.0, &mut |index, least| {
            (nearest, *least) = (Some(index), self.share(from, index));
        });
        nearest
    }

    /// Hands `take` each ball on the side of `from` that is within `share` of what is required
    /// between them, plus `extra`. It may lower the share.
    pub(super) fn search(&self, from: &Ball, share: f64, extra: f64, take: &mut Take<'_>) {
        let center = (from.position * self.tree.scale).into();
        self.tree.search(center, &mut Within { sites: self, from, share, extra, take });
    }
}

pub(super) type Take<'a> = dyn FnMut(usize, &mut f64) + 'a;

struct Within<'a, 'b> {
    sites: &'a Sites,
    from: &'a Ball,
    share: f64,
    extra: f64,
    take: &'a mut Take<'b>,
}

impl Query<3> for Within<'_, '_> {
    #[inline]
    fn wants(&self, squared: f64, own: f64) -> bool {
        let reach = self.share * self.sites.rule.between(self.from.own, own) + self.extra;
        squared <= (reach * self.sites.tree.scale).powi(2)
    }

    fn take(&mut self, _: usize, site: &Site<3>, _: f64) {
        if share_a_side(self.from.side, self.sites.balls[site.index].side) {
            (self.take)(site.index, &mut self.share);
        }
    }
}
