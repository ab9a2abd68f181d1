//! From any mesh to one that is closed, and whose neighbouring faces agree on its outside.

use super::{corners, refusal};
use crate::{Error, Mesh};
use glam::DVec3;
use std::collections::{BTreeMap, HashMap};

/// Vertices are welded if they round to the same multiple of this share of the mesh's size.
const WELD: f64 = 1.0 / (1 << 30) as f64;

/// A part is a sheet if the fans over its holes have more than this share of its area. A cube
/// without a lid has a fifth, and half a sphere has a half.
const MOST_HOLES: f64 = 0.25;

const SHEET: &str = "is a sheet, or is too open to have an inside,";

pub(super) struct Closed {
    pub(super) mesh: Mesh,
    /// For each face, the number of the part that its edges join it to.
    pub(super) parts: Vec<u32>,
    pub(super) holes: usize,
}

pub(super) fn close(mesh: &Mesh) -> Result<Closed, Error> {
    let (mut vertices, mut faces) = weld(mesh);
    let Some(&[first, ..]) = faces.first() else {
        return Err(refusal(
            SHEET,
            mesh.bounds().0.into(),
            "each of its faces is there both ways round",
        ));
    };
    let area = |vertices: &[[f64; 3]], face| {
        let [a, b, c] = corners(vertices, face);
        (b - a).cross(c - a).length() / 2.0
    };
    let edges = Edges::of(&faces);
    let is_turned = edges.turns(&faces, &|face| area(&vertices, face)).map_err(|vertex| {
        refusal(
            "has only one side, like a Möbius strip,",
            vertices[vertex as usize].into(),
            "mend it",
        )
    })?;
    let (mut parts, mut areas) = (vec![0; faces.len()], Vec::new());
    for part in edges.components(|_| true) {
        part.iter().for_each(|&face| parts[face] = areas.len() as u32);
        areas.push(part.iter().map(|&face| area(&vertices, faces[face])).sum::<f64>());
    }
    let loops = loops(edges.unmatched(&faces, &is_turned, &parts));
    faces
        .iter_mut()
        .zip(is_turned)
        .filter(|(_, is_turned)| *is_turned)
        .for_each(|(face, _)| face.swap(1, 2));
    // A crack of no width needs its fan too, but is no hole to speak of.
    let (mut holes, negligible) = (0, 1e-12 * mesh.area());
    let mut spare = Vec::from_iter(areas.iter().map(|area| MOST_HOLES * area + negligible));
    for (part, rim) in loops {
        let places = rim.iter().map(|&vertex| DVec3::from(vertices[vertex as usize]));
        let (center, start) = (vertices.len() as u32, faces.len());
        vertices.push((places.sum::<DVec3>() / rim.len() as f64).into());
        faces.extend((0..rim.len()).map(|n| [rim[(n + 1) % rim.len()], rim[n], center]));
        parts.resize(faces.len(), part);
        let fan: f64 = faces[start..].iter().map(|&face| area(&vertices, face)).sum();
        holes += usize::from(fan > negligible);
        spare[part as usize] -= fan;
        if spare[part as usize] < 0.0 {
            return Err(refusal(
                SHEET,
                vertices[rim[0] as usize].into(),
                "close or remove that part",
            ));
        }
    }
    let place = vertices[first as usize].into();
    let mesh = Mesh::new(vertices, faces).map_err(|_| refusal(SHEET, place, "it has no area"))?;
    Ok(Closed { mesh, parts, holes })
}

/// The distinct vertices and faces. Two faces on the same vertices that look opposite ways cancel,
/// as where two parts touch.
fn weld(mesh: &Mesh) -> (Vec<[f64; 3]>, Vec<[u32; 3]>) {
    let [min, max] = <[_; 2]>::from(mesh.bounds()).map(DVec3::from);
    let scale = ((max - min).max_element() * WELD).recip();
    let (mut vertices, mut known) = (Vec::new(), HashMap::new());
    let number = |&vertex: &[f64; 3]| {
        let steps = ((DVec3::from(vertex) - min) * scale + 0.5).to_array();
        let key =
            steps.iter().fold(0, |key: u128, &step| key << 32 | u128::from(step as i32 as u32));
        *known.entry(key).or_insert_with(|| {
            vertices.push(vertex);
            vertices.len() as u32 - 1
        })
    };
    let numbers = Vec::from_iter(mesh.vertices().iter().map(number));
    let signed = |face: &[u32; 3]| {
        let mut face @ [a, b, c] = face.map(|vertex| numbers[vertex as usize]);
        face.sort_unstable();
        let sign = if (a < b) ^ (b < c) ^ (c < a) { -1 } else { 1 };
        (face[0] < face[1] && face[1] < face[2]).then_some((face, sign))
    };
    let mut faces: Vec<([u32; 3], i32)> = mesh.triangles().iter().filter_map(signed).collect();
    faces.sort_unstable_by_key(|&([a, b, c], _)| (u64::from(a) << 32 | u64::from(b), c));
    let net =
        |copies: &[([u32; 3], i32)]| match (copies[0].0, copies.iter().map(|copy| copy.1).sum()) {
            (_, 0) => None,
            (face, 1..) => Some(face),
            ([a, b, c], _) => Some([a, c, b]),
        };
    (vertices, faces.chunk_by(|a, b| a.0 == b.0).filter_map(net).collect())
}

