"""Things to keep clear of."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _geo, _native
from ._values import Floats, rows, vector


class Obstacles:
    """Points, lines and polygons to keep clear of, each with a distance of its own.

    ``shapes`` is an array of points, a geometry or a map. ``distance`` is one number, one for each
    point or feature, or the name of a property; the default is the property ``r``, or else 0.
    Under the rule ``"mean"``, a sample's disk overlaps no obstacle.

    >>> from pds_sampling import sample
    >>> trees = sample((20, 20), 1.0, obstacles=Obstacles([(10, 10)], 7.0))
    >>> bool(np.hypot(*(trees - 10).T).min() >= 4)
    True
    """

    def __init__(self, shapes: Any, distance: ArrayLike | str | None = None) -> None:
        self._features = _geo.features(shapes) if _geo.is_geo(shapes) else []
        self._points = np.empty((0, 0)) if self._features else rows("obstacles", shapes).copy()
        if distance is None:
            distance = "r" if any("r" in f.properties for f in self._features) else 0.0
        if isinstance(distance, str):
            given = _geo.numbers(self._features, distance)
            distance = np.where(np.isnan(given), 0.0, given)
        own, count = vector("distance", distance), len(self._features) + len(self._points)
        if len(own) not in (1, count):
            raise ValueError(f"there are {count} obstacles, but {len(own)} distances")
        self._distances: Floats = np.broadcast_to(own, count).copy()

    def _add_to(self, native: _native.Obstacles, dimension: int) -> None:
        if len(self._points) > 0:
            native.add_points(rows("obstacles", self._points, dimension), self._distances)
        for feature, distance in zip(self._features, self._distances, strict=False):
            points = rows("obstacles", [point[:dimension] for point in feature.points], dimension)
            native.add_points(points, np.full(len(points), distance))
            native.add_shapes(feature.lines, feature.polygons, distance)


def as_obstacles(given: Any) -> list[Obstacles]:
    """One group of obstacles, a list of groups, or what a group is made of."""
    if given is None or isinstance(given, Obstacles):
        return [] if given is None else [given]
    if isinstance(given, (list, tuple)) and any(isinstance(each, Obstacles) for each in given):
        return [group for each in given for group in as_obstacles(each)]
    return [Obstacles(given)]


def build(groups: list[Obstacles], dimension: int) -> _native.Obstacles | None:
    if not groups:
        return None
    native = _native.Obstacles()
    for group in groups:
        group._add_to(native, dimension)
    return native
