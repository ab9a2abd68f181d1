"""Keeping a well-spaced subset of given points."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _geo, _native
from ._distances import DistanceLike, at_points
from ._values import Progress, Rule, Seed, floats, seed_of, vector, whole_or_none


def thin(
    points: Any,
    distance: DistanceLike = None,
    *,
    seed: Seed = 0,
    count: int | None = None,
    limit: int | None = None,
    priority: ArrayLike | str | None = None,
    existing: Any = None,
    period: ArrayLike | None = None,
    rule: Rule = "mean",
    threads: int | None = None,
    progress: Progress = None,
) -> NDArray[np.intp]:
    """The ascending indices of a subset in which no two points are closer than ``distance``.

    Every dropped point is within that distance of a kept one, and the order of the rows leaves no
    trace.

    Args:
        points: An array with a row of 1 to 12 coordinates for each, or a map of single points.
        distance: One number, ``"5km"`` for longitude and latitude, an array with a value for each
            point, or a function that gives that array.
        count: Keep exactly this many.
        priority: A value for each point, or a property's name. Higher ones go first.
        period: The length after which each axis wraps. 0 stands for one that does not.

    The other arguments are as for `Sampler`.

    >>> thin([(0, 0), (0.1, 0), (5, 5)], 1.0, priority=[1, 2, 0]).tolist()
    [1, 2]
    """
    cloud, native, settings = prepare(points, distance, rule, existing, period)
    if isinstance(priority, str):
        priority = _geo.numbers(_geo.features(points) if _geo.is_geo(points) else [], priority)
    settings |= {
        "seed": seed_of(seed),
        "count": whole_or_none("count", count),
        "limit": whole_or_none("limit", limit),
        "priority": None if priority is None else vector("priority", priority),
        "threads": whole_or_none("threads", threads),
    }
    return _native.thin(cloud, native, settings, progress)


def prepare(
    points: Any, distance: DistanceLike, rule: Rule, existing: Any, period: ArrayLike | None
) -> tuple[NDArray[np.float64], _native.Distance, dict[str, Any]]:
    """What thinning and its check share."""
    if _geo.is_geo(points) and any(len(each.points) != 1 for each in _geo.features(points)):
        raise ValueError("each feature must be one point, since the result is indices of rows")
    cloud = _geo.points("points", points, None)
    given, dimension = at_points(distance, rule, cloud), cloud.shape[1]
    if given.on_ground and _geo.is_projected(points):
        raise ValueError("a distance with a unit needs degrees, but this map is projected")
    periods = np.empty(0) if period is None else floats("period", period)
    if period is not None and periods.shape not in ((), (dimension,)):
        raise ValueError(f"period must be one number or {dimension}, not {period!r}")
    each = [] if period is None else np.broadcast_to(periods, dimension).tolist()
    settings = {
        "on_ground": given.on_ground,
        "existing": None if existing is None else _geo.points("existing", existing, dimension),
        "periods": [length or None for length in each],
    }
    return cloud, given.build(), settings
