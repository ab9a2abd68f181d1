"""Shapes to stay in, and things to keep clear of."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _geo, _native
from ._domains import Domain, Lines, Mesh, Sphere, as_domain
from ._systems import Measure, System, system_of, systems_of
from ._values import Floats, rows, vector


class Obstacles:
    """Points, lines and polygons to keep clear of, each with a distance of its own.

    ``shapes`` is an array of points, a geometry or a map. ``distance`` is one number, one for each
    point or feature, or the name of a property; the default is the property ``r``, or else 0.
    Under the rule ``"mean"``, a sample's disk overlaps no obstacle. With a ``clearance``, samples
    stay just that far from each obstacle's extent instead, whatever their own distance.

    >>> from pds_sampling import sample
    >>> trees = sample((20, 20), 1.0, obstacles=Obstacles([(10, 10)], 7.0))
    >>> bool(np.hypot(*(trees - 10).T).min() >= 4)
    True
    """

    def __init__(
        self,
        shapes: Any,
        distance: ArrayLike | str | None = None,
        *,
        clearance: float | str | None = None,
    ) -> None:
        self._clearance = clearance
        has_shapes = _geo.is_geo(shapes) and _geo.single_points(shapes) is None
        self._features = _geo.features(shapes) if has_shapes else []
        self._points = (
            np.empty((0, 0)) if self._features else _geo.points("obstacles", shapes, None).copy()
        )
        self._may_have_heights = _geo.is_geo(shapes) or hasattr(shapes, "columns")
        self._system = system_of(
            shapes, _geo.vertices(self._features) if self._features else self._points
        )
        columns = getattr(shapes, "columns", ())
        if distance is None:
            has_own = "r" in columns or any("r" in f.properties for f in self._features)
            distance = "r" if has_own else 0.0
        if isinstance(distance, str):
            given = (
                shapes[distance].to_numpy(np.float64, na_value=np.nan)
                if distance in columns
                else _geo.numbers(self._features, distance)
            )
            distance = np.where(np.isnan(given), 0.0, given)
        own, count = vector("distance", distance), len(self._features) + len(self._points)
        if len(own) not in (1, count):
            raise ValueError(f"there are {count} obstacles, but {len(own)} distances")
        self._distances: Floats = np.broadcast_to(own, count).copy()

    def _add_to(self, native: _native.Confines, dimension: int | None, measure: Measure) -> None:
        """Without a ``dimension`` the domain is a surface, beside which a map stands upright."""
        native.set_clearance(measure.length("clearance", self._clearance))
        if len(self._points) > 0:
            points = self._points[:, :dimension] if self._may_have_heights else self._points
            native.add_points(rows("obstacles", points, dimension), self._distances)
        for feature, distance in zip(self._features, self._distances, strict=False):
            for point in feature.points:
                native.add_points(
                    rows("obstacles", [point[:dimension]], dimension), np.full(1, distance)
                )
            native.add_shapes(feature.lines, feature.polygons, distance)


def _as_obstacles(given: Any) -> list[Obstacles]:
    """One group of obstacles, a list of groups, or what a group is made of."""
    if given is None or isinstance(given, Obstacles):
        return [] if given is None else [given]
    if isinstance(given, (list, tuple)) and any(isinstance(each, Obstacles) for each in given):
        return [group for each in given for group in _as_obstacles(each)]
    return [Obstacles(given)]


def _as_shapes(given: Any) -> list[Domain]:
    """One shape to stay in, or a list of domains. A list of geometries is one shape."""
    if isinstance(given, (list, tuple)) and any(isinstance(each, Domain) for each in given):
        return [as_domain(each) for each in given]
    return [] if given is None else [as_domain(given)]


class Confines:
    """The keywords ``within``, ``margin`` and ``obstacles`` of a call. It pickles."""

    def __init__(self, within: Any, margin: float | str, obstacles: Any) -> None:
        self.within, self.margin = _as_shapes(within), margin
        self.obstacles = _as_obstacles(obstacles)

    def systems(self, existing: Any) -> list[tuple[str, System]]:
        """Those of these inputs and of any existing points, each with its name."""
        named = [("within", shape._system()) for shape in self.within]
        named += [("obstacles", group._system) for group in self.obstacles]
        return named + systems_of("existing", existing)

    def build(self, dimension: int | None, measure: Measure) -> _native.Confines:
        """The extension's form, for obstacles of this dimension unless either 2 or 3 will do."""
        margin = measure.length("margin", self.margin) or 0.0
        native = _native.Confines([shape._place for shape in self.within], margin)
        for group in self.obstacles:
            group._add_to(native, dimension, measure)
        return native

    def at(self, domain: Domain, measure: Measure) -> _native.Confines:
        """The extension's form in a domain."""
        is_surface = isinstance(domain, (Mesh, Sphere, Lines)) and domain.dimension == 3
        return self.build(
            2 if measure.on_ground else None if is_surface else domain.dimension, measure
        )
