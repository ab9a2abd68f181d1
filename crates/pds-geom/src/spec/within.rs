//! What confines points besides their place: shapes to stay in, a margin, and obstacles among given points.

use super::dimension::{check_rows, each_axis, same_type};
use super::place::bounds;
use crate::box_index::around;
use crate::domain::combined::Upright;
use crate::domain::inset::edges_as_obstacles;
use crate::domain::voxels::Chosen;
use crate::{
    Distance, DistanceKind, Domain, DomainKind, Error, Mask, Obstacles, Place, Polygon, Setting,
    Shape, Solid, Spacing, Spec, SurfaceObstacles, Voxels, globe, message, with_dimension,
};
use std::array::from_fn;
use std::sync::Arc;

/// A shape that points must stay in, wherever else they are. Cloning is cheap.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Within {
    /// Polygons. They confine the first two coordinates, so in space they are a prism along z.
    Polygon(Arc<Polygon>),
    /// The chosen pixels of an image, likewise.
    Mask(Arc<Mask>),
    /// The chosen cells of an array with as many axes as the place, but not two.
    Voxels(Arc<Voxels>),
    /// The inside of a mesh.
    Solid(Solid),
}

impl Within {
    /// The chosen cells of an array that is laid over a box. It is indexed `[z][y][x]` from the low corner.
    ///
    /// # Errors
    /// If the box is not valid, the `shape` does not suit it or the values, or no cell is chosen.
    pub fn cells(
        origin: &[f64],
        size: &[f64],
        shape: &[usize],
        inside: &[bool],
    ) -> Result<Self, Error> {
        let count = shape.iter().try_fold(1_u32, |all, &n| all.checked_mul(n.try_into().ok()?));
        if shape.len() != size.len()
            || count.is_none_or(|count| count == 0 || count as usize != inside.len())
        {
            let axes = size.len();
            let rule = format!(
                "must have {axes} axes and from 1 to 2^32 - 1 values, not the shape {shape:?}"
            );
            return Err(Error::invalid(Setting::Mask, rule));
        }
        if let &[height, width] = shape {
            let from_top = inside.rchunks(width).flatten().copied().collect();
            return Ok(Mask::new(bounds(origin, size)?, width, height, from_top)?.into());
        }
        let (min, max) =
            Place::from_box(origin, size)?.axes().iter().map(|a| (a.min, a.max)).unzip();
        let cells = shape.iter().rev().copied().collect();
        Ok(Self::Voxels(Arc::new(Voxels::new([min, max], cells, inside)?)))
    }

    /// Its polygons or its mask as a region of the plane.
    pub fn in_plane(&self) -> Option<Domain<2>> {
        match self {
            Self::Polygon(polygon) => Some(polygon.clone().into()),
            Self::Mask(mask) => Some(mask.clone().into()),
            _ => None,
        }
    }

    /// The places that are at least `margin` inside it, if it is not planar.
    fn in_space<const D: usize>(&self, margin: f64) -> Result<Option<Domain<D>>, Error> {
        if let Self::Solid(solid) = self {
            let flat = || Error::invalid(Setting::Within, "is a solid, which needs points in 3D");
            return same_type(Domain::from(solid.clone()).inset(margin)?)
                .map(Some)
                .ok_or_else(flat);
        }
        let Self::Voxels(voxels) = self else { return Ok(None) };
        let [min, max] = voxels.corners().map(|corner| each_axis(Setting::Within, corner));
        Domain::between(min?, max?)?.inset(margin)?.and(Chosen(voxels.clone(), margin)).map(Some)
    }
}

impl From<Polygon> for Within {
    fn from(polygon: Polygon) -> Self {
        Self::Polygon(Arc::new(polygon))
    }
}

impl From<Mask> for Within {
    fn from(mask: Mask) -> Self {
        Self::Mask(Arc::new(mask))
    }
}

/// The polygons, the mask or the solid that a place is.
impl TryFrom<&Place> for Within {
    type Error = Error;

    fn try_from(place: &Place) -> Result<Self, Error> {
        if let Ok(DomainKind::Solid(solid)) = place.domain::<3>().map(Domain::kind) {
            return Ok(Self::Solid(solid.clone()));
        }
        match place.domain::<2>().map(Domain::kind) {
            Ok(DomainKind::Polygon(polygon)) => Ok(polygon.clone().into()),
            Ok(DomainKind::Mask(mask)) => Ok(mask.clone().into()),
            _ => Err(Error::invalid(Setting::Within, "must be polygons, a mask or a solid")),
        }
    }
}

