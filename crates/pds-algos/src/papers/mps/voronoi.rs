//! Voronoi-MPS (Jones 2006), as Mitchell (2022, section 2.1) describes it.
//!
//! A place is free if it is outside the disk of its nearest sample. So the free region is the union
//! of the Voronoi cells, each less its own disk. That difference is cut into quadrilaterals and
//! chocks, and a chock is covered by the triangle of its corners, of which it fills at least 2/3.

use super::free_region::{LEAST_SQUARED_DISTANCE, draw_from};
use super::rectangle::Rectangle;
use crate::finish::convex::Convex;
use crate::papers::job::Job;
use crate::runtime::progress::Halt;
use glam::DVec2;
use pds_geom::{Error, Pieces, Setting};
use pds_spatial::{SumTree, SumTreeKey};
use smallvec::SmallVec;
use spade::handles::FixedVertexHandle;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

pub(crate) fn run(job: &mut Job<'_, 2>) -> Result<(), Halt> {
    let rectangle = Rectangle::of(job);
    let mut diagram = Diagram::new(rectangle);
    let first = DVec2::new(job.random.uniform(), job.random.uniform()) * rectangle.size;
    diagram.insert(first, None)?;
    job.emit(rectangle.to_job(first))?;

    let mut rejections = 0_u64;
    while let Some((_, &site)) = diagram.open.choose(job.random.uniform()) {
        diagram.cut_up(site);
        match draw_from(&diagram.pieces, Pieces::sample, &mut job.random) {
            Some((offset, _)) if offset.length_squared() >= LEAST_SQUARED_DISTANCE => {
                let sample = diagram.position(site) + offset;
                diagram.insert(sample, Some(site))?;
                job.emit(rectangle.to_job(sample))?;
            }
            Some(_) => {
                rejections += 1;
                job.tick()?;
            }
            None => diagram.weigh(site),
        }
    }
    job.record("rejections_per_point", rejections as f64 / job.points.len() as f64);
    Ok(())
}

/// A sample, or its copy across a seam.
struct Site {
    position: DVec2,
    /// Its cell's place in the tree, until its disk covers the cell.
    key: Option<SumTreeKey>,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade::mitigate_underflow(self.position.to_array().into())
    }
}

/// The Voronoi diagram within the rectangle, kept as its dual.
struct Diagram {
    rectangle: Rectangle,
    delaunay: DelaunayTriangulation<Site>,
    /// The cells that have room, by the area of their pieces.
    open: SumTree<FixedVertexHandle>,
    /// The triangles of the cell that was last cut up, measured from its site.
    pieces: Pieces,
}

impl Diagram {
    fn new(rectangle: Rectangle) -> Self {
        Self {
            rectangle,
            delaunay: DelaunayTriangulation::new(),
            open: SumTree::new(),
            pieces: Pieces::new(),
        }
    }

    fn position(&self, site: FixedVertexHandle) -> DVec2 {
        self.delaunay.vertex(site).data().position
    }

    /// Adds a sample, and those of its copies whose disks reach into the rectangle.
    fn insert(&mut self, sample: DVec2, near: Option<FixedVertexHandle>) -> Result<(), Error> {
        let copies = |a: usize| {
            let (x, period, wraps) =
                (sample[a], self.rectangle.size[a], self.rectangle.periodic[a]);
            [(x, true), (x + period, wraps && x < 1.0), (x - period, wraps && x > period - 1.0)]
                .into_iter()
                .filter_map(|(x, matters)| matters.then_some(x))
        };
        let (columns, rows) = (copies(0), copies(1));
        for position in columns.flat_map(|x| rows.clone().map(move |y| DVec2::new(x, y))) {
            let site = Site { position, key: None };
            let site = match near {
                Some(near) => self.delaunay.insert_with_hint(site, near),
                None => self.delaunay.insert(site),
            }
            .map_err(|_| {
                Error::invalid(Setting::Size, "is too many distances long for a Voronoi diagram")
            })?;
            self.delaunay.vertex_data_mut(site).key = Some(self.open.insert(site, 0.0));
            self.weigh(site);
            let shrunk: SmallVec<[_; 12]> = self.neighbors(site).collect();
            shrunk.into_iter().for_each(|neighbor| self.weigh(neighbor));
        }
        Ok(())
    }

    fn neighbors(&self, site: FixedVertexHandle) -> impl Iterator<Item = FixedVertexHandle> {
        self.delaunay.vertex(site).out_edges().map(|edge| edge.to().fix())
    }

