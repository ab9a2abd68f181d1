//! What keeps points off parts of a surface, and the distance where it follows a density or weights.

use super::patch::{Corner, Patch, Patches};
use crate::Error;
use crate::verify::options::Options;
use crate::verify::plane::{self, Face, Outline};
use crate::verify::zones::{Corners, Intrusions, Keep, Owner, Space, Zones, around};
use glam::DVec3;
use pds_geom::globe::LONGEST_DEGREE;
use pds_geom::{Overlap, Shape, Spec, Surface, SurfaceKind, globe};

/// On the ground, distances from edges are known to this share of the least distance.
const STRAY: f64 = 1.0 / (1 << 22) as f64;
/// The box around a patch's keys is shrunk by this share of their size, so that it leaves out the
/// cells of a grid that it only touches.
const TOUCH: f64 = 1e-12;

/// The zones on a surface, or among given points on the ground.
#[derive(Default)]
pub(in crate::verify) struct SurfaceZones {
    /// The first set takes places as a patch has them, and the second their positions in space. They
    /// differ on a sphere and on the ground.
    sets: [Zones<3>; 2],
    is_on_ground: bool,
    /// How many obstacles there are.
    pub(in crate::verify) obstacles: usize,
}

impl SurfaceZones {
    /// Those of `spec`, for points whose distances are from `least` to `largest`. A place counts as room
    /// only if it is clear of them by the `tolerance`.
    pub(in crate::verify) fn of(
        spec: &Spec,
        [least, largest]: [f64; 2],
        tolerance: f64,
    ) -> Result<Self, Error> {
        let (is_on_ground, kind) =
            (spec.place.is_on_ground(), spec.place.surface().map(Surface::kind));
        let (spare, mut all) = (tolerance * least, Self { is_on_ground, ..Self::default() });
        let spaces = match kind {
            _ if is_on_ground => [
                Some((Space::Degrees, spare / LONGEST_DEGREE)),
                Some((Space::Ground { stray: STRAY * least }, spare)),
            ],
            Some(SurfaceKind::Sphere(_) | SurfaceKind::Circle(_)) => {
                [None, Some((Space::Flat, spare))]
            }
            _ => [Some((Space::Flat, spare)), None],
        };
        for (zones, space) in all.sets.iter_mut().zip(spaces) {
            let Some((space, spare)) = space else { continue };
            *zones = Zones::new(space, spec.distance.rule(), largest, spare);
            all.obstacles = match spec.obstacles::<2>() {
                Ok(planar) => zones.add_obstacles(&planar, false).map(|()| planar.len())?,
                Err(_) => spec
                    .obstacles::<3>()
                    .and_then(|solid| zones.add_obstacles(&solid, false).map(|()| solid.len()))?,
            };
            let margin = Keep { by_rule: None, length: spec.margin };
            zones.add_within(spec, margin)?;
            let (Some(SurfaceKind::GlobeRegion { polygon, .. }), Space::Ground { .. }) =
                (kind, space)
            else {
                continue;
            };
            for edge in
                globe::outline(polygon).iter().map(|ends| [0, 1].map(|end| ends[end].into()))
            {
                zones.add_edge(edge, margin, Owner::Region, false)?;
                if spec.place.is_window() {
                    zones.add_edge(
                        edge,
                        Keep { by_rule: Some(largest), ..margin },
                        Owner::Unseen,
                        false,
                    )?;
                }
            }
        }
        Ok(all)
    }

    pub(super) fn has_unseen(&self) -> bool {
        self.sets[1].has_unseen()
    }

    /// Which of `points`, with the distances `own`, are in the zones.
    pub(in crate::verify) fn intrusions(
        &self,
        points: &[[f64; 3]],
        own: &[f64],
        options: &Options,
    ) -> Intrusions {
        let mut intrusions = Intrusions::among(points.len());
        intrusions.add(&self.sets[0], points, own, options);
        if self.is_on_ground && !self.sets[1].is_empty() {
            let positions =
                Vec::from_iter(points.iter().map(|&[x, y, _]| globe::earth_centered([x, y])));
            intrusions.add(&self.sets[1], &positions, own, options);
        } else {
            intrusions.add(&self.sets[1], points, own, options);
        }
        intrusions
    }
}

