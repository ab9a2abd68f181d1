//! The part of a domain that lies at least a margin inside its edges.

use super::bounds::MAX_COORDINATE;
use super::prism::Prism;
use super::solid::core::Core;
use crate::dimension::same_type;
use crate::{Bounds, Domain, DomainKind, Error, Mask, Obstacle, Obstacles, Setting, Spacing};

/// Points keep this share of a margin more, so that any way of measuring finds it kept.
const SPARE: f64 = 1.0 / (1 << 29) as f64;

impl<const D: usize> Domain<D> {
    /// The places that are at least `margin` from every edge.
    ///
    /// The edges are a box's walls, but not its seams or a window's sides; a ball's surface; and the
    /// [`outline`](Self::outline) of a polygon or a mask.
    ///
    /// ```
    /// let lawn = pds_geom::Domain::sized([9.0, 9.0])?.periodic([true, false])?.inset(2.0)?;
    /// assert!(lawn.contains([0.0, 3.0]) && !lawn.contains([3.0, 1.0]));
    /// # Ok::<(), pds_geom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the margin is negative or not finite, if it is wider than half of a box or ball, or if the
    /// shape is custom, so that its edges are not known.
    pub fn inset(&self, margin: f64) -> Result<Self, Error> {
        check_margin(margin)?;
        if margin == 0.0 {
            return Ok(self.clone());
        }
        let (mut min, mut max) = (self.bounds().min(), self.bounds().max());
        let farthest = min.iter().chain(&max).fold(0.0, |far: f64, x| far.max(x.abs()));
        let kept = margin * (1.0 + SPARE) + 16.0 * f64::EPSILON * farthest;
        let no_room = |_| Error::invalid(Setting::Margin, format!("of {margin} leaves no room"));
        match self.kind() {
            DomainKind::Window if self.shape().is_none() => Ok(self.clone()),
            DomainKind::Box => {
                for a in (0..D).filter(|&a| !self.periodic_axes()[a]) {
                    (min[a], max[a]) = (min[a] + kept, max[a] - kept);
                }
                Self::from(Bounds::new(min, max).map_err(no_room)?).periodic(self.periodic_axes())
            }
            DomainKind::Ball(ball) => {
                Self::ball(ball.center(), ball.radius() - kept).map_err(no_room)
            }
            DomainKind::Polygon(_) | DomainKind::Mask(_) if const { D == 2 } => {
                let edges: Obstacles<D> = same_type(edges_as_obstacles(self.outline(), margin)?)
                    .unwrap_or_else(|| unreachable!("this is the plane"));
                let clear = edges.clear(self, &Spacing::uniform(1.0)?, SPARE * margin)?;
                Ok(self.clone().confined_to(std::sync::Arc::new(clear)))
            }
            DomainKind::Solid(solid) if const { D == 3 } => {
                let core = same_type(Domain::custom(Core(solid.clone(), kept)).map_err(no_room)?);
                Ok(core.unwrap_or_else(|| unreachable!("this is space")))
            }
            DomainKind::Prism(prism) if const { D == 3 } => {
                let [low, high] = prism.heights();
                let prism = Prism::new(prism.base().inset(margin)?, [low + kept, high - kept]);
                Ok(same_type(Domain::from(prism.map_err(no_room)?))
                    .unwrap_or_else(|| unreachable!("this is space")))
            }
            kind => Err(Error::invalid(
                Setting::Margin,
                format!("needs edges, which a {kind} does not tell"),
            )),
        }
    }

    /// Lines along the edges of a polygon or a mask. Other domains give none.
    ///
    /// Every edge of every ring counts, even one that two parts share. A mask's edges run between its
    /// chosen pixels and the others, and along its walls.
    pub fn outline(&self) -> Vec<Vec<[f64; 2]>> {
        match self.kind() {
            DomainKind::Polygon(polygon) => polygon.outline(),
            DomainKind::Mask(mask) => mask.outline([0, D - 1].map(|a| self.periodic_axes()[a])),
            _ => Vec::new(),
        }
    }
}

pub(crate) fn check_margin(margin: f64) -> Result<(), Error> {
    if (0.0..=MAX_COORDINATE).contains(&margin) {
        return Ok(());
    }
    Err(Error::invalid(
        Setting::Margin,
        format!("must be from 0 to {MAX_COORDINATE:e}, not {margin:?}"),
    ))
}

pub(crate) fn edges_as_obstacles(
    lines: Vec<Vec<[f64; 2]>>,
    margin: f64,
) -> Result<Obstacles<2>, Error> {
    Obstacles::new(
        lines.into_iter().map(|line| Obstacle::line(line, 0.0).with_clearance(margin)).collect(),
    )
}

impl Mask {
    /// The longest straight runs of its edges. The pixels go on across the sides of an axis that `wraps`.
    pub(crate) fn outline(&self, wraps: [bool; 2]) -> Vec<Vec<[f64; 2]>> {
        let (size, mut lines) = ([self.width(), self.height()], Vec::new());
        for (across, along) in [(0, 1), (1, 0)] {
            let ordered =
                |line: usize, step: usize| if across == 0 { [line, step] } else { [step, line] };
            let is_inside = |[column, row]: [usize; 2]| self.is_inside(column, row);
            // Without a seam, the pixels before the first and after the last do not exist.
            let period = size[across] + usize::from(!wraps[across]);
            for line in 0..period {
                let before = (line + period - 1) % period;
                let is_edge =
                    |step| is_inside(ordered(before, step)) != is_inside(ordered(line, step));
                let mut start = None;
                for step in 0..=size[along] {
                    if step < size[along] && is_edge(step) {
                        start.get_or_insert(step);
                    } else if let Some(start) = start.take() {
                        lines.push([start, step].map(|end| self.corner(ordered(line, end))).into());
                    }
                }
            }
        }
        lines
    }
}
