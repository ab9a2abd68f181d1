"""Making points."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _functions, _geo, _native
from ._confines import Confines
from ._distances import DistanceLike, WeightsLike, in_domain, weighted
from ._domains import DomainLike, as_domain, feature_counts, place_of
from ._results import Report, Samples, samples_of, warn
from ._systems import Crs, measure
from ._tables import Function, Table, evaluate
from ._values import (
    Order,
    Precision,
    Progress,
    Rule,
    Seed,
    choice,
    is_single,
    number,
    order_of,
    seed_of,
    whole,
    whole_or_none,
)
from ._verify import verify


class Sampler:
    """A request for points. `Sampler.sample` makes them, with their normals, ids and a report.

    The request is checked when it is made. It gives the same points each time, and it pickles.

    Args:
        domain: Where the points may be: a tuple for a box's size, a domain such as `Ball` or
            `Mesh`, a Shapely geometry, a GeoDataFrame, GeoJSON, a trimesh mesh or a mesh's path.
        distance: The least distance between two points, which is a diameter. On a map it may have
            a unit, as in ``"100m"``. To vary it, give a function from an array of points to their
            distances, a `Density`, or an array. In a region the array is a grid over the domain's
            box, indexed ``[z][y][x]`` from the low corner. On a mesh or lines it has a value for
            each vertex.
        seed: An integer, a NumPy generator to draw one from, or None for a fresh one.
        count: Make exactly this many points. The distance is found, or scaled if it varies.
        count_from: A count for each feature of a map: the name of a property, or a list.
        partial: If a feature has no room for its count, return what fits instead of raising.
        limit: Stop after this many points. The time depends on the limit, not on the domain.
        existing: Points that are there already. New ones keep their distance from them.
        obstacles: What to keep clear of: `Obstacles`, a list of them, or a geometry.
        within: Polygons or a `Mask` that the points must also lie in, or a list of such domains.
        margin: Keep the points this far inside the edges of the domain and of ``within``.
        crs: The EPSG code of inputs that state no coordinate system. ``"none"`` takes all inputs
            as plain x and y.
        window: Cut the domain out of an endless set, so that points do not crowd along its edge.
        weights: Values that the number of points follows: `Weights`, an array, an image file, or
            the name of a mesh's property.
        rule: The distance between two points whose own distances differ: the ``"smaller"``, the
            ``"mean"`` or the ``"larger"``.
        boundary: Put points on the corners and the outline first, and then fill the inside.
        two_sided: Fill both sides of a mesh's thin walls.
        order: ``"tile"`` goes patch by patch, and ``"arrival"`` is random. With ``"farthest"``,
            the first n points are spread evenly for every n.
        precision: ``"f32"`` gives float32 points that still keep their distance.
        lloyd: Rounds of Lloyd's relaxation, which evens out points in the plane.
        shard: ``(index, parts)``, to make only one part. The parts together are exactly the whole.
        threads: The most threads to use. It never changes the points.
        device: ``"gpu"`` gives the same points, in a package built with the feature ``gpu``.
        ids: Give each point a 64-bit id, which is the same in every window.
        algorithm: The name of one of the `algorithms`.
        **options: That algorithm's own options.

    >>> samples = Sampler((10, 10), count=50, seed=3).sample()
    >>> len(samples), samples.report.min_distance > 1
    (50, True)
    """

    def __init__(
        self,
        domain: DomainLike,
        distance: DistanceLike = None,
        *,
        seed: Seed = 0,
        count: int | None = None,
        count_from: str | ArrayLike | None = None,
        partial: bool = False,
        limit: int | None = None,
        existing: Any = None,
        obstacles: Any = None,
        within: Any = None,
        margin: float | str = 0.0,
        crs: Crs = None,
        window: bool = False,
        weights: WeightsLike = None,
        rule: Rule = "mean",
        boundary: bool = False,
        two_sided: bool = False,
        order: Order = "tile",
        precision: Precision = "f64",
        lloyd: int = 0,
        shard: tuple[int, int] | None = None,
        threads: int | None = None,
        device: Literal["cpu", "gpu"] = "cpu",
        ids: bool = True,
        algorithm: str = "field",
        **options: float,
    ) -> None:
        self.domain = as_domain(domain)
        self.seed = seed_of(seed)
        self._confines, self._window = Confines(within, margin, obstacles), bool(window)
        systems = [("the domain", self.domain._system()), *self._confines.systems(existing)]
        has_count = count is not None or count_from is not None
        self._distance = weighted(distance, weights, rule, self.domain).among(
            systems, crs, has_count
        )
        if callable(distance) and measure(systems, crs, "column").on_ground:
            raise ValueError(
                'a function cannot give distances on the ground; give crs="none" for degrees'
            )
        is_given = crs is not None and str(crs).lower() != "none"
        self._crs = (
            crs
            if is_given
            else 4326
            if self._distance.on_ground and systems[0][1].crs is None
            else systems[0][1].crs
        )
        if existing is not None:
            existing = _geo.points("existing", existing, self.domain.dimension).copy()
        self._settings: dict[str, Any] = {
            "seed": self.seed,
            "count": whole_or_none("count", count),
            "counts": None if count_from is None else feature_counts(self.domain, count_from),
            "partial": bool(partial),
            "limit": whole_or_none("limit", limit),
            "existing": existing,
            "boundary": bool(boundary),
            "two_sided": bool(two_sided),
            "order": order_of(order),
            "precision": precision,
            "single": is_single(precision),
            "lloyd": whole("lloyd", lloyd, 2**32),
            "shard": None if shard is None else _shard(shard),
            "threads": whole_or_none("threads", threads),
            "device": choice("device", device, ("cpu", "gpu")),
            "ids": bool(ids),
            "algorithm": algorithm,
            "options": {name: _option(name, value) for name, value in options.items()},
        }
        if callable(distance):
            self._honour(distance, rule)
        if self._trial is None:
            self._job = self._plan(self._settings, self._has_attributes)

    #: Whether faces, normals and the like are worked out.
    _has_attributes = True
    #: The table of a distance function, if it has cut the domain into pieces.
    _table: Table | None = None
    #: A distance function that the points are yet to be checked against. It is not pickled.
    _untried: Function | None = None
    #: The last trial of a distance function with its notes, if that is the answer. It serves once.
    _trial: tuple[Samples, list[str]] | None = None

    def _honour(self, function: Function, rule: Rule) -> None:
        """Finds the table for a function. Trials are of the whole set, before any relaxation."""
        settings: dict[str, Any] = {**self._settings, "shard": None, "lloyd": 0}
        count, existing = settings["count"], settings["existing"]

        def plan(table: Table) -> tuple[float, Callable[[], Samples]]:
            self._table, self._distance = table, in_domain(table.values, rule, table.domain)
            job = self._job = self._plan(settings, True)

            def make() -> Samples:
                self._trial = _collected(job, None, False)
                return self._trial[0]

            return job.expected, make

        def is_separated(samples: Samples, scale: float) -> bool:
            others: dict[str, Any] = {
                "existing": existing,
                "obstacles": self._confines.obstacles or None,
                "rule": rule,
            }
            others |= {"two_sided": settings["two_sided"], "crs": "none", "allow_holes": True}
            return bool(
                verify(samples, self.domain, lambda p: scale * evaluate(function, p), **others)
            )

        table, tried = _functions.honour(function, self.domain, count, existing, plan, is_separated)
        if not tried or self._settings["shard"] is not None or self._settings["lloyd"]:
            self._trial = None
        self._table = None if table.domain is self.domain else table
        self._untried = None if tried or self._settings["lloyd"] else function

    def _plan(self, settings: dict[str, Any], attributes: bool) -> _native.Job:
        domain = self.domain if self._table is None else self._table.domain
        place = place_of(domain, self._distance.on_ground, self._window)
        confines = {"confines": self._confines.at(domain, self._distance.measure)}
        return _native.Job(place, self._distance.build(), attributes, settings | confines)

    def _finish(self, samples: Samples) -> Samples:
        """Samples as the caller gets them."""
        if self._untried is not None:
            _functions.check(self._untried, self.domain, samples)
        samples = samples if self._table is None else self._table.restore(samples)
        records = getattr(self.domain, "_features", [])
        if self._crs is None and not records:
            return samples
        return replace(samples, crs=self._crs, _records=records, _sampler=self)

    def __getstate__(self) -> dict[str, Any]:
        passing = ("_job", "_untried", "_trial")
        return {name: each for name, each in vars(self).items() if name not in passing}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._job = self._plan(self._settings, self._has_attributes)

    def __repr__(self) -> str:
        return f"<Sampler of about {self.estimate():.0f} points in {self.domain!r}>"

    def estimate(self) -> float:
        """About how many points there will be."""
        return self._job.expected

    def shard(self, index: int, parts: int) -> Sampler:
        """The same request for only part ``index`` of ``parts``, counting from 0."""
        part = object.__new__(type(self))
        settings = {**self._settings, "shard": _shard((index, parts))}
        part.__setstate__({**vars(self), "_settings": settings, "_trial": None})
        return part

    def sample(self, progress: Progress = None) -> Samples:
        """Makes all the points. ``progress`` is called now and then with the share that is done."""
        trial, self._trial, single = self._trial, None, self._settings["single"]
        if trial is None or single or progress is not None:
            trial = _collected(self._job, progress, single)
        samples, notes = trial
        warn(notes)
        return self._finish(samples)

    def stream(self, progress: Progress = None) -> Stream:
        """Makes the points in batches. A region in tile order then needs little memory.

        >>> stream = Sampler((300, 300), 1.0).stream()
        >>> sum(len(batch) for batch in stream) == stream.report.count
        True
        """
        return Stream(self, progress)


class _PointSampler(Sampler):
    _has_attributes = False


class Stream(Iterator[Samples]):
    """The batches of `Sampler.stream`.

    The work starts when the first batch is asked for, and stops when the stream is closed or
    dropped. Once started, it cannot go on in a forked process.
    """

    def __init__(self, sampler: Sampler, progress: Progress) -> None:
        #: What holds for all the points, once the last has been taken.
        self.report: Report | None = None
        self._batches: _native.Batches | None = sampler._job.stream()
        self._sampler, self._progress = sampler, progress

    def __next__(self) -> Samples:
        if self._batches is None:
            raise StopIteration
        rows = self._batches.take(self._progress)
        if rows is not None:
            job, single = self._sampler._job, self._sampler._settings["single"]
            return self._sampler._finish(samples_of(rows, job.columns, single, None))
        ending = self._batches.ending()
        self.close()
        if ending is not None:
            self.report = Report(*ending[0])
            warn(ending[1])
        raise StopIteration

    def close(self) -> None:
        """Stops the work."""
        self._batches = None


def _collected(job: _native.Job, progress: Progress, single: bool) -> tuple[Samples, list[str]]:
    rows, report, notes = job.collect(progress)
    return samples_of(rows, job.columns, single, Report(*report)), notes


def _shard(shard: Any) -> tuple[int, int]:
    if not isinstance(shard, (tuple, list)) or len(shard) != 2:
        raise TypeError(f"shard must be a pair (index, parts), not {shard!r}")
    return whole("shard", shard[0]), whole("shard", shard[1])


def _option(name: str, value: object) -> float:
    if not any(name in info["options"] for info in algorithms().values()):
        raise TypeError(f"got an unexpected keyword argument {name!r}")
    given = float(value) if isinstance(value, bool) else number(name, value)
    return int(given) if given.is_integer() else given


def sample(
    domain: DomainLike,
    distance: DistanceLike = None,
    *,
    seed: Seed = 0,
    count: int | None = None,
    limit: int | None = None,
    existing: Any = None,
    threads: int | None = None,
    progress: Progress = None,
    **settings: Any,
) -> NDArray[np.floating[Any]]:
    """Fills a domain with random points, no two closer than ``distance``, until no room is left.

    Args:
        domain: Where the points may be: a tuple for a box's size, a domain such as `Ball` or
            `Mesh`, a Shapely geometry, a GeoDataFrame, GeoJSON, a trimesh mesh or a mesh's path.
        distance: The least distance between two points, which is a diameter. It may also be a text
            such as ``"100m"`` on a map, or a function from an array of points to their distances.
        seed: The same seed gives the same points. None takes a fresh one.
        count: Make exactly this many points, in place of giving a distance.
        limit: Stop after this many points.
        existing: Points that are there already. New ones keep their distance from them.
        threads: The most threads to use. It never changes the points.
        progress: A function that is called now and then with the share that is done.
        **settings: Any other keyword of `Sampler`, such as ``obstacles`` or ``weights``.

    Returns:
        An array with a row for each point. Use `Sampler` to get normals, ids or a report too.

    >>> sample((4, 3, 2), count=100, seed=1).shape
    (100, 3)
    """
    settings["ids"] = False
    sampler = _PointSampler(
        domain,
        distance,
        seed=seed,
        count=count,
        limit=limit,
        existing=existing,
        threads=threads,
        **settings,
    )
    return sampler.sample(progress).points


def algorithms() -> dict[str, dict[str, Any]]:
    """The algorithms that can fill a region, by name, each with its source, promises and options.

    >>> algorithms()["bridson"]["maximal"]
    False
    """
    return _native.algorithms()
