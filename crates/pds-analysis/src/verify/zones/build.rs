//! Cutting obstacles, shapes and margins into pieces.

use super::figure::{Corners, Figure, upright};
use super::solid::Winding;
use super::{Owner, Piece, Walls, Zone, Zones};
use crate::Error;
use crate::verify::plane::{self, Segment, as_point, flat};
use glam::{DVec2, DVec3};
use pds_geom::{
    Distance, Domain, DomainKind, ObstacleShape, Obstacles, Overlap, Rule, Setting, Shape, Solid,
    Spacing, Spec, Within, globe, memory,
};
use std::array::from_fn;
use std::sync::Arc;

/// A piece may reach into at most this many copies of a periodic domain.
const MOST_COPIES: f64 = 4096.0;

/// What the coordinates of places are. The ground needs two sets of zones, one of each of its kinds.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::verify) enum Space {
    #[default]
    Flat,
    /// Longitude and latitude, for the insides and outsides of shapes.
    Degrees,
    /// Positions around the Earth's centre, for distances. An edge, which is straight in degrees, is
    /// replaced by chords that `stray` from it by at most so many metres.
    Ground { stray: f64 },
}

/// The box of a solid or a prism, whose shape [`Zones::add_region`] judges, or else the domain itself.
pub(in crate::verify) fn frame<const D: usize>(domain: &Domain<D>) -> Domain<D> {
    match domain.kind() {
        DomainKind::Solid(_) | DomainKind::Prism(_) => domain.bounds().into(),
        _ => domain.clone(),
    }
}

/// How far points keep from a figure.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::verify) struct Keep {
    /// As far as the rule says between their own distance and this one, if there is one,
    pub(in crate::verify) by_rule: Option<f64>,
    /// and this much farther.
    pub(in crate::verify) length: f64,
}

impl<const D: usize> Zones<D> {
    /// No zones yet, for points whose own distances are at most `largest`. A place is to count as
    /// room only if it has the length `spare` to spare.
    pub(in crate::verify) fn new(space: Space, rule: Rule, largest: f64, spare: f64) -> Self {
        let seams =
            if space == Space::Degrees { vec![(0, 360.0, [-360.0, 360.0])] } else { Vec::new() };
        Self { pieces: Vec::new(), space, seams, rule, largest, spare }
    }

    /// Makes obstacles repeat with `periods`, as far as that matters within a box.
    pub(in crate::verify) fn repeating(
        mut self,
        periods: [Option<f64>; D],
        [min, max]: Corners<D>,
    ) -> Self {
        self.seams.extend((0..D).filter_map(|a| Some((a, periods[a]?, [min[a], max[a]]))));
        self
    }

    /// No zones yet, in a flat domain.
    pub(in crate::verify) fn in_domain(
        domain: &Domain<D>,
        rule: Rule,
        largest: f64,
        spare: f64,
    ) -> Self {
        let (bounds, wraps) = (domain.bounds(), domain.periodic_axes());
        let periods = from_fn(|a| wraps[a].then_some(bounds.size()[a]));
        Self::new(Space::Flat, rule, largest, spare)
            .repeating(periods, [bounds.min(), bounds.max()])
    }

    /// Adds obstacles. In fewer dimensions than the zones', they stand upright. If the points are
    /// `balls`, a clearance is kept from their surface.
    pub(in crate::verify) fn add_obstacles<const E: usize>(
        &mut self,
        obstacles: &Obstacles<E>,
        balls: bool,
    ) -> Result<(), Error> {
        for (obstacle, index) in obstacles.iter().zip(0..) {
            let (owner, own) = (Owner::Obstacle(index), obstacle.distance());
            let keep = match obstacle.clearance() {
                Some(clearance) if !balls => Keep { by_rule: None, length: clearance + own / 2.0 },
                clearance => Keep { by_rule: Some(own), length: clearance.unwrap_or(0.0) },
            };
            match obstacle.shape() {
                ObstacleShape::Point(point) if self.space == Space::Flat => {
                    self.add_zone(Figure::Block(upright([*point; 2])), keep, owner, false)?;
                }
                ObstacleShape::Point(point) => {
                    self.add_edge([flat(*point); 2], keep, owner, false)?
                }
                ObstacleShape::Line(line) => {
                    let mut edges = line.iter().zip(line.iter().skip(usize::from(line.len() > 1)));
                    edges.try_for_each(|(&from, &to)| {
                        self.add_edge([from, to].map(flat), keep, owner, false)
                    })?;
                }
                ObstacleShape::Polygon(polygon) => {
                    let mut edges = polygon.rings().flat_map(plane::sides);
                    edges.try_for_each(|edge| self.add_edge(edge, keep, owner, true))?;
                    if !matches!(self.space, Space::Ground { .. }) {
                        let shifts = self.shifts(upright(polygon.bounds().into()), 0.0)?;
                        let copies = shifts
                            .map(|shift| (Piece::Inside(polygon.clone(), flat(shift)), owner));
                        self.pieces.extend(copies);
                    }
                }
                _ => {
                    return Err(Error::invalid(
                        Setting::Obstacles,
                        "has a shape that cannot be verified",
                    ));
                }
            }
        }
        Ok(())
    }

