//! The boundary of a region in space: its corners, its sharp edges, and then the rest of its skin.

use super::nodes::{Input, Nodes};
use crate::runtime::progress::{Halt, Progress};
use crate::{Order, SurfaceSampler};
use glam::DVec3;
use pds_geom::{Domain, DomainKind, Error, Mesh, Surface, SurfaceKind};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// The cosine of 30°. Faces that turn by more meet in a sharp edge, and such edges in a corner.
const SHARP: f64 = 0.866;

/// A cylinder's skin has this many sides, and so lies within 5 millionths of its radius.
const SIDES: u32 = 1024;

/// Gaps along an edge are closed in steps of this share of the least distance.
const STEP: f64 = 1.0 / 16.0;

/// The surface of a box, a ball, a prism or a solid.
pub(crate) struct Skin(Surface);

impl Skin {
    pub(crate) fn of(domain: &Domain<3>) -> Result<Self, Error> {
        let ([x, y, low], [right, top, high]) = (domain.bounds().min(), domain.bounds().max());
        let base = match domain.kind() {
            DomainKind::Ball(ball) => {
                return Surface::sphere(ball.center(), ball.radius()).map(Self);
            }
            DomainKind::Solid(solid) => return Ok(Self(solid.skin().clone())),
            DomainKind::Prism(prism) => prism.base().clone(),
            _ => Domain::between([x, y], [right, top])?,
        };
        let rings = match base.kind() {
            DomainKind::Polygon(polygon) => polygon.rings().map(<[_]>::to_vec).collect(),
            DomainKind::Ball(disk) => {
                let angles =
                    (0..SIDES).map(|n| libm::sincos(TAU * f64::from(n) / f64::from(SIDES)));
                let ([x, y], radius) = (disk.center(), disk.radius());
                vec![angles.map(|(sin, cos)| [x + radius * cos, y + radius * sin]).collect()]
            }
            _ => vec![vec![[x, y], [right, y], [right, top], [x, top]]],
        };
        Ok(Self(extruded(&base, &rings, [low, high])?.into()))
    }

    /// The outward unit normal at a node. On an edge or a corner it lies between the faces'.
    pub(crate) fn normal(&self, point: [f64; 3]) -> [f64; 3] {
        let ((min, max), point) = (self.0.bounds(), DVec3::from(point));
        if let SurfaceKind::Sphere(ball) = self.0.kind() {
            return (point - DVec3::from(ball.center())).normalize_or_zero().into();
        }
        let mut distinct: Vec<DVec3> = Vec::new();
        let places = around(point, 1e-5 * DVec3::from(max).distance(min.into()));
        for (n, nearest) in places.filter_map(|place| self.0.nearest(place)).enumerate() {
            let normal = self.0.mesh().and_then(|mesh| mesh.face_normal(nearest.element));
            let normal = DVec3::from(normal.unwrap_or_default());
            if distinct.iter().all(|known| known.dot(normal) < SHARP) {
                distinct.push(normal);
            }
            // A node in the midst of a face has no other.
            if n == 0 && nearest.weights.iter().all(|&weight| weight > 1e-4) {
                break;
            }
        }
        distinct.iter().sum::<DVec3>().normalize_or_zero().into()
    }
}

/// A place, and then the 26 that are a `step` from it on any of the axes.
fn around(place: DVec3, step: f64) -> impl Iterator<Item = [f64; 3]> {
    let offset = |n: u32| DVec3::from([1, 3, 9].map(|unit| f64::from((n / unit + 1) % 3) - 1.0));
    (0..27).map(move |n| (place + step * offset(n)).to_array())
}

/// The closed mesh of a region of the plane between two heights.
fn extruded(base: &Domain<2>, rings: &[Vec<[f64; 2]>], heights: [f64; 2]) -> Result<Mesh, Error> {
    let mut plan = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    for ring in rings {
        let handles: Result<Vec<_>, _> =
            ring.iter().map(|&corner| plan.insert(corner.into())).collect();
        let handles =
            handles.map_err(|_| Error::unsupported("the outline is too large or too small"))?;
        for (n, &from) in handles.iter().enumerate() {
            plan.add_constraint_and_split(from, handles[(n + 1) % ring.len()], |crossing| crossing);
        }
    }
    let is_inside = Vec::from_iter(
        plan.all_faces().map(|f| f.as_inner().is_some_and(|f| base.contains(f.center().into()))),
    );
    // Vertex n of the plan is 2n at the bottom, and 2n + 1 at the top.
    let mut faces = Vec::new();
    for face in plan.inner_faces().filter(|face| is_inside[face.index()]) {
        let [a, b, c] = face.vertices().map(|vertex| 2 * vertex.index() as u32);
        faces.extend([[a, c, b], [a + 1, b + 1, c + 1]]);
        for edge in face.adjacent_edges().into_iter().filter(|e| !is_inside[e.rev().face().index()])
        {
            let [a, b] = edge.vertices().map(|vertex| 2 * vertex.index() as u32);
            faces.extend([[a, b, b + 1], [a, b + 1, a + 1]]);
        }
    }
    let vertices =
        plan.vertices().flat_map(|v| heights.map(|z| [v.position().x, v.position().y, z]));
    Mesh::new(vertices.collect(), faces)
}

