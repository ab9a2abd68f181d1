//! Obstacles beside a mesh, a sphere, lines or the ground.

use super::clear::Clear;
use super::{ObstacleShape, Obstacles};
use crate::box_index::Corners;
use crate::domain::bounds::MAX_COORDINATE;
use crate::{
    Domain, Error, Overlap, Polygon, Setting, Shape, Spacing, Spec, globe, memory, segment,
};

/// On the ground, an edge is replaced by chords that stray from it by at most this share of the
/// least distance.
const STRAY: f64 = 1.0 / (1 << 22) as f64;

/// The obstacles of a [`Spec`] on a surface, ready to be asked about points that have distances of
/// their own.
///
/// A place has a *position* in space, which on the ground is Earth-centred, and the caller's
/// *coordinates*. Obstacles in the plane beside a surface in space stand upright, through every height.
/// So do those on the ground, where a position must be that at height 0.
pub struct SurfaceObstacles {
    /// The places that are clear of points and edges, by position.
    clear: Clear<3>,
    /// The insides of polygons, by coordinates.
    insides: Option<Polygon>,
    is_upright: bool,
    is_on_ground: bool,
}

impl SurfaceObstacles {
    /// Those of `spec`, if it has any, for points whose distances are in `range`. They are kept the
    /// length `margin` farther away than they must be.
    ///
    /// # Errors
    /// If they are not on the globe when the surface is, or their index would not fit in memory.
    pub fn of(spec: &Spec, range: [f64; 2], margin: f64) -> Result<Option<Self>, Error> {
        spec.has_obstacles()
            .then(|| Self::new(spec, spec.obstacles().ok(), range, margin))
            .transpose()
    }

    /// The same for other `obstacles` in the plane, such as [`Spec::edges`].
    ///
    /// # Errors
    /// As [`SurfaceObstacles::of`].
    pub fn planar(
        spec: &Spec,
        obstacles: Obstacles<2>,
        range: [f64; 2],
        margin: f64,
    ) -> Result<Option<Self>, Error> {
        (!obstacles.is_empty()).then(|| Self::new(spec, Some(obstacles), range, margin)).transpose()
    }

    fn new(
        spec: &Spec,
        planar: Option<Obstacles<2>>,
        [least, most]: [f64; 2],
        mut margin: f64,
    ) -> Result<Self, Error> {
        let is_on_ground = spec.place.is_on_ground();
        let obstacles = match &planar {
            Some(planar) if is_on_ground => {
                margin += STRAY * least;
                on_ground(planar, STRAY * least)?
            }
            Some(planar) => {
                lifted(planar, |path| Ok(path.iter().map(|&[x, y]| [x, y, 0.0]).collect()))?
            }
            None if is_on_ground => {
                let rule = "on the ground must be longitude and latitude, with no heights";
                return Err(Error::invalid(Setting::Obstacles, rule));
            }
            None => spec.obstacles::<3>()?,
        };
        let parts =
            planar.iter().flat_map(Obstacles::iter).flat_map(|obstacle| match obstacle.shape() {
                ObstacleShape::Polygon(polygon) => polygon.parts(),
                _ => &[],
            });
        let parts = Vec::from_iter(parts.cloned());
        let space = Domain::between([-MAX_COORDINATE; 3], [MAX_COORDINATE; 3])?;
        let greatest = Spacing::uniform(most)?.with_rule(spec.distance.rule());
        Ok(Self {
            clear: Clear::new(&obstacles.list, &space, &greatest, margin)?,
            insides: (!parts.is_empty()).then(|| Polygon::from_parts(parts)).transpose()?,
            is_upright: planar.is_some() && !is_on_ground,
            is_on_ground,
        })
    }

    /// Whether a point with the distance `own` is clear of them.
    pub fn allow(&self, position: [f64; 3], [x, y, _]: [f64; 3], own: f64) -> bool {
        let is_inside =
            |polygon: &Polygon| self.turns().iter().any(|turn| polygon.contains([x + turn, y]));
        self.clear.admits(self.seen(position), || own)
            && !self.insides.as_ref().is_some_and(is_inside)
    }

    /// How the places in both of two boxes lie to those that are clear, for distances in the range `own`.
    pub fn overlap(&self, positions: Corners<3>, [min, max]: Corners<3>, own: [f64; 2]) -> Overlap {
        let clear = self.clear.overlap_for(positions.map(|corner| self.seen(corner)), || own);
        let copies = self
            .insides
            .iter()
            .flat_map(|polygon| self.turns().iter().map(move |turn| (polygon, turn)));
        copies.fold(clear, |clear, (polygon, turn)| {
            clear.and(|| !polygon.overlap([min[0] + turn, min[1]], [max[0] + turn, max[1]]))
        })
    }

    fn seen(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        [x, y, if self.is_upright { 0.0 } else { z }]
    }

    /// What may be added to x without moving a place.
    fn turns(&self) -> &[f64] {
        if self.is_on_ground { &globe::TURNS } else { &[0.0] }
    }
}

/// The points, lines and outlines of `obstacles` in space, with each path as `lift` gives it.
fn lifted(
    obstacles: &Obstacles<2>,
    lift: impl Fn(&[[f64; 2]]) -> Result<Vec<[f64; 3]>, Error>,
) -> Result<Obstacles<3>, Error> {
    let mut all = Vec::with_capacity(obstacles.len());
    for obstacle in obstacles.iter() {
        let mut add = |shape| all.push(obstacle.with_shape(shape));
        match obstacle.shape() {
            ObstacleShape::Point(point) => add(ObstacleShape::Point(lift(&[*point])?[0])),
            ObstacleShape::Line(line) => add(ObstacleShape::Line(lift(line)?)),
            ObstacleShape::Polygon(polygon) => {
                for ring in polygon.rings() {
                    add(ObstacleShape::Line(lift(&[ring, &ring[..1]].concat())?));
                }
            }
        }
    }
    Obstacles::new(all)
}

/// Obstacles in degrees as Earth-centred ones, whose lines stray from the true ones by at most `stray`.
fn on_ground(obstacles: &Obstacles<2>, stray: f64) -> Result<Obstacles<3>, Error> {
    // A path that is straight in degrees and turns through t radians in all has a second derivative
    // of at most 1.03 R t², and strays from its chord by an eighth of that.
    let step = (8.0 * stray / (1.03 * globe::EQUATORIAL_RADIUS)).sqrt().to_degrees();
    let chords = |[from, to]: [[f64; 2]; 2]| {
        (((to[0] - from[0]).abs() + (to[1] - from[1]).abs()) / step).ceil()
    };
    lifted(obstacles, |path| {
        path.iter().try_for_each(|vertex| globe::check(Setting::Obstacles, vertex))?;
        let count: f64 = segment::of_line(path).map(chords).sum();
        memory::check(200.0 * count, "the obstacles' edges on the ground")?;
        let steps = segment::of_line(path).flat_map(|edge @ [from, to]| {
            let count = chords(edge);
            (0..count as usize)
                .map(move |n| [0, 1].map(|a| from[a] + (to[a] - from[a]) * (n as f64 / count)))
        });
        Ok(steps.chain(path.last().copied()).map(globe::earth_centered).collect())
    })
}