    /// Adds the outside of each shape that `spec` has its points stay within, and zones along their edges.
    pub(in crate::verify) fn add_within(&mut self, spec: &Spec, keep: Keep) -> Result<(), Error> {
        // These shapes do not repeat with a seam, though a longitude is the same after a full turn.
        let seams = if self.space == Space::Flat {
            std::mem::take(&mut self.seams)
        } else {
            self.seams.clone()
        };
        for within in &spec.within {
            if let Some(shape) = within.in_plane() {
                self.add_planar(&shape, keep)?;
            } else if let Within::Solid(solid) = within {
                self.add_solid(solid, keep)?;
            } else {
                let mut alone = Spec::new(spec.place.clone(), Distance::default());
                alone.within.push(within.clone());
                alone
                    .confinement()?
                    .into_iter()
                    .for_each(|shape| self.add_outside(shape, Walls::Unknown));
                let Within::Voxels(voxels) = within else {
                    return Err(Error::invalid(
                        Setting::Within,
                        "has a shape that cannot be verified",
                    ));
                };
                let corners = voxels.corners().map(|corner| from_fn(|a| corner[a]));
                let is_inside = |cell: [usize; D]| voxels.is_inside(&cell);
                self.add_borders(
                    corners,
                    from_fn(|a| voxels.cells()[a]),
                    [false; D],
                    &is_inside,
                    (keep, Owner::Region),
                )?;
            }
        }
        self.seams = seams;
        Ok(())
    }

    /// Adds the cells of a region to which the weights of `spec` give no points.
    pub(in crate::verify) fn add_unweighted(
        &mut self,
        spec: &Spec,
        spacing: &Spacing<D>,
    ) -> Result<(), Error> {
        let Some(weighted) = spec.weighted_part()? else { return Ok(()) };
        let grid = spacing.cell_grid().filter(|_| D == 2);
        self.add_outside(
            weighted,
            grid.map_or(Walls::Unknown, |(bounds, cells)| {
                grid_walls([bounds.min(), bounds.max()].map(flat), [cells[0], cells[D - 1]])
            }),
        );
        Ok(())
    }

    /// Adds the zones along the edge of a domain. Of a solid or a prism it adds the outside too, so
    /// that the search can take it for its box.
    pub(in crate::verify) fn add_region(
        &mut self,
        domain: &Domain<D>,
        keep: Keep,
    ) -> Result<(), Error> {
        match domain.kind() {
            DomainKind::Solid(solid) => self.add_solid(solid, keep),
            DomainKind::Prism(prism) => {
                self.add_walls(domain, keep, Owner::Region)?;
                self.add_planar(prism.base(), keep)
            }
            _ if keep == Keep::default() => Ok(()),
            _ => self.add_outline(domain, keep, Owner::Region),
        }
    }

    /// Adds zones along the edge of a domain. Seams and the sides of a window are no edges.
    pub(in crate::verify) fn add_outline<const E: usize>(
        &mut self,
        domain: &Domain<E>,
        keep: Keep,
        owner: Owner,
    ) -> Result<(), Error> {
        match domain.kind() {
            DomainKind::Box => self.add_walls(domain, keep, owner),
            DomainKind::Window if domain.shape().is_none() => Ok(()),
            DomainKind::Ball(ball) => {
                let center = from_fn(|a| ball.center().get(a).copied().unwrap_or(0.0));
                self.add_zone(
                    Figure::Beyond { center, radius: ball.radius(), axes: E },
                    keep,
                    owner,
                    false,
                )
            }
            DomainKind::Polygon(polygon) => {
                let mut edges = polygon.rings().flat_map(plane::sides);
                edges.try_for_each(|edge| self.add_edge(edge, keep, owner, true))
            }
            DomainKind::Mask(mask) => {
                let (cells, wraps) =
                    ([mask.width(), mask.height()], from_fn(|a| domain.periodic_axes()[a]));
                let is_inside =
                    |[column, row]: [usize; 2]| mask.is_inside(column, cells[1] - 1 - row);
                self.add_borders(mask.bounds().into(), cells, wraps, &is_inside, (keep, owner))
            }
            DomainKind::Solid(solid) => self.add_faces(solid, keep, owner),
            DomainKind::Prism(prism) => {
                self.add_walls(domain, keep, owner)?;
                self.add_outline(prism.base(), keep, owner)
            }
            kind => Err(Error::unsupported(format!(
                "the edge of a {kind} is not known, so no distance from it can be checked"
            ))),
        }
    }

