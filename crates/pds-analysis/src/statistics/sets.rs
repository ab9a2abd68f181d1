//! What the statistics share: checked point sets, and the measures of their domain.

use crate::Error;
use pds_geom::{Domain, DomainKind, Overlap, Setting, Shape};
use std::array::from_fn;
use std::borrow::Cow;

/// The points of each set that are in the domain, after wrapping on its periodic axes.
///
/// There must be a set, and each must keep at least `least` points.
pub(crate) fn gather<'a, const D: usize>(
    sets: &'a [impl AsRef<[[f64; D]]>],
    domain: &Domain<D>,
    least: usize,
) -> Result<Vec<Cow<'a, [[f64; D]]>>, Error> {
    if sets.is_empty() {
        return Err(Error::invalid(Setting::Argument("sets"), "must hold at least one set"));
    }
    let checked = sets.iter().map(|set| inside(set.as_ref(), domain, least));
    checked.collect()
}

/// As [`gather`], for one set.
pub(crate) fn inside<'a, const D: usize>(
    points: &'a [[f64; D]],
    domain: &Domain<D>,
    least: usize,
) -> Result<Cow<'a, [[f64; D]]>, Error> {
    if let Some(index) = points.iter().position(|p| !p.iter().all(|x| x.is_finite())) {
        let rule = format!(
            "must be finite, but point {} (counting from 1) is {:?}",
            index + 1,
            points[index]
        );
        return Err(Error::invalid(Setting::Argument("points"), rule));
    }
    let kept: Cow<'_, [_]> = if points.iter().all(|&point| domain.contains(point)) {
        points.into()
    } else {
        let wrapped = points.iter().map(|&point| wrap(point, domain));
        wrapped.filter(|&point| domain.contains(point)).collect()
    };
    if kept.len() < least {
        let rule = format!("must number at least {least} in the domain, not {}", kept.len());
        return Err(Error::invalid(Setting::Argument("points"), rule));
    }
    Ok(kept)
}

/// The copy of `point` that lies in the domain's bounds on each periodic axis.
pub(crate) fn wrap<const D: usize>(point: [f64; D], domain: &Domain<D>) -> [f64; D] {
    let (min, max) = (domain.bounds().min(), domain.bounds().max());
    let periodic = domain.periodic_axes();
    from_fn(|a| {
        if !periodic[a] || (min[a]..max[a]).contains(&point[a]) {
            return point[a];
        }
        let wrapped = min[a] + (point[a] - min[a]).rem_euclid(max[a] - min[a]);
        if wrapped < max[a] { wrapped } else { min[a] }
    })
}

/// Whether `offset` leads from `point` to a place in the domain, and by the shortest way.
pub(crate) fn reaches<const D: usize>(
    domain: &Domain<D>,
    point: [f64; D],
    offset: [f64; D],
) -> bool {
    let (size, periodic) = (domain.bounds().size(), domain.periodic_axes());
    (0..D).all(|a| !periodic[a] || offset[a].abs() <= size[a] / 2.0)
        && domain.contains(wrap(from_fn(|a| point[a] + offset[a]), domain))
}

/// Whether [`reaches`] is certain for every offset up to `radius`.
pub(crate) fn has_room<const D: usize>(domain: &Domain<D>, point: [f64; D], radius: f64) -> bool {
    let (bounds, periodic) = (domain.bounds(), domain.periodic_axes());
    let (min, max) = (point.map(|x| x - radius), point.map(|x| x + radius));
    let clear = |a: usize| {
        if periodic[a] && domain.shape().is_none() {
            2.0 * radius <= bounds.size()[a]
        } else {
            bounds.min()[a] <= min[a] && max[a] <= bounds.max()[a]
        }
    };
    let in_shape = |shape: &dyn Shape<D>| shape.overlap(min, max) == Overlap::Inside;
    (0..D).all(clear) && domain.shape().is_none_or(in_shape)
}

/// The side of a cube that holds one of `count` points, which fill a `share` of a box of this size.
///
/// Roots are taken first, because a volume in ten dimensions can overflow or vanish.
pub(crate) fn spacing_in_box<const D: usize>(size: [f64; D], share: f64, count: f64) -> f64 {
    let root = |x: f64| x.powf(1.0 / D as f64);
    size.map(root).iter().product::<f64>() * root(share / count)
}

/// The side of a cube with the domain's volume.
pub(crate) fn cube_side<const D: usize>(domain: &Domain<D>) -> f64 {
    let size = domain.bounds().size();
    match domain.kind() {
        DomainKind::Box | DomainKind::Window => spacing_in_box(size, 1.0, 1.0),
        DomainKind::Ball(ball) => spacing_in_box([ball.radius(); D], unit_ball(D), 1.0),
        _ => domain.volume().powf(1.0 / D as f64),
    }
}

/// The mean spacing of `count` points in the domain: the side of a cube whose volume is that of the
/// domain divided by the count.
pub fn mean_spacing<const D: usize>(domain: &Domain<D>, count: f64) -> f64 {
    spacing_in_box([cube_side(domain); D], 1.0, count)
}

/// The volume of a ball of radius 1.
pub(crate) fn unit_ball(dimension: usize) -> f64 {
    match dimension {
        0 => 1.0,
        1 => 2.0,
        _ => unit_ball(dimension - 2) * std::f64::consts::TAU / dimension as f64,
    }
}

/// Refuses a length that is not positive and finite.
pub(crate) fn check_length(setting: Setting, length: f64) -> Result<(), Error> {
    if length > 0.0 && length.is_finite() {
        return Ok(());
    }
    let rule = format!("must be positive and finite, not {length:?}");
    Err(Error::invalid(setting, rule))
}
