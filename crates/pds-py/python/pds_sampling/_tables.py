"""What the tables that stand in for a distance function share.

The samplers cannot call Python, so they get a table: a grid of cells in a region, or values at the
corners of a surface's pieces. A table should lie between the function and `SLACK` times it. No
table can follow a jump, so there its cells are made far narrower than the distance instead.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._domains import Domain
from ._results import Samples
from ._values import Floats, floats

Function: TypeAlias = Callable[[Floats], ArrayLike]
Flags: TypeAlias = NDArray[np.bool_]

#: A point's distance may be this many times the function's value.
SLACK = 1.1
#: A distance that is this share of the function's value differs from it only by rounding.
ROUNDING = 1 - 1e-12
#: The function is also asked at so many scattered places, to find what lies between the corners.
PROBES = 2**17
#: The function gets at most so many points at once.
BLOCK = 2**20


class TooDetailedError(ValueError):
    """No table of a bearable size follows the function."""

    def __init__(self, place: Floats, instead: str) -> None:
        near = ", ".join(f"{x:.6g}" for x in place)
        super().__init__(
            f"the distance function changes too quickly near ({near}) to be followed within "
            f"{SLACK - 1:.0%}; give a function that changes more gently there, or {instead}"
        )

    def __reduce__(self) -> tuple[type[ValueError], tuple[str]]:
        return ValueError, (str(self),)


@dataclass
class Table:
    """The values that stand in for a function."""

    #: The domain that they belong to. A surface may have been cut into smaller pieces.
    domain: Domain
    values: Floats
    #: Whether they were at least the function's wherever it was asked.
    covers: bool
    #: Whether some cells or pieces lie across a jump, where a point may get the wrong side's value.
    has_jumps: bool

    def mend(self, samples: Samples, wrong: Flags, due: Floats) -> bool:
        """Gives the ``wrong`` samples their ``due`` distances, if that spoils no other point's."""
        return False

    def pin(self, points: Floats, function: Function) -> None:
        """Gives given points that lie at a jump the function's values, where that can be done."""

    def restore(self, samples: Samples) -> Samples:
        """The samples in terms of the caller's domain."""
        return samples


def evaluate(function: Function, points: Floats) -> Floats:
    """The function's value at each point, checked."""
    if len(points) == 0:
        return np.empty(0)
    values = floats("the distance function's result", function(points.astype(np.float64)))
    if values.shape not in ((), (len(points),), (len(points), 1)):
        raise ValueError(
            f"the distance function must give one value for each of {len(points)} points, "
            f"not an array of shape {values.shape}"
        )
    values = np.broadcast_to(values.reshape(-1), len(points)).copy()
    bad = np.flatnonzero(~(np.isfinite(values) & (values > 0)))
    if len(bad) > 0:
        place, value = points[bad[0]].tolist(), values[bad[0]]
        raise ValueError(f"the distance must be positive and finite, but is {value} at {place}")
    return values


def scattered(count: int, dimension: int) -> Floats:
    """Evenly spread points in the unit cube that line up with no grid."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37][:dimension])
    turns = np.outer(np.arange(1, count + 1), steps)
    return np.asarray(turns - np.floor(turns))


def scale_for(count: int | None, measure: float, distances: Floats, dimension: int) -> float:
    """A low guess at the factor by which a count scales a function with these typical values."""
    if not count:
        return 1.0
    least = distances.min()
    crowding = np.mean((least / distances) ** dimension)
    return float((measure * crowding / count) ** (1 / dimension) / least / 2)