    /// Adds the outside of a shape of the plane, and zones along its edge.
    fn add_planar(&mut self, shape: &Domain<2>, keep: Keep) -> Result<(), Error> {
        let walls = match shape.kind() {
            DomainKind::Polygon(_) => Walls::Listed,
            DomainKind::Mask(mask) if self.space == Space::Flat => {
                grid_walls(<[_; 2]>::from(mask.bounds()).map(flat), [mask.width(), mask.height()])
            }
            _ => Walls::Unknown,
        };
        let turns: &[f64] =
            if self.space == Space::Degrees { &[0.0, 360.0, -360.0] } else { &[0.0] };
        self.add_outside(Arc::new(Upright { shape: shape.clone(), turns }), walls);
        self.add_outline(shape, keep, Owner::Region)
    }

    fn add_solid(&mut self, solid: &Solid, keep: Keep) -> Result<(), Error> {
        self.add_outside(Arc::new(Winding::of(solid.mesh())?), Walls::Unknown);
        self.add_faces(solid, keep, Owner::Region)
    }

    fn add_faces(&mut self, solid: &Solid, keep: Keep, owner: Owner) -> Result<(), Error> {
        let mesh = solid.mesh();
        mesh.triangles().iter().try_for_each(|corners| {
            let corners = corners.map(|vertex| DVec3::from(mesh.vertices()[vertex as usize]));
            self.add_zone(Figure::Triangle(Box::new(corners)), keep, owner, false)
        })
    }

    /// Adds zones around all that is beyond each wall of a domain's box.
    fn add_walls<const E: usize>(
        &mut self,
        domain: &Domain<E>,
        keep: Keep,
        owner: Owner,
    ) -> Result<(), Error> {
        let ends = [domain.bounds().min(), domain.bounds().max()];
        for (axis, side) in
            (0..E).filter(|&a| !domain.periodic_axes()[a]).flat_map(|a| [(a, 0), (a, 1)])
        {
            let mut beyond: Corners<D> = upright([[]; 2]);
            beyond[1 - side][axis] = ends[side][axis];
            self.add_zone(Figure::Block(beyond), keep, owner, false)?;
        }
        Ok(())
    }

    /// Adds zones around the sides that the chosen cells of a grid share with no other chosen one.
    fn add_borders<const E: usize>(
        &mut self,
        [min, max]: Corners<E>,
        cells: [usize; E],
        wraps: [bool; E],
        is_inside: &dyn Fn([usize; E]) -> bool,
        (keep, owner): (Keep, Owner),
    ) -> Result<(), Error> {
        if keep == Keep::default() {
            return Ok(());
        }
        let line = |a: usize, number: usize| {
            min[a] + (max[a] - min[a]) * (number as f64 / cells[a] as f64)
        };
        let all = (0..cells.iter().product()).map(|number| digits(number, cells));
        for cell in all.filter(|&cell| is_inside(cell)) {
            for (axis, side) in (0..E).flat_map(|a| [(a, 0), (a, 1)]) {
                let (mut next, at_end) = (cell, cell[axis] == side * (cells[axis] - 1));
                next[axis] = (cell[axis] + cells[axis] + 2 * side - 1) % cells[axis];
                if is_inside(next) && (wraps[axis] || !at_end) {
                    continue;
                }
                let border: Corners<E> = [0, 1]
                    .map(|end| from_fn(|a| line(a, cell[a] + if a == axis { side } else { end })));
                match self.space {
                    Space::Flat => {
                        self.add_zone(Figure::Block(upright(border)), keep, owner, false)?
                    }
                    _ => self.add_edge(border.map(flat), keep, owner, false)?,
                }
            }
        }
        Ok(())
    }

    fn add_outside(&mut self, shape: Arc<dyn Shape<D>>, walls: Walls) {
        if !matches!(self.space, Space::Ground { .. }) {
            self.pieces.push((Piece::Outside(shape, walls), Owner::Region));
        }
    }

