//! The vectors that move the tiling's vertices towards an even spread.

use super::tiling::{CODES, Tiling, Vertex};
use glam::DVec2;
use spade::handles::VertexHandle;
use spade::{DelaunayTriangulation, Point2, Triangulation};
use std::sync::LazyLock;

/// The importance: vertices whose code is under this are kept, which is 85% of them. Of the
/// thresholds that six digits can express, this one relaxes to the densest set for its closest pair.
pub(super) const THRESHOLD: u8 = 0b10_1000;

/// Half the side of the square of the tiling that is relaxed. It holds every arrangement of
/// neighbouring codes, so its closest pair is that of the whole plane.
const PATCH: f64 = 14.0;

/// Vertices this far around the patch shape the Voronoi cells at its edge.
const SURROUND: f64 = 5.0;

/// Rounds of relaxation. More do not widen the closest pair.
const ROUNDS: usize = 25;

/// The corrections, computed on first use.
pub(super) static CORRECTIONS: LazyLock<Corrections> = LazyLock::new(Corrections::relax);

/// One vector for each code, in the frame of the sampling tile.
pub(super) struct Corrections {
    vectors: [DVec2; CODES],
    /// The least distance between two corrected vertices.
    pub(super) closest: f64,
}

impl Corrections {
    /// Where a kept vertex puts its point.
    pub(super) fn apply(&self, vertex: &Vertex) -> DVec2 {
        vertex.position + vertex.facing.rotate(self.vectors[usize::from(vertex.code)])
    }

    /// The farthest that a vertex moves.
    pub(super) fn longest(&self) -> f64 {
        self.vectors.iter().map(|v| v.length()).fold(0.0, f64::max)
    }

    /// Lloyd's relaxation, in which all vertices of a code make the mean of their moves.
    fn relax() -> Self {
        let corner = DVec2::splat(PATCH + SURROUND);
        let tiling = Tiling::covering(-corner, corner);
        let vertices: Vec<_> =
            tiling.vertices(-corner, corner).filter(|v| v.code < THRESHOLD).collect();
        let inner = |vertex: &Vertex| vertex.position.abs().max_element() < PATCH;

        let mut corrections = Self { vectors: [DVec2::ZERO; CODES], closest: f64::INFINITY };
        for _ in 0..ROUNDS {
            let mut moves = [(DVec2::ZERO, 0.0); CODES];
            let delaunay = corrections.triangulate(&vertices);
            for (vertex, site) in vertices.iter().zip(delaunay.vertices()).filter(|(v, _)| inner(v))
            {
                let (sum, count) = &mut moves[usize::from(vertex.code)];
                *sum += vertex.facing.with_y(-vertex.facing.y).rotate(to_centroid(site));
                *count += 1.0;
            }
            for (vector, (sum, count)) in corrections.vectors.iter_mut().zip(moves) {
                *vector += sum / f64::max(count, 1.0);
            }
        }
        let delaunay = corrections.triangulate(&vertices);
        let lengths = delaunay.undirected_edges().map(|edge| edge.length_2().sqrt());
        corrections.closest = lengths.fold(f64::INFINITY, f64::min);
        corrections
    }

    /// The Delaunay triangulation of the corrected vertices, in their order.
    fn triangulate(&self, vertices: &[Vertex]) -> DelaunayTriangulation<Point2<f64>> {
        let points = vertices.iter().map(|vertex| self.apply(vertex).to_array().into());
        DelaunayTriangulation::bulk_load_stable(points.collect())
            .expect("the patch is fixed and finite")
    }
}

/// The move from an inner site to the centroid of its Voronoi cell.
fn to_centroid(site: VertexHandle<'_, Point2<f64>>) -> DVec2 {
    let vector = |point: Point2<f64>| DVec2::new(point.x, point.y);
    let corners: Vec<DVec2> = site
        .out_edges()
        .filter_map(|edge| edge.face().as_inner())
        .map(|face| vector(face.circumcenter()) - vector(site.position()))
        .collect();
    let (mut moment, mut area) = (DVec2::ZERO, 0.0);
    for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        moment += (a + b) * a.perp_dot(b);
        area += a.perp_dot(b);
    }
    moment / (3.0 * area)
}