/// The vertices from which and to which a half-edge runs. Face f has the half-edges from 3f on.
fn ends(faces: &[[u32; 3]], half: usize) -> [u32; 2] {
    [faces[half / 3][half % 3], faces[half / 3][(half + 1) % 3]]
}

/// For each half-edge, the next one between the same two vertices, in a ring.
struct Edges(Vec<usize>);

impl Edges {
    fn of(faces: &[[u32; 3]]) -> Self {
        let key = |[a, b]: [u32; 2]| u64::from(a.min(b)) << 32 | u64::from(a.max(b));
        let mut sorted =
            Vec::from_iter((0..3 * faces.len()).map(|half| (key(ends(faces, half)), half)));
        sorted.sort_unstable_by_key(|&(key, _)| key);
        let mut next = vec![0; sorted.len()];
        for ring in sorted.chunk_by_mut(|a, b| a.0 == b.0) {
            ring.sort_unstable();
            (0..ring.len()).for_each(|n| next[ring[n].1] = ring[(n + 1) % ring.len()].1);
        }
        Self(next)
    }

    /// Whether exactly two faces have this edge.
    fn is_plain(&self, half: usize) -> bool {
        self.0[half] != half && self.0[self.0[half]] == half
    }

    /// The faces that are joined by the chosen half-edges. Each comes after one of its neighbours.
    fn components(&self, joins: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let (mut components, mut is_seen) = (Vec::new(), vec![false; self.0.len() / 3]);
        for first in 0..is_seen.len() {
            let (mut found, mut waiting) = (Vec::new(), vec![first]);
            while let Some(face) = waiting.pop() {
                if !std::mem::replace(&mut is_seen[face], true) {
                    found.push(face);
                    waiting.extend(
                        (3 * face..3 * face + 3).filter(|&h| joins(h)).map(|h| self.0[h] / 3),
                    );
                }
            }
            components.extend((!found.is_empty()).then_some(found));
        }
        components
    }

    /// Which faces must turn for neighbours to agree, with most of the area staying as it is. The
    /// error is a vertex at which they cannot.
    fn turns(&self, faces: &[[u32; 3]], area: &dyn Fn([u32; 3]) -> f64) -> Result<Vec<bool>, u32> {
        let mut turns = vec![None; faces.len()];
        for patch in self.components(|half| self.is_plain(half)) {
            let mut areas = [0.0; 2];
            for &face in &patch {
                let mut wanted = (3 * face..3 * face + 3)
                    .filter(|&half| self.is_plain(half))
                    .filter_map(|half| {
                        let disagrees = ends(faces, half) == ends(faces, self.0[half]);
                        turns[self.0[half] / 3].map(|turn: bool| turn != disagrees)
                    });
                let turn = wanted.next().unwrap_or(false);
                if wanted.any(|other| other != turn) {
                    return Err(faces[face][0]);
                }
                turns[face] = Some(turn);
                areas[usize::from(turn)] += area(faces[face]);
            }
            for &face in patch.iter().filter(|_| areas[1] > areas[0]) {
                turns[face] = turns[face].map(|turn| !turn);
            }
        }
        Ok(turns.into_iter().flatten().collect())
    }

    /// The half-edges that none cancels by running the other way: for each part and vertex, the
    /// vertices that they lead to.
    fn unmatched(
        &self,
        faces: &[[u32; 3]],
        is_turned: &[bool],
        parts: &[u32],
    ) -> BTreeMap<[u32; 2], Vec<u32>> {
        let mut open: BTreeMap<[u32; 2], Vec<u32>> = BTreeMap::new();
        for half in (0..self.0.len()).filter(|&half| !self.is_plain(half)) {
            let ([a, b], part) = (ends(faces, half), parts[half / 3]);
            let [from, to] = if is_turned[half / 3] { [b, a] } else { [a, b] };
            let back = open.entry([part, to]).or_default();
            match back.iter().position(|&end| end == from) {
                Some(place) => drop(back.remove(place)),
                None => open.entry([part, from]).or_default().push(to),
            }
        }
        open
    }
}

/// Joins open edges into loops that visit no vertex twice, each with its part. As many of them leave
/// a vertex as arrive there, so every walk comes back.
fn loops(mut open: BTreeMap<[u32; 2], Vec<u32>>) -> Vec<(u32, Vec<u32>)> {
    let mut loops = Vec::new();
    for [part, start] in Vec::from_iter(open.keys().copied()) {
        let (mut path, mut places) = (vec![start], HashMap::from([(start, 0)]));
        while let Some(next) = open.get_mut(&[part, path[path.len() - 1]]).and_then(Vec::pop) {
            if let Some(&place) = places.get(&next).filter(|&&place| path.get(place) == Some(&next))
            {
                loops.push((part, path.split_off(place)));
            }
            places.insert(next, path.len());
            path.push(next);
        }
    }
    loops
}