    /// Adds the zone around an edge. A wall is an edge of a polygon whose inside or outside is added too.
    pub(in crate::verify) fn add_edge(
        &mut self,
        edge @ [from, to]: Segment,
        keep: Keep,
        owner: Owner,
        is_wall: bool,
    ) -> Result<(), Error> {
        let stray = match self.space {
            Space::Flat => return self.add_zone(Figure::Edge(edge), keep, owner, is_wall),
            Space::Degrees if is_wall => {
                return self.add_zone(Figure::Edge(edge), Keep::default(), owner, true);
            }
            Space::Ground { stray } if keep != Keep::default() => stray,
            _ => return Ok(()),
        };
        // A path that turns through t radians bends by at most 1.03 R t², and strays by an eighth of that.
        let turn = (to - from).abs().element_sum().to_radians();
        let chords =
            (turn * (1.03 * globe::EQUATORIAL_RADIUS / (8.0 * stray)).sqrt()).ceil().max(1.0);
        memory::check(chords * size_of::<Piece<D>>() as f64, "an edge on the ground")?;
        let at = |end: usize| {
            DVec3::from(globe::earth_centered(from.lerp(to, end as f64 / chords).into()))
        };
        (0..chords as usize)
            .try_for_each(|n| self.add_zone(Figure::Chord([at(n), at(n + 1)]), keep, owner, false))
    }

    fn add_zone(
        &mut self,
        figure: Figure<D>,
        keep: Keep,
        owner: Owner,
        is_wall: bool,
    ) -> Result<(), Error> {
        let (bounds, mut zone) =
            (figure.bounds(), Zone { figure, keep, spare: self.spare, is_wall });
        let reach = self.reach(&zone, self.largest);
        let coordinates = bounds.as_flattened().iter().filter(|x| x.is_finite());
        zone.spare += 16.0 * f64::EPSILON * coordinates.fold(reach, |far, x| far.max(x.abs()));
        if self.pieces.len() == self.pieces.capacity() {
            memory::check(
                size_of_val(&self.pieces[..]) as f64,
                "the obstacles and edges to verify",
            )?;
        }
        let copies = self
            .shifts(bounds, reach)?
            .map(|shift| Zone { figure: zone.figure.moved(shift), ..zone });
        self.pieces.extend(copies.map(|copy| (Piece::Zone(copy), owner)));
        Ok(())
    }

    /// Each move by whole periods that brings a box within `reach` of the places that are asked about.
    fn shifts(
        &self,
        [low, high]: Corners<D>,
        reach: f64,
    ) -> Result<impl Iterator<Item = [f64; D]> + use<D>, Error> {
        let (mut first, mut copies, mut periods) = ([0.0; D], [1.0; D], [0.0; D]);
        for &(a, period, [min, max]) in self.seams.iter().filter(|seam| low[seam.0].is_finite()) {
            (first[a], periods[a]) = (((min - reach - high[a]) / period).ceil(), period);
            copies[a] = ((max + reach - low[a]) / period).floor() - first[a] + 1.0;
        }
        let count: f64 = copies.iter().product();
        if count > MOST_COPIES {
            let rule = format!(
                "must lie within {MOST_COPIES} copies of a periodic domain, their distances included"
            );
            return Err(Error::invalid(Setting::Obstacles, rule));
        }
        let steps = (0..count as usize)
            .map(move |number| digits(number, copies.map(|count| count as usize)));
        Ok(steps.map(move |steps| from_fn(|a| (first[a] + steps[a] as f64) * periods[a])))
    }
}

/// The place of the cell with this `number` in a grid of so many `cells` along each axis.
fn digits<const D: usize>(mut number: usize, cells: [usize; D]) -> [usize; D] {
    cells.map(|count| {
        let digit = number % count;
        number /= count;
        digit
    })
}

fn grid_walls([low, high]: [DVec2; 2], cells: [usize; 2]) -> Walls {
    Walls::Grid([low, (high - low) / DVec2::from(cells.map(|count| count as f64))])
}

/// A shape of the plane that reaches through all other coordinates.
struct Upright {
    shape: Domain<2>,
    /// What may be added to x without moving a place.
    turns: &'static [f64],
}

impl<const D: usize> Shape<D> for Upright {
    fn bounds(&self) -> ([f64; D], [f64; D]) {
        upright([self.shape.bounds().min(), self.shape.bounds().max()]).into()
    }

    fn contains(&self, point: [f64; D]) -> bool {
        self.turns.iter().any(|turn| self.shape.contains((flat(point) + DVec2::X * turn).into()))
    }

    fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        let outside = self.turns.iter().fold(Overlap::Inside, |outside, turn| {
            let [low, high] =
                [min, max].map(|corner| as_point((flat(corner) + DVec2::X * turn).extend(0.0)));
            outside.and(|| !self.shape.overlap(low, high))
        });
        !outside
    }
}