/// The places that are in all of some domains, unless there are none of them.
fn common<const D: usize>(domains: Vec<Domain<D>>) -> Result<Option<Domain<D>>, Error> {
    let mut domains = domains.into_iter();
    domains.next().map(|first| domains.try_fold(first, Domain::and)).transpose()
}

impl Spec {
    /// The places that are [`within`](Spec::within) all its shapes and keep the margin from their
    /// edges, unless it has no shapes. On the ground, where [`Spec::edges`] has the margin, this has none.
    ///
    /// # Errors
    /// If a shape has another dimension, or they have no place in common.
    #[doc(hidden)]
    pub fn confinement<const D: usize>(&self) -> Result<Option<Arc<dyn Shape<D>>>, Error> {
        let margin = if self.place.is_on_ground() { 0.0 } else { self.margin };
        // The planar shapes are combined first, since only in the plane are their ties cheap.
        let planar = self.within.iter().filter_map(Within::in_plane);
        let planar = common(planar.map(|shape| shape.inset(margin)).collect::<Result<_, _>>()?)?;
        if D < 2 && planar.is_some() {
            return Err(Error::invalid(Setting::Within, "needs points with an x and a y"));
        }
        let upright = planar.map(|shape| Arc::new(Upright(shape)) as Arc<dyn Shape<D>>);
        let others = self.within.iter().filter_map(|shape| shape.in_space(margin).transpose());
        match (common(others.collect::<Result<_, _>>()?)?, upright) {
            (Some(others), Some(upright)) => Ok(Some(Arc::new(others.and(upright)?))),
            (Some(others), None) => Ok(Some(Arc::new(others))),
            (None, upright) => Ok(upright),
        }
    }

    /// The edges of the planar shapes and of the `outline` of the place, as obstacles whose clearance
    /// is the margin. There are none without a margin.
    ///
    /// # Errors
    /// If the margin is not valid.
    pub fn edges(&self, outline: Vec<Vec<[f64; 2]>>) -> Result<Obstacles<2>, Error> {
        let shapes =
            self.within.iter().filter_map(Within::in_plane).flat_map(|shape| shape.outline());
        edges_as_obstacles(
            shapes.chain(outline).filter(|_| self.margin != 0.0).collect(),
            self.margin,
        )
    }

    /// A flat place with all that confines its points, but for obstacles.
    ///
    /// In a window, the place's own edge and margin only select from the endless field, while the
    /// shapes to stay within confine that field.
    ///
    /// # Errors
    /// If the place is no region of this dimension, or nothing is left of its box.
    pub fn region<const D: usize>(&self) -> Result<Domain<D>, Error> {
        let region = self.place.domain::<D>()?.inset(self.margin)?;
        let region = if self.place.is_window() { region.into_window() } else { region };
        let weighted = self.weighted_part()?;
        self.confinement()?.into_iter().chain(weighted).try_fold(region, Domain::and)
    }

    /// The places of a flat region that have a weight above zero, unless that is all of them.
    ///
    /// # Errors
    /// If the place is no region of this dimension, or the weights do not suit it.
    pub fn weighted_part<const D: usize>(&self) -> Result<Option<Arc<dyn Shape<D>>>, Error> {
        let part = self
            .distance
            .weighted_part(self.place.domain::<D>()?.bounds(), self.place.is_window())?;
        Ok(part.map(|part| Arc::new(part) as _))
    }

    /// For thinning: the rows of `points` that may be kept, and a spec for those alone which has no
    /// shapes, obstacles or density. It is `None` if this spec is already so.
    ///
    /// A density gives each row its distance. Unless it has a box of its own, it lies over that of the rows.
    ///
    /// # Errors
    /// If the parts do not suit the points' dimension, or there is not a distance for each row.
    #[doc(hidden)]
    pub fn sift(&self, points: &[f64]) -> Result<Option<(Vec<usize>, Self)>, Error> {
        let has_density = self.distance.kind() == DistanceKind::Varying;
        if self.within.is_empty() && !self.has_obstacles() && !has_density {
            return Ok(None);
        }
        check_rows(POINTS, points, self.place.dimension())?;
        if let Some(index) = points.iter().position(|x| !x.is_finite()) {
            let number = index / self.place.dimension() + 1;
            return Err(Error::invalid(
                POINTS,
                format!("must be finite, but point {number} (counting from 1) is not"),
            ));
        }
        with_dimension!(self.place.dimension(), D => self.sift_rows::<D>(points.as_chunks().0); 1 2 3 4 5).map(Some)
    }