/// What may keep points off some of a patch.
#[derive(Default)]
pub(super) struct Limits {
    /// The face or segment that the patch is part of.
    pub(super) part: usize,
    /// The edges of a polygon on the globe that may cross it.
    edges: Vec<u32>,
    /// The pieces of each set of zones that may reach it.
    near: [Vec<u32>; 2],
    /// A place of it where a point could go, if one was found.
    pub(super) room: Option<Corner>,
    /// All such places are within `bulge` of the convex hull of these positions.
    pub(super) hull: Vec<DVec3>,
    pub(super) bulge: f64,
}

impl Patches<'_> {
    /// The limits of the whole surface, unless it has none.
    pub(super) fn all_limits(&self) -> Option<Limits> {
        let edges = self.outline.as_ref().map(Outline::all).unwrap_or_default();
        self.unless_free(Limits {
            edges,
            near: self.zones.sets.each_ref().map(Zones::all),
            ..Limits::default()
        })
    }

    /// The limits around some patches, given those of a larger part of the surface.
    pub(super) fn limits_around(&self, patches: &[Patch], wider: &Limits) -> Limits {
        let boxes = Vec::from_iter(patches.iter().map(|patch| self.boxes(patch)));
        let around_all = |set: usize| {
            around(&Vec::from_iter(boxes.iter().flat_map(|own| own[set].map(DVec3::from))))
        };
        let near = [0, 1].map(|set| self.zones.sets[set].near(around_all(set), &wider.near[set]));
        Limits { edges: wider.edges.clone(), near, ..Limits::default() }
    }

    /// A patch with its own limits and distances, unless no point could go there. A patch that only
    /// touches the places for points leaves that line to its neighbour.
    pub(super) fn trim(&self, mut patch: Patch, parent: &Limits) -> Option<Patch> {
        let (sets, boxes) = (&self.zones.sets, self.boxes(&patch));
        let near = [0, 1].map(|set| sets[set].near(boxes[set], &parent.near[set]));
        let mut limits = Limits { part: parent.part, near, ..Limits::default() };
        let mut faces =
            vec![Face::from([0, 1, 3, 2].map(|corner| patch.corners[corner].place.truncate()))];
        if let Some(outline) = self.outline.as_ref().filter(|_| !parent.edges.is_empty()) {
            let rectangle = boxes[0].map(plane::flat);
            limits.edges = outline.through(rectangle, &parent.edges);
            faces = outline.faces_inside(rectangle, &limits.edges).unwrap_or(faces);
        }
        faces = sets[0].cut_from(faces, 0.0, patch.own[0], &limits.near[0]);
        if let Some(spacing) = self.spacing.filter(|_| !faces.is_empty()) {
            let keys = faces.iter().flatten().map(|&place| self.key(limits.part, place).into());
            // On a sphere too the corners hold the extremes, since no patch reaches across an axis.
            let [min, max] = inset(around(&Vec::from_iter(keys)));
            if spacing.overlap(min, max) == Overlap::Outside {
                return None;
            }
            patch.own = spacing.range_over(min, max);
            faces = sets[0].cut_from(faces, 0.0, patch.own[0], &limits.near[0]);
        }
        let is_covered =
            |set: usize| sets[set].cover_box(boxes[set], patch.own[0], &limits.near[set]);
        if is_covered(0) || is_covered(1) {
            return None;
        }
        // Zones on the ground cannot be cut from a line above it, so halving alone finds their edges.
        let cutting = if self.has_heights() { &[] } else { &limits.near[1][..] };
        (limits.hull, limits.bulge) = self.hull(&patch, &faces, cutting);
        if limits.hull.is_empty() {
            return None;
        }
        let middle = self.middle(&patch).place.truncate();
        let mut places =
            std::iter::once(middle).chain(faces.iter().map(|face| plane::middle(face)));
        limits.room = places.find_map(|place| self.room_at(place, &limits));
        patch.limits = self.unless_free(limits).map(Box::new);
        Some(patch)
    }

    /// The positions of the corners of `faces`, which are parts of a patch, once the zones `near` it
    /// that go by position are cut from them. The room in the patch is within some length of their hull.
    fn hull(&self, patch: &Patch, faces: &[Face], near: &[u32]) -> (Vec<DVec3>, f64) {
        let lifted = |face: &Face| {
            face.iter().map(|place| self.corner(place.extend(0.0)).position).collect()
        };
        // A face is flat, but its corners' positions may be twisted as those of the patch are.
        let [a, b, c, d] = patch.corners.map(|corner| corner.position);
        let bulge =
            self.bulge(patch) + if near.is_empty() { 0.0 } else { (a + d - b - c).length() };
        let faces = self.zones.sets[1].cut_from(
            faces.iter().map(lifted).collect(),
            bulge,
            patch.own[0],
            near,
        );
        (faces.concat(), bulge)
    }

    /// The corner at a place, with the distance there, if a point could go there.
    fn room_at(&self, place: DVec3, limits: &Limits) -> Option<Corner> {
        let mut corner = self.corner(place.extend(self.distance));
        if let Some(spacing) = self.spacing {
            let key = self.key(limits.part, place);
            corner.place.w = spacing.contains(key).then(|| spacing.at(key))?;
        } else if let Some(distances) = self.distances {
            let (vertices, shares) = self.shares(limits.part, place);
            corner.place.w = shares.dot(vertices.map(|vertex| distances[vertex as usize]).into());
        }
        let is_on_land = match self.surface.kind() {
            SurfaceKind::GlobeRegion { polygon, .. } => {
                limits.edges.is_empty() || polygon.contains(place.truncate().into())
            }
            _ => true,
        };
        let blocks = |set: usize, at: DVec3| {
            self.zones.sets[set].block(at.into(), corner.place.w, &limits.near[set])
        };
        (is_on_land && !blocks(0, place) && !blocks(1, self.footprint(corner))).then_some(corner)
    }

    /// The key by which the spacing looks up a place on a part.
    fn key(&self, part: usize, place: DVec3) -> [f64; 3] {
        match self.spacing {
            _ if self.ball().is_some() => self.corner(place.extend(0.0)).position.into(),
            Some(spacing) if !spacing.is_by_coordinates() => {
                spacing.key(place.into(), part, self.shares(part, place).1.into())
            }
            _ => place.into(),
        }
    }

    /// The vertices of a face or a segment, and their shares in a place on it.
    fn shares(&self, part: usize, place: DVec3) -> ([u32; 3], DVec3) {
        if let SurfaceKind::Lines(lines) | SurfaceKind::GlobeLines(lines) = self.surface.kind() {
            let ends @ [first, second] = lines.segments()[part];
            let [from, to] = ends.map(|end| DVec3::from(lines.vertices()[end as usize]));
            let share = ((place - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
            return ([first, second, second], DVec3::new(1.0 - share, share, 0.0));
        }
        let nearest = self.surface.nearest_on_face(part, place.into());
        nearest.map_or(([0; 3], DVec3::X), |nearest| (nearest.vertices, nearest.weights.into()))
    }

    /// The position by which zones judge a corner. On the globe it is that at height 0.
    fn footprint(&self, corner: Corner) -> DVec3 {
        if self.has_heights() {
            self.corner(corner.place.with_z(0.0)).position
        } else {
            corner.position
        }
    }

    fn has_heights(&self) -> bool {
        self.surface.is_on_globe() && self.surface.dimension() == 3
    }

    /// The boxes around a patch's places and around its positions.
    fn boxes(&self, patch: &Patch) -> [Corners<3>; 2] {
        let ([low, high], bulge) =
            (around::<3>(&patch.corners.map(|corner| self.footprint(corner))), self.bulge(patch));
        [
            around(&patch.corners.map(|corner| corner.place.truncate())),
            [low.map(|x| x - bulge), high.map(|x| x + bulge)],
        ]
    }

    fn unless_free(&self, limits: Limits) -> Option<Limits> {
        let is_free = limits.edges.is_empty()
            && limits.near.iter().all(Vec::is_empty)
            && self.spacing.is_none();
        (!is_free).then_some(limits)
    }
}

fn inset(corners: Corners<3>) -> Corners<3> {
    let [low, high] = corners.map(DVec3::from);
    let step = (low.abs().max(high.abs()).max(high - low) * TOUCH).min((high - low) / 2.0);
    [(low + step).into(), (high - step).max(low + step).into()]
}
