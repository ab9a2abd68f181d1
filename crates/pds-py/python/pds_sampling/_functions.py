"""Holding a sampler to a distance function, through the tables that stand in for it."""

from collections.abc import Callable, Iterator

import numpy as np

from . import _grids, _pieces
from ._domains import Domain, Lines, Mesh, Sphere
from ._results import Samples
from ._tables import ROUNDING, SLACK, Flags, Function, Table, TooDetailedError, evaluate
from ._values import Floats

# Up to this many points are made on trial. A larger job is checked as its points arrive.
_MOST_ON_TRIAL = 2**20
# Mending a point at a jump moves the points around it, and one of those may need mending in turn.
_MOST_ROUNDS = 40


def tables(function: Function, domain: Domain, count: int | None = None) -> Iterator[Table]:
    """The tables that may do for a function, the plainest first. The last one covers it."""
    if isinstance(domain, Sphere):
        raise ValueError("the distance cannot vary on a sphere; use a mesh of it")
    if isinstance(domain, (Mesh, Lines)):
        return _pieces.pieces(function, domain, count)
    return _grids.grids(function, domain, count)


def honour(
    function: Function,
    domain: Domain,
    count: int | None,
    existing: Floats | None,
    plan: Callable[[Table], tuple[float, Callable[[], Samples]]],
    is_separated: Callable[[Samples, float], bool],
) -> tuple[Table, bool]:
    """A table that gives the function's distances, and whether its points were tried.

    Args:
        plan: About how many points a table gives, and a way to make them.
        is_separated: Whether samples keep the function's distances, times a factor.
    """
    for table in tables(function, domain, count):
        if existing is not None:
            table.pin(existing, function)
        for _ in range(_MOST_ROUNDS):
            expected, make = plan(table)
            if expected > _MOST_ON_TRIAL and count is None and not table.has_jumps:
                if table.covers:
                    return table, False
                break
            samples = make()
            assert samples.report is not None
            scale = 1.0 if count is None else samples.report.min_distance / table.values.min()
            due = evaluate(function, samples.points.astype(np.float64))
            short, long = _faults(samples, due * scale)
            # A distance that is a little short does no harm unless a neighbour is that close.
            if not long.any() and (not short.any() or is_separated(table.restore(samples), scale)):
                return table, True
            wrong = short | long
            place = samples.points[np.argmax(wrong)]
            if not (table.covers and table.mend(samples, wrong, due[wrong])):
                break
    raise _refusal(place, domain)


def at_nearest(function: Function, domain: Domain, points: Floats) -> Floats:
    """The function at the nearest place in the domain's box, since it need not hold beyond."""
    low, high = domain.bounds
    is_beyond = getattr(domain, "periodic", False) & ((points < low) | (points > high))
    wrapped = low + np.mod(points - low, high - low, out=np.zeros_like(points), where=is_beyond)
    return evaluate(function, np.where(is_beyond, wrapped, np.clip(points, low, high)))


def check(function: Function, domain: Domain, samples: Samples) -> None:
    """Refuses samples that were not tried, unless each has the function's distance."""
    wrong = np.logical_or(*_faults(samples, evaluate(function, samples.points.astype(np.float64))))
    if wrong.any():
        raise _refusal(samples.points[np.argmax(wrong)], domain)


def _faults(samples: Samples, due: Floats) -> tuple[Flags, Flags]:
    """The samples whose distances are too short, and those whose distances are too long."""
    assert samples.distances is not None
    return samples.distances < due * ROUNDING, samples.distances > due * SLACK


def _refusal(place: Floats, domain: Domain) -> TooDetailedError:
    instead = _pieces.INSTEAD if isinstance(domain, (Mesh, Lines)) else _grids.INSTEAD
    return TooDetailedError(place, instead)