    /// Brings a cell's weight up to date. A cell only shrinks, so one that is covered stays so.
    fn weigh(&mut self, site: FixedVertexHandle) {
        let Some(key) = self.delaunay.vertex(site).data().key else {
            return;
        };
        self.cut_up(site);
        if self.pieces.area() > 0.0 {
            self.open.update(key, self.pieces.area());
        } else {
            self.open.remove(key);
            self.delaunay.vertex_data_mut(site).key = None;
        }
    }

    /// Fills `pieces` with triangles that cover a cell less its disk.
    fn cut_up(&mut self, site: FixedVertexHandle) {
        let position = self.position(site);
        let (min, max) = (-position, self.rectangle.size - position);
        let cell = self.neighbors(site).fold(Convex::rectangle(min, max), |cell, neighbor| {
            let apart = self.position(neighbor) - position;
            cell.behind(apart, apart.length_squared() / 2.0)
        });
        // The wedges of a copy start outside the rectangle, and must be cut back to it.
        let walls =
            [(DVec2::X, max.x), (DVec2::Y, max.y), (DVec2::NEG_X, -min.x), (DVec2::NEG_Y, -min.y)];
        let is_copy = walls.iter().any(|&(_, limit)| limit < 0.0);
        self.pieces.clear();
        for (start, end) in cell.edges() {
            for triangle in free_stretches(start, end).flat_map(cover_wedge) {
                if is_copy {
                    let cut = |part: Convex, (normal, limit)| part.behind(normal, limit);
                    walls.into_iter().fold(Convex::new(&triangle), cut).add_to(&mut self.pieces);
                } else {
                    self.pieces.push_triangle(triangle);
                }
            }
        }
    }
}

/// The stretches of a cell's edge outside the unit disk, each from its nearer end to its farther.
/// An edge that has the site on its outside has none.
fn free_stretches(start: DVec2, end: DVec2) -> impl Iterator<Item = [DVec2; 2]> {
    let heading = (end - start).normalize_or_zero();
    let away = start.perp_dot(heading);
    let foot = -heading.perp() * away;
    let to_circle = (1.0 - away * away).max(0.0).sqrt();
    let sides = [(heading, start, end), (-heading, end, start)];
    sides.into_iter().filter_map(move |(heading, near, far)| {
        let near = if near.dot(heading) > to_circle { near } else { foot + heading * to_circle };
        (away > 0.0 && far.dot(heading) > to_circle).then_some([near, far])
    })
}

/// Triangles over the wedge between the unit circle and a free stretch. The tangent under the near
/// end parts it into a quadrilateral, which is the first two, and a chock, which the third covers.
fn cover_wedge([near, far]: [DVec2; 2]) -> [[DVec2; 3]; 3] {
    let touch = near.normalize();
    let apex = far / far.dot(touch).max(1.0);
    [[touch, near, far], [touch, far, apex], [touch, apex, far.normalize()]]
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

    /// The area of a cell's pieces, with each chock's true area in place of its triangle's.
    fn free_area(cell: &Convex) -> f64 {
        let area = |[a, b, c]: [DVec2; 3]| (b - a).perp_dot(c - a).abs() / 2.0;
        let stretches = cell.edges().flat_map(|(start, end)| free_stretches(start, end));
        let wedge = |[first, second, cover]: [[DVec2; 3]; 3]| {
            let tan = cover[0].distance(cover[1]);
            let chock = (tan - libm::atan(tan)) / 2.0;
            assert!(chock > area(cover) * 0.666 && chock < area(cover));
            area(first) + area(second) + chock
        };
        stretches.map(cover_wedge).map(wedge).sum()
    }

    #[test]
    fn pieces_sum_to_the_cell_less_its_disk() {
        let around = Convex::rectangle(DVec2::new(-1.0, -2.0), DVec2::new(3.0, 1.5));
        assert!((free_area(&around) - (14.0 - PI)).abs() < 1e-13);
        // A wall at x = 1/2 spares a circular segment.
        let cut = around.behind(DVec2::X, 0.5);
        let segment = PI / 3.0 - 0.75_f64.sqrt() / 2.0;
        assert!((free_area(&cut) - (5.25 - PI + segment)).abs() < 1e-13);
        assert_eq!(free_area(&Convex::rectangle(DVec2::splat(-0.7), DVec2::splat(0.7))), 0.0);
    }
}