    fn sift_rows<const D: usize>(&self, points: &[[f64; D]]) -> Result<(Vec<usize>, Self), Error> {
        // The box of the rows, or the period.
        let (axes, [low, high]) = (self.place.axes(), around(points.iter().copied()));
        let ends: [[f64; 2]; D] = from_fn(|a| match axes[a] {
            axis if axis.periodic => [axis.min, axis.max],
            _ if low[a] < high[a] => [low[a], high[a]],
            _ => [0.0, 1.0],
        });
        let frame = Domain::between(ends.map(|end| end[0]), ends.map(|end| end[1]))?;
        let frame = frame.periodic(from_fn(|a| axes[a].periodic))?;
        let wrapped = |point: [f64; D]| {
            from_fn(|a| if axes[a].periodic { point[a].rem_euclid(axes[a].max) } else { point[a] })
        };
        let spacing = self.distance.spacing(&frame)?;
        let each = match self.distance.kind() {
            DistanceKind::Each(each) if each.len() != points.len() => {
                let rule = format!(
                    "must number one for each of {} points, not {}",
                    points.len(),
                    each.len()
                );
                return Err(Error::invalid(Setting::Distances, rule));
            }
            DistanceKind::Each(each) => Some(each.to_vec()),
            DistanceKind::Varying => {
                Some(points.iter().map(|&at| spacing.at(wrapped(at))).collect())
            }
            _ => None,
        };
        let own = |row: usize| each.as_ref().map_or(spacing.min(), |each| each[row]);
        let greatest = (0..points.len()).map(own).fold(spacing.min(), f64::max);
        let widest = Spacing::uniform(greatest)?.with_rule(self.distance.rule());
        let rows = if self.place.is_on_ground() {
            self.allowed_on_ground(points.as_flattened(), &own, [spacing.min(), greatest])?
        } else {
            let shape = self.confinement::<D>()?;
            let clear = self.obstacles::<D>()?.clear(&frame, &widest, 0.0)?;
            let may_be_kept = |&row: &usize| {
                shape.as_ref().is_none_or(|shape| shape.contains(points[row]))
                    && clear.admits(wrapped(points[row]), || own(row))
            };
            Vec::from_iter((0..points.len()).filter(may_be_kept))
        };

        let mut plain = Self { within: Vec::new(), margin: 0.0, ..self.clone() };
        plain.set_obstacles(Obstacles::<D>::default());
        if each.is_some() {
            let kept = Distance::each(rows.iter().map(|&row| own(row)).collect());
            plain.distance = kept.with_rule(self.distance.rule());
        }
        Ok((rows, plain))
    }

    /// The rows in degrees that are in the shapes, and keep their metres from edges and obstacles.
    fn allowed_on_ground(
        &self,
        points: &[f64],
        own: &dyn Fn(usize) -> f64,
        range: [f64; 2],
    ) -> Result<Vec<usize>, Error> {
        let edges = SurfaceObstacles::planar(self, self.edges(Vec::new())?, range, 0.0)?;
        let obstacles = [SurfaceObstacles::of(self, range, 0.0)?, edges];
        let (shape, mut rows) = (self.confinement::<2>()?, Vec::new());
        for (row, point) in points.chunks_exact(self.place.dimension()).enumerate() {
            globe::check(POINTS, point)?;
            let (x, y) = (point[0], point[1]);
            let holds = |shape: &Arc<dyn Shape<2>>| {
                globe::TURNS.iter().any(|turn| shape.contains([x + turn, y]))
            };
            let allow = |them: &SurfaceObstacles| {
                them.allow(globe::earth_centered([x, y]), [x, y, 0.0], own(row))
            };
            if shape.iter().all(holds) && obstacles.iter().flatten().all(allow) {
                rows.push(row);
            }
        }
        Ok(rows)
    }

    /// Refuses a count among given points if it would scale the distance that obstacles are kept at.
    ///
    /// # Errors
    /// If some obstacle has no clearance.
    pub fn check_clearances(&self) -> Result<(), Error> {
        if self.obstacles.is_none() || self.clearances[1] {
            return Ok(());
        }
        let what = message!(
            "the distance that ",
            Setting::Count,
            " finds cannot also hold from ",
            Setting::Obstacles
        );
        Err(Error::unsupported(what).advise(crate::Remedy::Give(Setting::Clearance)))
    }
}

const POINTS: Setting = Setting::Argument("points");
