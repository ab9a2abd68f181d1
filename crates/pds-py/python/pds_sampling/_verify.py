"""Checking points, whoever made them."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _geo, _native, _thin
from ._confines import Confines
from ._distances import DistanceLike, WeightsLike, in_domain, weighted
from ._domains import Domain, DomainLike, as_domain, feature_counts, place_of
from ._functions import at_nearest, tables
from ._pack import Packing
from ._results import Samples, warn
from ._systems import Crs, systems_of
from ._tables import TooDetailedError
from ._values import Floats, Rule, indices, number, vector, whole_or_none


@dataclass(frozen=True)
class Verdict:
    """What a check found. It is true if it passed, and prints as a line for each promise."""

    #: Whether all that was asked was proved.
    passed: bool
    #: Whether no fault was found, but something was not proved either. That is not a pass.
    undecided: bool
    count: int
    inside: bool
    separated: bool | None
    #: None if holes were allowed, or the answer is undecided.
    maximal: bool | None
    #: The indices of the pair that is closest for what it requires, and their distance.
    worst_pair: tuple[int, int] | None
    closest: float | None
    #: The centre and radius of the largest hole.
    hole_center: list[float] | None
    largest_hole: float | None
    #: Everything that ``pds verify --json`` prints.
    details: dict[str, Any] = field(repr=False)
    text: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.text


def _verdict(findings: tuple[str, str, list[str]]) -> Verdict:
    encoded, text, notes = findings
    warn(notes)
    found = json.loads(encoded)
    pair, hole = found["worst_pair"], found["largest_hole"]
    return Verdict(
        *(
            found[name]
            for name in ("passed", "undecided", "count", "inside", "separated", "maximal")
        ),
        worst_pair=pair and (pair["numbers"][0] - 1, pair["numbers"][1] - 1),
        closest=pair and pair["distance"],
        hole_center=hole and hole["center"],
        # With no points the hole is endless, which JSON cannot say.
        largest_hole=hole and (np.inf if hole["radius"] is None else hole["radius"]),
        details=found,
        text=text.rstrip(),
    )  # type: ignore[misc]


def verify(
    points: Any,
    domain: DomainLike,
    distance: DistanceLike = None,
    *,
    existing: Any = None,
    obstacles: Any = None,
    within: Any = None,
    margin: float | str = 0.0,
    crs: Crs = None,
    window: bool = False,
    weights: WeightsLike = None,
    rule: Rule = "mean",
    distances: ArrayLike | None = None,
    boundary: bool | ArrayLike = False,
    count_from: str | ArrayLike | None = None,
    two_sided: bool = False,
    allow_holes: bool = False,
    tolerance: float | None = None,
    threads: int | None = None,
) -> Verdict:
    """Checks that points are in the domain, that none are too close, and that no room is left.

    Give it the domain, the distance and the keywords that made the points. The `Verdict` is true
    only if all of that was proved, and printing it says what was found.

    Args:
        points: An array, a map of points, `Samples`, or a `Packing`, which is checked for overlaps
            and walls. Its ``existing`` is then as for `pack`.
        distances: Each point's own distance, where ``distance`` is not known.
        boundary: True for `Samples` that were made with it, or an array that marks those points.
        allow_holes: Do not look for room for another point, as after a count or a limit.
        tolerance: The share by which a hole may exceed the distance. The default allows rounding.

    The other arguments are as for `Sampler`. A function for the distance is asked at each point,
    and holes are judged by a table of it that may be up to 10% larger.

    >>> verdict = verify([(1, 1), (1.5, 1)], (2, 2), 1.0)
    >>> verdict.passed, verdict.worst_pair, verdict.closest
    (False, (0, 1), 0.5)
    """
    where = as_domain(domain)
    function = distance if callable(distance) else None
    confines = Confines(within, margin, obstacles)
    systems = [("the domain", where._system()), *confines.systems(existing)]
    systems += systems_of("points", points)
    given = weighted(distance, weights, rule, where).among(systems, crs, count_from is not None)
    place = place_of(where, given.on_ground)
    known = points if isinstance(points, Samples) else Samples(np.empty((0, 0)))
    packed = isinstance(points, Packing)
    if distances is None:
        distances = (
            points.diameters
            if packed
            else known.distances
            if distance is None and weights is None
            else None
        )
    points = points.points if isinstance(points, (Samples, Packing)) else points
    if boundary is True:
        boundary = [] if known.boundary is None else known.boundary
    diameters = None
    if packed and existing is not None:
        existing, diameters = (
            (existing.points, existing.diameters) if isinstance(existing, Packing) else existing
        )
    if existing is not None:
        existing = _geo.points("existing", existing, place.dimension)
    settings: dict[str, Any] = {
        "existing": existing,
        "existing_distances": None if diameters is None else vector("existing", diameters),
        "true_distances": None,
        "own": None if distances is None else vector("distances", distances),
        "boundary": None if boundary is False else (vector("boundary", boundary) != 0).tolist(),
        "counts": None if count_from is None else feature_counts(where, count_from),
        "features": None if count_from is None else _listed("features", known.features),
        "faces": _listed("faces", known.faces),
        "two_sided": bool(two_sided),
        "packed": packed,
        "allow_holes": bool(allow_holes),
        "tolerance": None if tolerance is None else number("tolerance", tolerance),
        "threads": whole_or_none("threads", threads),
        "single": getattr(points, "dtype", None) == np.float32,
        "confines": confines.at(where, given.measure),
    }
    array = _geo.points("points", points, place.dimension)

    def judge(support: Domain, values: Floats | None = None, **changes: Any) -> Verdict:
        """The verdict in a domain, under the caller's distance or else under these values."""
        native = (given if values is None else in_domain(values, rule, support)).build()
        place = place_of(support, given.on_ground, bool(window))
        return _verdict(_native.verify(array, place, native, settings | changes))

    if function is None:
        return judge(where)
    if packed:
        raise ValueError("a packing has its diameters, so it takes no distance")
    settings["true_distances"] = at_nearest(function, where, array)
    if existing is not None:
        settings["existing_distances"] = at_nearest(function, where, existing)
    pairs = judge(where, allow_holes=True, boundary=None)
    if allow_holes and boundary is False:
        return pairs
    try:
        # The points are full if they are so under any table that the sampler might have used.
        for table in tables(function, where):
            table.pin(array if existing is None else np.concatenate([array, existing]), function)
            faces = settings["faces"] if table.domain is where else None
            verdict = judge(table.domain, table.values, faces=faces)
            if verdict.passed:
                break
    except TooDetailedError:
        if pairs.passed:
            raise
        return pairs
    return verdict


