//! How hexagonal the neighbourhoods of a set are.

use crate::Error;
use crate::statistics::probes::Probes;
use crate::statistics::sets::{inside, mean_spacing, wrap};
use num_complex::Complex64;
use pds_geom::{Domain, Setting};
use spade::handles::VertexHandle;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation, mitigate_underflow};

// Lengths here are in mean spacings, from the low corner of the domain.

/// How far copies of the points reach beyond a seam. Even white noise has no empty circle that wide.
const SEAM: f64 = 8.0;
/// Cells that share a shorter edge only touch at a corner, as diagonal ones of a square lattice do.
/// It is long enough to allow for coordinates that were saved with six digits.
const SHORTEST_EDGE: f64 = 1e-3;
/// How far points are nudged to be triangulated. Without it, many on one line take quadratic time.
const NUDGE: f64 = 1e-8;

/// A point, and the nudged place that decides its neighbours. Equal points get equal nudges.
struct Site {
    at: [f64; 2],
    nudged: Point2<f64>,
}

impl Site {
    fn new(at: [f64; 2]) -> Self {
        let mut random = Probes::new(at[0].to_bits() ^ at[1].to_bits().rotate_left(29));
        let nudged = mitigate_underflow(at.map(|x| x + NUDGE * random.uniform()).into());
        Self { at, nudged }
    }
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.nudged
    }
}

/// The bond-orientational order Q₆: the mean over the points of |mean of exp(6iθ)|, where θ runs over
/// the directions to a point's Voronoi neighbours.
///
/// A hexagonal lattice has 1, a square lattice 0, and white noise about 0.36. Points whose Voronoi
/// cell has a corner outside the domain are not averaged, since they lack neighbours.
///
/// # Errors
/// If a coordinate is not finite, or no point's cell lies in the domain.
pub fn bond_order(points: &[[f64; 2]], domain: &Domain<2>) -> Result<f64, Error> {
    let points = inside(points, domain, 1)?;
    let (origin, spacing) = (domain.bounds().min(), mean_spacing(domain, points.len() as f64));
    let size = domain.bounds().size().map(|side| side / spacing);
    let periodic = domain.periodic_axes();

    let scale = |point: &[f64; 2]| [0, 1].map(|a| (point[a] - origin[a]) / spacing);
    let mut sites: Vec<[f64; 2]> = points.iter().map(scale).collect();
    for a in (0..2).filter(|&a| periodic[a]) {
        for index in 0..sites.len() {
            for shift in [-size[a], size[a]] {
                let mut copy = sites[index];
                copy[a] += shift;
                sites.extend((-SEAM..size[a] + SEAM).contains(&copy[a]).then_some(copy));
            }
        }
    }
    let vertices = sites.into_iter().map(Site::new);
    let mesh = DelaunayTriangulation::<Site>::bulk_load(vertices.collect())
        .map_err(|_| Error::invalid(Setting::Argument("domain"), "must not be so thin"))?;

    // Each face's circumcentre, which is a corner of Voronoi cells, if it is in the domain.
    let mut corners = vec![None; mesh.num_all_faces()];
    for face in mesh.inner_faces() {
        let center: [f64; 2] = face.circumcenter().into();
        let place = [0, 1].map(|a| origin[a] + center[a] * spacing);
        corners[face.index()] = domain.contains(wrap(place, domain)).then_some(center);
    }
    let is_original = |vertex: &VertexHandle<'_, Site>| {
        let at = vertex.data().at;
        (0..2).all(|a| !periodic[a] || (0.0..size[a]).contains(&at[a]))
    };
    let (sum, count) = (mesh.vertices().filter(is_original))
        .filter_map(|vertex| local_order(vertex, &corners))
        .fold((0.0, 0.0), |(sum, count), order| (sum + order, count + 1.0));
    if count == 0.0 {
        let rule = "must include one with neighbours all around it";
        return Err(Error::invalid(Setting::Argument("points"), rule));
    }
    Ok(sum / count)
}

fn local_order(vertex: VertexHandle<'_, Site>, corners: &[Option<[f64; 2]>]) -> Option<f64> {
    let (mut sum, mut bonds) = (Complex64::ZERO, 0.0);
    for edge in vertex.out_edges() {
        let (left, right) = (corners[edge.face().index()]?, corners[edge.rev().face().index()]?);
        if (left[0] - right[0]).powi(2) + (left[1] - right[1]).powi(2) > SHORTEST_EDGE.powi(2) {
            let [from, to] = edge.vertices().map(|end| end.data().at);
            let bond = Complex64::new(to[0] - from[0], to[1] - from[1]);
            sum += (bond * bond / bond.norm_sqr()).powu(3);
            bonds += 1.0;
        }
    }
    (bonds > 0.0).then(|| sum.norm() / bonds)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_sets::*;

    #[test]
    fn lattices_have_one_and_zero_with_walls_or_without() {
        let (points, domain) = hexagonal_lattice(12);
        let disk = Domain::ball([6.0, 5.0], 4.0).unwrap();
        for domain in [Domain::from(domain.bounds()), disk, domain] {
            assert!((bond_order(&points, &domain).unwrap() - 1.0).abs() < 1e-12);
        }
        for domain in [torus(), unit_box()] {
            assert!(bond_order(&square_lattice(13), &domain).unwrap() < 1e-12);
        }
    }

    /// Six independent directions would give √(π/24) = 0.36.
    #[test]
    fn random_sets_are_near_the_value_of_independent_bonds() {
        for points in [white_noise(4096, 1), jittered_grid(64, 1)] {
            let order = bond_order(&points, &torus()).unwrap();
            assert!((order - 0.36).abs() < 0.02, "{order}");
        }
    }

    #[test]
    fn a_shift_around_the_torus_changes_nothing() {
        let points = white_noise::<2>(300, 1);
        let shifted = Vec::from_iter(points.iter().map(|[x, y]| [x + 0.37, y - 5.61]));
        let [a, b] = [points, shifted].map(|set| bond_order(&set, &torus()).unwrap());
        assert!((a - b).abs() < 1e-9);
    }

    #[test]
    fn points_on_a_line_have_none() {
        let line = Vec::from_iter((0..50_000).map(|n| [f64::from(n) / 5e4, 0.5]));
        assert!(bond_order(&line, &unit_box()).is_err());
    }
}