/// The sharp edges as paths from corner to corner. A loop without one starts at its first vertex.
fn sharp_paths(mesh: &Mesh) -> Vec<Vec<DVec3>> {
    let mut sides = Vec::new();
    for (face, &[a, b, c]) in
        mesh.triangles().iter().enumerate().filter(|(f, _)| mesh.face_area(*f) > Some(0.0))
    {
        sides.extend(
            [[a, b], [b, c], [c, a]].map(|[from, to]| ([from.min(to), from.max(to)], face)),
        );
    }
    sides.sort_unstable();
    let normal = |face| DVec3::from(mesh.face_normal(face).unwrap_or_default());
    let mut links: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for edge in sides.chunk_by(|a, b| a.0 == b.0) {
        if edge.windows(2).any(|pair| normal(pair[0].1).dot(normal(pair[1].1)) < SHARP) {
            let [a, b] = edge[0].0;
            [(a, b), (b, a)]
                .into_iter()
                .for_each(|(from, to)| links.entry(from).or_default().push(to));
        }
    }
    let at = |vertex: u32| DVec3::from(mesh.vertices()[vertex as usize]);
    let is_corner = |(&vertex, ends): (&u32, &Vec<u32>)| match ends[..] {
        [a, b] => (at(vertex) - at(a)).normalize().dot((at(b) - at(vertex)).normalize()) < SHARP,
        _ => true,
    };
    let corners = Vec::from_iter(links.iter().filter(|&link| is_corner(link)).map(|link| *link.0));
    let mut paths = Vec::new();
    for start in [corners.clone(), links.keys().copied().collect()].concat() {
        while !links[&start].is_empty() {
            let (mut path, mut last) = (vec![at(start)], start);
            while let Some(next) = links.get_mut(&last).and_then(Vec::pop) {
                links.entry(next).or_default().retain(|&end| end != last);
                path.push(at(next));
                last = next;
                if corners.binary_search(&next).is_ok() {
                    break;
                }
            }
            paths.push(path);
        }
    }
    paths
}

/// The places that cut a path into so many `parts` of equal length, with its start.
fn divided(path: &[DVec3], length: f64, parts: f64) -> Vec<DVec3> {
    let (mut places, mut walked) = (Vec::new(), 0.0);
    for pair in path.windows(2) {
        let own = pair[0].distance(pair[1]);
        while let ahead = places.len() as f64 / parts * length - walked
            && ahead < own
            && (places.len() as f64) < parts
        {
            places.push(pair[0] + (pair[1] - pair[0]) * (ahead / own));
        }
        walked += own;
    }
    places
}

/// The boundary's points: corners, then edges, then the skin.
pub(crate) fn sample(
    input: &Input<'_, 3>,
    seed: u64,
    progress: &mut Progress<'_>,
) -> Result<Vec<[f64; 3]>, Halt> {
    let (Skin(surface), mut nodes) = (Skin::of(input.domain)?, Nodes::new(input)?);
    let (least, grain) = (input.spacing.min(), nodes.grain);
    let add = |nodes: &mut Nodes<'_, 3>, place: DVec3| {
        // Most places along an edge are too close to a node however they are nudged.
        let is_near = |node: [f64; 3], _| place.distance(node.into()) < least - 16.0 * grain;
        if nodes.any_near(place.into(), least, &is_near) {
            return;
        }
        // A face that lies within another part of a solid has nothing but the solid around it.
        let is_exposed = around(place, least / 256.0).any(|near| !input.domain.contains(near));
        let nudged = around(place, grain).chain(around(place, 4.0 * grain));
        nodes
            .first_in_domain(nudged)
            .filter(|_| is_exposed)
            .into_iter()
            .for_each(|point| nodes.add_if_clear(point));
    };
    // This covers the margin and the nudges of two nodes.
    let gap = least + 2.0 * input.margin + 16.0 * grain;
    let mut samples = SurfaceSampler::new(&surface, gap)?.seed(seed).order(Order::Arrival);
    crate::runtime::memory::check(samples.estimate()?, super::BYTES_PER_NODE)?;

    let paths = surface.mesh().map_or_else(Vec::new, sharp_paths);
    let length =
        |path: &[DVec3]| path.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>();
    paths
        .iter()
        .flat_map(|path| [path[0], path[path.len() - 1]])
        .for_each(|end| add(&mut nodes, end));
    for path in paths.iter().filter(|_| input.spacing.is_uniform()) {
        // Where a path bends, its chords are shorter than its parts.
        let (length, end) = (length(path), path[path.len() - 1]);
        let mut cuts =
            (0..8).map(|fewer| divided(path, length, (length / gap).floor() - f64::from(fewer)));
        let is_spaced = |places: &Vec<DVec3>| {
            places
                .iter()
                .zip(places.iter().skip(1).chain([&end]))
                .all(|(a, b)| a.distance(*b) >= gap)
        };
        cuts.find(is_spaced).into_iter().flatten().for_each(|place| add(&mut nodes, place));
    }
    for path in &paths {
        progress(0.0)?;
        let steps = divided(path, length(path), (length(path) / (STEP * least)).ceil());
        steps.into_iter().for_each(|place| add(&mut nodes, place));
    }

    samples = samples.existing(nodes.all.iter().map(|&(point, _)| point).collect());
    for batch in samples.sample()?.points.chunks(1 << 12) {
        progress(0.0)?;
        batch.iter().for_each(|&place| add(&mut nodes, place.into()));
    }
    Ok(nodes.into_added())
}
