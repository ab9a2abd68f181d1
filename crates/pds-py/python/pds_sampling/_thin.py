"""Keeping a well-spaced subset of given points."""

from __future__ import annotations

from datetime import datetime, timezone
from typing import TYPE_CHECKING, Any, Literal, TypedDict, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _geo, _native
from ._confines import Confines
from ._distances import DistanceLike, at_points
from ._systems import Crs, system_of
from ._values import (
    Floats,
    Order,
    Progress,
    Rule,
    Seed,
    floats,
    order_of,
    seed_of,
    vector,
    whole_or_none,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Options(TypedDict, total=False):
    seed: Seed
    count: int | None
    limit: int | None
    order: Order
    priority: ArrayLike | str | None
    by: ArrayLike | str | None
    partial: bool
    existing: Any
    obstacles: Any
    within: Any
    margin: float | str
    crs: Crs
    period: ArrayLike | None
    rule: Rule
    threads: int | None
    progress: Progress


@overload
def thin(
    points: Any,
    distance: DistanceLike = None,
    *,
    return_gaps: Literal[False] = False,
    **options: Unpack[_Options],
) -> NDArray[np.intp]: ...
@overload
def thin(
    points: Any,
    distance: DistanceLike = None,
    *,
    return_gaps: Literal[True],
    **options: Unpack[_Options],
) -> tuple[NDArray[np.intp], Floats]: ...
def thin(
    points: Any,
    distance: DistanceLike = None,
    *,
    seed: Seed = 0,
    count: int | None = None,
    limit: int | None = None,
    order: Order = "tile",
    priority: ArrayLike | str | None = None,
    by: ArrayLike | str | None = None,
    partial: bool = False,
    return_gaps: bool = False,
    existing: Any = None,
    obstacles: Any = None,
    within: Any = None,
    margin: float | str = 0.0,
    crs: Crs = None,
    period: ArrayLike | None = None,
    rule: Rule = "mean",
    threads: int | None = None,
    progress: Progress = None,
) -> NDArray[np.intp] | tuple[NDArray[np.intp], Floats]:
    """The indices of a subset in which no two points are closer than ``distance``.

    Every dropped point is within that distance of a kept one. Shuffling the rows does not change
    which points are kept.

    Args:
        points: An array with a row of 1 to 12 coordinates for each, or a map of single points. An
            array of shape (B, N, d) is a batch of clouds, which are thinned separately on all
            cores. It gives indices of shape (B, count).
        distance: One number, ``"5km"`` for longitude and latitude, an array with a value for each
            point, or a function that gives that array.
        count: Keep exactly this many.
        order: By default the indices ascend. In ``"farthest"`` order each point is the farthest
            from all before it, which with a count is farthest-point sampling. With neither a count
            nor a distance, that orders all the points.
        priority: A number or a date for each point, or a property's name. Higher ones go first,
            or with ``"-name"`` lower ones.
        by: A label for each point, or a property's name. The points of each label are thinned
            separately, and a count holds for each.
        partial: If there are fewer points than the count, keep them instead of raising.
        return_gaps: In farthest order, also give each point's distance to the nearest before it.
        period: The length after which each axis wraps. 0 stands for one that does not.

    The other arguments are as for `Sampler`.

    >>> thin([(0, 0), (0.1, 0), (5, 5)], 1.0, priority=[1, 2, 0]).tolist()
    [1, 2]
    >>> thin([0, 1, 5, 9], count=3, order="farthest", priority=[1, 0, 0, 0]).tolist()
    [0, 3, 2]
    """
    if return_gaps and order != "farthest":
        raise ValueError("return_gaps needs order='farthest'")
    shape: tuple[int, ...] = np.shape(points) if hasattr(points, "shape") else ()
    ranks = None if priority is None else _ranks(points, priority)
    groups = None if by is None else _groups(_column(points, by))
    if len(shape) == 3:
        orders_all = order == "farthest" and distance is None
        if by is not None or partial or (count is None and not orders_all):
            raise ValueError("a batch needs a count, and no by or partial, to have equal rows")
        points, groups = (
            np.reshape(points, (-1, shape[2])),
            np.arange(shape[0], dtype=np.uintp).repeat(shape[1]),
        )
        ranks, distance = (_each_of(shape[:2], each) for each in (ranks, distance))
    confines = Confines(within, margin, obstacles)
    cloud, native, settings = prepare(points, distance, rule, existing, confines, period, crs)
    settings |= {
        "seed": seed_of(seed),
        "count": whole_or_none("count", count),
        "limit": whole_or_none("limit", limit),
        "order": order_of(order),
        "priority": None if ranks is None else vector("priority", ranks),
        "groups": groups,
        "partial": bool(partial),
        "threads": whole_or_none("threads", threads),
    }
    rows, gaps = _native.thin(cloud, native, settings, progress)
    if len(shape) == 3:
        table = (shape[0], len(rows) // max(shape[0], 1))
        rows, gaps = rows.reshape(table) % shape[1], gaps.reshape(table) if return_gaps else gaps
    return (rows, gaps) if return_gaps else rows


def _each_of(batch: tuple[int, ...], values: Any) -> Any:
    """An array of the batch's shape, or of one cloud's, as one list. Anything else stays."""
    return np.broadcast_to(values, batch).reshape(-1) if np.ndim(values) > 0 else values


def _column(points: Any, values: Any) -> NDArray[Any]:
    """The values as an array, or those of the map's property that they name."""
    if not isinstance(values, str):
        array: NDArray[Any] = np.asanyarray(values)
        return array
    if hasattr(points, "columns") and values in points.columns:
        return np.asarray(points[values])
    records = _geo.features(points) if _geo.is_geo(points) else []
    if not any(values in record.properties for record in records):
        raise ValueError(f"no feature has the property {values!r}")
    return np.array([record.properties.get(values) for record in records], dtype=object)


def _is_missing(value: Any) -> bool:
    """Whether this is None, NaN, NaT or the NA of pandas, which equals nothing and has no truth."""
    is_itself = value == value
    return value is None or not (isinstance(is_itself, (bool, np.bool_)) and is_itself)


def _groups(labels: NDArray[Any]) -> NDArray[np.uintp]:
    """A number for each label, in the order in which they first appear. Missing ones share one."""
    if labels.ndim != 1:
        raise ValueError(f"by must be a list of labels, not an array of shape {labels.shape}")
    if labels.dtype == object:
        seen: dict[Any, int] = {}
        return np.array(
            [seen.setdefault(None if _is_missing(it) else it, len(seen)) for it in labels], np.uintp
        )
    _, firsts, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return firsts[inverse].astype(np.uintp)


def _ranks(points: Any, priority: Any) -> Floats:
    """Doubles in the order of the priorities, which may have more digits, and NaN for none."""
    if isinstance(priority, str) and priority.startswith("-"):
        return -_ranks(points, priority[1:])
    values = _column(points, priority)
    if values.dtype.kind in "bf" or np.ma.is_masked(values):
        return floats("priority", values)
    if values.dtype.kind in "iu" and np.all(abs(values.astype(np.float64)) < 2**53):
        return floats("priority", values)
    if values.dtype.kind in "OU":
        values = np.vectorize(_ordinal, otypes=[object])(values)
    is_known = values == values
    ranks = np.full(values.shape, np.nan)
    try:
        ranks[is_known] = np.unique(values[is_known], return_inverse=True)[1]
    except TypeError as error:
        raise TypeError(f"priority must be all numbers or all dates: {error}") from error
    return ranks


def _ordinal(value: Any) -> Any:
    """A number or a date that can be compared. Text is an ISO 8601 date, by default in UTC."""
    if _is_missing(value) or value == "":
        return np.nan
    if not isinstance(value, str):
        return value
    try:
        date = datetime.fromisoformat(value.replace("Z", "+00:00"))
    except ValueError:
        raise ValueError(f"priority must be numbers or dates, not {value!r}") from None
    return date if date.tzinfo else date.replace(tzinfo=timezone.utc)


def prepare(
    points: Any,
    distance: DistanceLike,
    rule: Rule,
    existing: Any,
    confines: Confines,
    period: ArrayLike | None,
    crs: Crs,
) -> tuple[NDArray[np.float64], _native.Distance, dict[str, Any]]:
    """What thinning and its check share."""
    single = _geo.single_points(points)
    records = _geo.features(points) if single is None and _geo.is_geo(points) else []
    if any(len(each.points) != 1 for each in records):
        raise ValueError("each feature must be one point, since the result is indices of rows")
    cloud = _geo.points("points", points, None) if single is None else single
    given, dimension = at_points(distance, rule, cloud), cloud.shape[1]
    others = confines.systems(existing)
    # A plain array need not be measured unless it is compared with another input.
    has_system = crs is not None or others or hasattr(points, "iloc") or _geo.is_geo(points)
    own = system_of(points, cloud if has_system else cloud[:0])
    given = given.among([("points", own), *others], crs, given.value is None)
    periods = np.empty(0) if period is None else floats("period", period)
    if period is not None and periods.shape not in ((), (dimension,)):
        raise ValueError(f"period must be one number or {dimension}, not {period!r}")
    each = [] if period is None else np.broadcast_to(periods, dimension).tolist()
    settings = {
        "on_ground": given.on_ground,
        "existing": None if existing is None else _geo.points("existing", existing, dimension),
        "confines": confines.build(2 if given.on_ground else dimension, given.measure),
        "periods": [length or None for length in each],
    }
    return cloud, given.build(), settings
