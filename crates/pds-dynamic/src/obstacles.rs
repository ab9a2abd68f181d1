//! Things to keep clear of.

use crate::{Error, Result};
use pds_geom::dimension::{each_axis, same_type};
use pds_geom::{Obstacle, Polygon, Setting, Spec, with_dimension};

/// Points, lines and polygons to keep clear of, each with a distance of its own, which may be 0.
#[derive(Clone, Debug, Default)]
pub struct Obstacles(Vec<(Form, f64)>);

#[derive(Clone, Debug)]
enum Form {
    Point(Vec<f64>),
    Line(Vec<[f64; 2]>),
    Polygon(Box<Polygon>),
}

impl Obstacles {
    /// Adds a point, in any dimension.
    pub fn add_point(&mut self, point: &[f64], distance: f64) {
        self.0.push((Form::Point(point.to_vec()), distance));
    }

    /// Adds an open line in the plane.
    pub fn add_line(&mut self, line: Vec<[f64; 2]>, distance: f64) {
        self.0.push((Form::Line(line), distance));
    }

    /// Adds a polygon with its inside: its outer ring, and then its holes.
    pub fn add_polygon(&mut self, rings: Vec<Vec<[f64; 2]>>, distance: f64) -> Result<()> {
        let polygon = Polygon::from_parts(vec![rings])?;
        self.0.push((Form::Polygon(Box::new(polygon)), distance));
        Ok(())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Gives them to `spec`, in the dimension of its place.
    pub fn add_to(&self, spec: &mut Spec) -> Result<()> {
        with_dimension!(spec.place.dimension(), D => self.build::<D>().map(|all| spec.set_obstacles(all)))
    }

    pub(crate) fn build<const D: usize>(&self) -> Result<pds_geom::Obstacles<D>> {
        if self.is_empty() {
            return Ok(pds_geom::Obstacles::default());
        }
        let mut all = Vec::with_capacity(self.0.len());
        for (form, distance) in &self.0 {
            let obstacle = match form {
                Form::Point(point) => {
                    Some(Obstacle::point(each_axis(Setting::Obstacles, point)?, *distance))
                }
                _ if D != 2 => None,
                Form::Line(line) => same_type(Obstacle::line(line.clone(), *distance)),
                Form::Polygon(polygon) => {
                    same_type(Obstacle::polygon((**polygon).clone(), *distance))
                }
            };
            let rule = "must be points, since lines and polygons serve in 2D only";
            all.push(obstacle.ok_or_else(|| Error::invalid(Setting::Obstacles, rule))?);
        }
        pds_geom::Obstacles::new(all)
    }
}
