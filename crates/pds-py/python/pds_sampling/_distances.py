"""How far apart points must be."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._domains import Domain, Lines, Mesh
from ._images import grey_image
from ._systems import Crs, Measure, System, measure
from ._tables import Function, evaluate
from ._values import Floats, Path, Rule, choice, floats, number, vector


class _Grid:
    """Values that cover the domain's box, or a box of their own."""

    def __init__(
        self, values: ArrayLike, size: ArrayLike | None, origin: ArrayLike | None, repeat: bool
    ) -> None:
        self.values = floats("values", values).copy()
        if size is None and (origin is not None or repeat):
            raise ValueError("origin and repeat need a size")
        self.size = None if size is None else vector("size", size)
        self.origin = None if origin is None else vector("origin", origin)
        self.repeat = bool(repeat)
        self._is_image = False

    def _placed(self, distance: _native.Distance) -> _native.Distance:
        if self.size is None:
            return distance
        origin = np.zeros_like(self.size) if self.origin is None else self.origin
        return distance.over(origin.tolist(), self.size.tolist(), self.repeat)


class Density(_Grid):
    """A distance that runs from ``min_distance`` where a value is 0 to ``max_distance`` at 1.

    ``values`` has an axis for each dimension, and is indexed ``[z][y][x]`` from the low corner. It
    covers the domain's box, or that of ``size`` at ``origin``, which ``repeat`` makes a tile.

    >>> from pds_sampling import Sampler
    >>> own = Sampler((40, 10), Density([[0.0, 1.0]], 1, 3)).sample().distances
    >>> float(own.min()), float(own.max())
    (1.0, 3.0)
    """

    def __init__(
        self,
        values: ArrayLike,
        min_distance: float,
        max_distance: float,
        *,
        size: ArrayLike | None = None,
        origin: ArrayLike | None = None,
        repeat: bool = False,
    ) -> None:
        super().__init__(values, size, origin, repeat)
        self.ends = (number("min_distance", min_distance), number("max_distance", max_distance))

    @classmethod
    def from_image(
        cls,
        image: ArrayLike | Path,
        min_distance: float,
        max_distance: float,
        *,
        size: ArrayLike | None = None,
        origin: ArrayLike | None = None,
        repeat: bool = False,
    ) -> Density:
        """From black to white in an image file, or an array of pixels with the top row first."""
        grey = grey_image(image)
        density = cls(grey, min_distance, max_distance, size=size, origin=origin, repeat=repeat)
        density._is_image = True
        return density

    def _build(self) -> _native.Distance:
        if self._is_image:
            grey: NDArray[np.float32] = self.values.astype(np.float32)
            return self._placed(_native.Distance.image(grey, self.ends))
        return self._placed(_native.Distance.grid(self.values, self.ends))


class Weights(_Grid):
    """Values that the number of points follows. Twice the weight gives twice the points, 0 none.

    ``values`` is an array as for `Density`, an array with a value for each vertex of a mesh or of
    lines, or an image file. The sampler's ``distance`` holds from ``max_weight`` up, which by
    default is the greatest value, and grows to at most ``max_distance``. A `Window` needs both, and
    values that reach 12 times ``max_distance`` beyond it; it then joins its neighbours.

    >>> from pds_sampling import sample
    >>> points = sample((40, 10), 1.0, weights=Weights([[4, 0]]))
    >>> bool(points[:, 0].max() <= 20)
    True
    """

    def __init__(
        self,
        values: ArrayLike | Path,
        *,
        max_weight: float | None = None,
        max_distance: float | str | None = None,
        size: ArrayLike | None = None,
        origin: ArrayLike | None = None,
        repeat: bool = False,
    ) -> None:
        is_image = isinstance(values, (str, os.PathLike)) or hasattr(values, "convert")
        given: Any = grey_image(values) if is_image else values
        super().__init__(given, size, origin, repeat)
        self._is_image = is_image
        self.max_weight = None if max_weight is None else number("max_weight", max_weight)
        self.max_distance = max_distance

    def _build(self, least: float | None, measure: Measure, is_grid: bool) -> _native.Distance:
        layout = "image" if self._is_image else "cells" if is_grid else "vertices"
        limits = (least, measure.length("max_distance", self.max_distance), self.max_weight)
        return self._placed(_native.Distance.weights(self.values, layout, limits))


