"""Measuring anyone's points."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from . import _geo, _native
from ._distances import DistanceLike, in_domain
from ._domains import DomainLike, as_domain
from ._functions import at_nearest, tables
from ._results import Samples
from ._systems import measure, systems_of
from ._values import Floats, Rule, whole_or_none


class Analysis(Mapping[str, Any]):
    """Figures and curves, under the names of ``pds analyze --json``, as keys or attributes.

    A curve is a dictionary of two arrays. What does not apply is None. It prints as a line for
    each figure, and a notebook shows its sheet.
    """

    def __init__(self, measured: _native.Measured) -> None:
        self._measured = measured
        self._figures = {name: _arrays(each) for name, each in json.loads(measured.json()).items()}

    def __getitem__(self, name: str) -> Any:
        return self._figures[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._figures:
            raise AttributeError(f"an analysis has no figure {name!r}")
        return self._figures[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def __repr__(self) -> str:
        return self._measured.text().rstrip()

    def to_png(self, title: str = "Analysis") -> bytes:
        """One page that shows the first set and the curves."""
        return self._measured.png(title)

    def to_svg(self, title: str = "Analysis") -> str:
        """The same page as SVG."""
        return self._measured.svg(title)

    def _repr_png_(self) -> bytes:
        return self.to_png()


def _arrays(figure: Any) -> Any:
    if isinstance(figure, dict) and all(isinstance(each, list) for each in figure.values()):
        return {name: np.array(each, dtype=np.float64) for name, each in figure.items()}
    return figure


def analyze(
    points: Any,
    domain: DomainLike,
    distance: DistanceLike = None,
    *,
    existing: Any = None,
    rule: Rule = "mean",
    threads: int | None = None,
) -> Analysis:
    """Measures distances, holes, cover, spectrum and pair correlation in a region.

    ``points`` is one set, or a list of arrays or `Samples`, whose means are taken. Without a
    ``distance``, the covered fraction takes the closest pair for it. ``threads`` is the most
    threads to use.

    >>> from pds_sampling import sample
    >>> analysis = analyze(sample((20, 20), 1.0), (20, 20), 1.0)
    >>> analysis.closest_pair >= 1 >= analysis.largest_hole
    True
    """
    where, function = as_domain(domain), distance if callable(distance) else None
    if function is not None:
        # The points get the function's own values, so only existing ones need a table.
        distance = None if existing is None else next(tables(function, where)).values
    others = systems_of("points", points) + systems_of("existing", existing)
    measure([("the domain", where._system()), *others], None, None)
    given, dimension = in_domain(distance, rule, where), where.dimension
    if given.on_ground:
        raise ValueError("an analysis needs a flat region, not a distance on the ground")

    def with_distances(each: Any) -> tuple[Floats, Floats | None]:
        array = _geo.points("points", each, dimension)
        if isinstance(each, Samples) and each.distances is not None:
            return array, each.distances
        return array, None if function is None else at_nearest(function, where, array)

    is_many = isinstance(points, (list, tuple)) and len(points) > 0 and np.ndim(points[0]) == 2
    sets = [with_distances(each) for each in (points if is_many else [points])]
    earlier = _geo.points("existing", [] if existing is None else existing, dimension)
    most = whole_or_none("threads", threads)
    return Analysis(_native.analyze(sets, where._place, given.build(), earlier, most))
