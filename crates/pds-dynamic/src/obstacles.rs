//! Things to keep clear of.

use crate::{Error, Result};
use pds_geom::dimension::same_type;
use pds_geom::{Obstacle, Polygon, Setting, Spec, memory, with_dimension};

/// Points, lines and polygons to keep clear of, each with a distance of its own, which may be 0.
#[derive(Clone, Debug, Default)]
pub struct Obstacles {
    /// The clearance of those that are added from now on.
    pub clearance: Option<f64>,
    in_plane: Vec<Obstacle<2>>,
    /// The points of another dimension, each followed by its distance and its clearance, or minus infinity.
    rows: Vec<f64>,
    /// The least and greatest dimension among those, if there are any.
    dimensions: Option<[usize; 2]>,
}

impl Obstacles {
    /// Makes room for `count` more points, or fails if they and their index would not fit in memory.
    pub fn reserve(&mut self, count: usize, dimension: usize) -> Result<()> {
        // Each is held here and in the spec, and the sampler's index comes when the first has gone.
        let bytes = count as f64 * (72 + 40 * dimension) as f64;
        memory::check(bytes, format_args!("{count} obstacles"))?;
        match dimension {
            2 => self.in_plane.reserve_exact(count),
            _ => self.rows.reserve_exact(count * (dimension + 2)),
        }
        Ok(())
    }

    /// Adds a point, in any dimension.
    pub fn add_point(&mut self, point: &[f64], distance: f64) {
        if let &[x, y] = point {
            return self.in_plane.push(cleared(Obstacle::point([x, y], distance), self.clearance));
        }
        let [least, most] = self.dimensions.unwrap_or([point.len(); 2]);
        self.dimensions = Some([least.min(point.len()), most.max(point.len())]);
        self.rows
            .extend(point.iter().chain(&[distance, self.clearance.unwrap_or(f64::NEG_INFINITY)]));
    }

    /// Adds an open line in the plane.
    pub fn add_line(&mut self, line: Vec<[f64; 2]>, distance: f64) {
        self.in_plane.push(cleared(Obstacle::line(line, distance), self.clearance));
    }

    /// Adds a polygon with its inside: its outer ring, and then its holes.
    pub fn add_polygon(&mut self, rings: Vec<Vec<[f64; 2]>>, distance: f64) -> Result<()> {
        self.in_plane.push(cleared(
            Obstacle::polygon(Polygon::from_parts(vec![rings])?, distance),
            self.clearance,
        ));
        Ok(())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.in_plane.is_empty() && self.rows.is_empty()
    }

    /// Gives them to `spec`, in the dimension of its place.
    pub fn add_to(&self, spec: &mut Spec) -> Result<()> {
        // On the ground, and beside a surface in space, obstacles in the plane stand upright.
        let is_upright =
            spec.place.is_on_ground() || (spec.place.surface().is_some() && self.rows.is_empty());
        with_dimension!(if is_upright { 2 } else { spec.place.dimension() }, D => self.build::<D>().map(|all| spec.set_obstacles(all)))
    }

    pub(crate) fn build<const D: usize>(&self) -> Result<pds_geom::Obstacles<D>> {
        if self.is_empty() {
            return Ok(pds_geom::Obstacles::default());
        }
        if self.dimensions.is_some_and(|both| both != [D; 2])
            || (D != 2 && !self.in_plane.is_empty())
        {
            let rule =
                format!("must be points with {D} coordinates; lines and polygons serve in 2D only");
            return Err(Error::invalid(Setting::Obstacles, rule));
        }
        let count = self.in_plane.len() + self.rows.len() / (D + 2);
        memory::check(
            (count * size_of::<Obstacle<D>>()) as f64,
            format_args!("{count} obstacles"),
        )?;
        let point = |row: &[f64]| {
            let clearance = Some(row[D + 1]).filter(|&own| own != f64::NEG_INFINITY);
            cleared(Obstacle::point(std::array::from_fn(|a| row[a]), row[D]), clearance)
        };
        let points = || self.rows.chunks_exact(D + 2).map(point).collect();
        pds_geom::Obstacles::new(same_type(self.in_plane.clone()).unwrap_or_else(points))
    }
}

fn cleared<const D: usize>(obstacle: Obstacle<D>, clearance: Option<f64>) -> Obstacle<D> {
    clearance.into_iter().fold(obstacle, Obstacle::with_clearance)
}