WeightsLike: TypeAlias = Weights | ArrayLike | Path | None
DistanceLike: TypeAlias = float | str | ArrayLike | Function | Density | None


@dataclass(frozen=True)
class Distance:
    """A distance with every function already evaluated, so that it pickles."""

    value: float | Floats | Density | None
    rule: str
    #: Whether an array is a grid over a region, rather than a value for each vertex or point.
    is_grid: bool = False
    measure: Measure = field(default_factory=Measure)
    weights: Weights | None = None

    @property
    def on_ground(self) -> bool:
        return self.measure.on_ground

    def among(self, systems: list[tuple[str, System]], crs: Crs, has_count: bool) -> Distance:
        """The same as the inputs' systems measure it. The first input is the place."""
        if not isinstance(self.value, float):
            asked = "count" if has_count else None if self.value is None else "column"
            return replace(self, measure=measure(systems, crs, asked))
        text = repr(self.value) + ("m" if self.on_ground else "")
        found = measure(systems, crs, text)
        return replace(self, value=found.length("distance", text), measure=found)

    def build(self) -> _native.Distance:
        value = self.value
        if value is None or isinstance(value, float):
            if self.weights is not None:
                weighted = self.weights._build(value, self.measure, self.is_grid)
                return weighted.with_rule(self.rule)
            return _native.Distance.uniform(value, self.rule)
        if isinstance(value, Density):
            return value._build().with_rule(self.rule)
        if self.is_grid:
            return _native.Distance.grid(value, None).with_rule(self.rule)
        return _native.Distance.each(value).with_rule(self.rule)


def _plain(distance: Any, rule: Rule) -> Distance | None:
    """A distance that needs no places to be understood."""
    choice("rule", rule, ("smaller", "mean", "larger"))
    if distance is None or isinstance(distance, Density):
        return Distance(distance, rule)
    if isinstance(distance, str):
        value, on_ground = _native.parse_length(distance)
        return Distance(value, rule, measure=Measure(on_ground))
    if isinstance(distance, (int, float, np.number)):
        return Distance(number("distance", distance), rule)
    if isinstance(distance, np.ndarray) and distance.ndim == 0:
        return Distance(float(floats("distance", distance)), rule)
    return None


def at_points(distance: Any, rule: Rule, points: Floats) -> Distance:
    """The distance among given points, or on the mesh that has them for vertices."""
    if callable(distance):
        distance = evaluate(distance, points)
    return _plain(distance, rule) or Distance(vector("distance", distance).copy(), rule)


def in_domain(distance: Any, rule: Rule, domain: Domain) -> Distance:
    """The distance in a domain. A function must first be made a table."""
    if isinstance(domain, Mesh):
        named = domain.properties.get(distance) if isinstance(distance, str) else None
        return at_points(distance if named is None else named, rule, domain.vertices)
    plain = _plain(distance, rule)
    if plain is not None:
        return plain
    if isinstance(domain, Lines):
        return at_points(distance, rule, domain.vertices)
    return Distance(floats("distance", distance).copy(), rule, is_grid=True)


def weighted(distance: Any, weights: Any, rule: Rule, domain: Domain) -> Distance:
    """The distance in a domain under any weights. A function is left for its table."""
    given = in_domain(None if callable(distance) else distance, rule, domain)
    if weights is None:
        return given
    if callable(distance) or not (given.value is None or isinstance(given.value, float)):
        raise ValueError("with weights, distance must be one number: that at the greatest weight")
    if isinstance(domain, Mesh) and isinstance(weights, str) and weights in domain.properties:
        weights = domain.properties[weights]
    weights = weights if isinstance(weights, Weights) else Weights(weights)
    is_each = weights.values.ndim == 1 and isinstance(domain, (Mesh, Lines))
    return replace(given, weights=weights, is_grid=not is_each)