def _listed(name: str, values: ArrayLike | None) -> list[int] | None:
    return None if values is None else list(indices(name, values).tolist())


def verify_subset(
    kept: Any,
    points: Any,
    distance: DistanceLike,
    *,
    existing: Any = None,
    obstacles: Any = None,
    within: Any = None,
    margin: float | str = 0.0,
    crs: Crs = None,
    period: ArrayLike | None = None,
    rule: Rule = "mean",
    distances: ArrayLike | None = None,
    allow_holes: bool = False,
    threads: int | None = None,
) -> Verdict:
    """Checks the promises of `thin`, given the coordinates of the ``kept`` points and of all.

    If ``points`` repeats a place with several distances, ``distances`` gives each kept point's own,
    to tell which was kept. Without it the verdict may be undecided.

    >>> cloud = np.array([(0, 0), (0.1, 0), (5, 5)])
    >>> verify_subset(cloud[[0, 2]], cloud, 1.0).passed, verify_subset(cloud[:1], cloud, 1.0).passed
    (True, False)
    """
    confines = Confines(within, margin, obstacles)
    cloud, native, settings = _thin.prepare(points, distance, rule, existing, confines, period, crs)
    chosen = _geo.points("kept", kept, cloud.shape[1])
    settings["own"] = None if distances is None else vector("distances", distances)
    settings["threads"] = whole_or_none("threads", threads)
    return _verdict(_native.verify_subset(chosen, cloud, native, settings, bool(allow_holes)))
