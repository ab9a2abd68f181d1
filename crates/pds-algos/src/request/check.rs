//! Refusing a request before any work is done.

use super::settings::Summary;
use super::table::Algorithm;
use crate::finish::Order;
use pds_geom::{Error, Setting};

/// Refuses a count, a limit or a number of threads that is zero.
pub(crate) fn at_least_one(setting: Setting, value: Option<usize>) -> Result<(), Error> {
    if value == Some(0) { Err(Error::invalid(setting, "must be at least 1")) } else { Ok(()) }
}

/// Checks each value, and that the sampler can do all that is asked of it at once.
pub(super) fn request(request: &Summary<'_>) -> Result<(), Error> {
    values(request)?;
    algorithm(request)?;
    combinations(request)
}

fn values(request: &Summary<'_>) -> Result<(), Error> {
    let Summary { settings, dimension, existing, .. } = *request;
    at_least_one(Setting::Count, settings.count)?;
    at_least_one(Setting::Limit, settings.limit)?;
    at_least_one(Setting::Threads, settings.threads)?;
    settings.options.check()?;
    if let Some((index, count)) = settings.shard.filter(|(index, count)| index >= count) {
        let rule = format!(
            "counts from 0, so its index must be below the number of parts, not {index} of {count}"
        );
        return Err(Error::invalid(Setting::Shard, rule));
    }
    let Some(index) = existing.iter().position(|x| !x.is_finite()).map(|at| at / dimension) else {
        return Ok(());
    };
    let point = &existing[index * dimension..][..dimension];
    let rule = format!("points must be finite, but the one at index {index} is {point:?}");
    Err(Error::invalid(Setting::Existing, rule))
}

fn algorithm(request: &Summary<'_>) -> Result<(), Error> {
    let Summary { settings, dimension, .. } = *request;
    let info = settings.algorithm.info();
    if !(info.min_dimension..=info.max_dimension).contains(&dimension) {
        let able: Vec<_> = (Algorithm::ALL.iter().map(|algorithm| algorithm.info()))
            .filter(|info| (info.min_dimension..=info.max_dimension).contains(&dimension))
            .map(|info| info.name)
            .collect();
        return Err(Error::unsupported(format!(
            "{} does not work in {dimension} dimensions",
            info.name
        ))
        .advise(match able.is_empty() {
            true => "no algorithm here does".to_owned(),
            false => format!("use the algorithm {}", able.join(" or ")),
        }));
    }
    if let Some(option) = settings.options.given().find(|option| !info.options.contains(option)) {
        return Err(Error::invalid(
            Setting::Option(option),
            format!("is not an option of {}", info.name),
        ));
    }
    let other = settings.algorithm != Algorithm::Field;
    let shape = request.shape.as_deref().unwrap_or_default();
    let lacks = [
        (request.periodic && !info.periodic, "a periodic domain"),
        (request.shape.is_some() && !info.shapes, &*format!("a {shape}")),
        (settings.order == Order::Arrival && !info.arrival_order, "arrival order"),
        (other && request.window, "a window on the endless field"),
        (other && request.varying, "a varying distance"),
        (other && !request.existing.is_empty(), "existing points"),
        (other && request.obstacles, "obstacles"),
        (other && settings.boundary, "the boundary first"),
        (other && settings.shard.is_some(), "a shard"),
    ];
    match lacks.iter().find(|(asked, _)| *asked) {
        Some((_, what)) => {
            Err(Error::unsupported(format!("{} cannot work with {what}", info.name))
                .advise("the default algorithm, field, can in up to 5 dimensions"))
        }
        None => Ok(()),
    }
}

fn combinations(request: &Summary<'_>) -> Result<(), Error> {
    let Summary { settings, dimension, window, .. } = *request;
    let (count, limit, lloyd) =
        (settings.count.is_some(), settings.limit.is_some(), settings.lloyd > 0);
    let (walled, alone) = ("use a walled or periodic box", "leave one of them out");
    let boundary = settings.boundary;
    let clashes = [
        (
            boundary && dimension != 2,
            "the boundary can come first in 2 dimensions only",
            "leave it out",
        ),
        (
            boundary && !request.outlined,
            "a window, mask or custom shape has no boundary to put first",
            "use a box, ball or polygon",
        ),
        (boundary && request.periodic, "a periodic box has no corners to put first", alone),
        (
            boundary && limit,
            "the boundary first cannot be combined with a limit",
            "ask for a count instead",
        ),
        (
            boundary && settings.shard.is_some(),
            "the boundary first cannot be combined with a shard",
            alone,
        ),
        (count && limit, "a count cannot be combined with a limit", alone),
        (
            window && count,
            "a window cannot have a count: its neighbours would get other distances",
            walled,
        ),
        (window && limit, "a window cannot have a limit: it would not join its neighbours", walled),
        (
            window && dimension > 3,
            "a window cannot have more than 3 dimensions: its halo would cost too much",
            walled,
        ),
        (lloyd && dimension != 2, "Lloyd relaxation works in 2 dimensions only", "leave it out"),
        (
            lloyd && limit && !settings.algorithm.info().arrival_order,
            "Lloyd relaxation cannot follow a limit with this algorithm, whose first points fill one patch",
            "ask for a count instead",
        ),
        (lloyd && window, "Lloyd relaxation cannot be combined with a window", walled),
        (
            lloyd && settings.shard.is_some(),
            "Lloyd relaxation cannot be combined with a shard",
            alone,
        ),
        (
            lloyd && request.varying,
            "Lloyd relaxation cannot be combined with a varying distance",
            alone,
        ),
    ];
    match clashes.into_iter().find(|&(asked, ..)| asked) {
        Some((_, what, instead)) => Err(Error::unsupported(what).advise(instead)),
        None => Ok(()),
    }
}
