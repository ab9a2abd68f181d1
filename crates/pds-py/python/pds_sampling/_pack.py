"""Placing disks or balls of given sizes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._confines import Confines
from ._domains import DomainLike, as_domain
from ._systems import Measure, measure
from ._values import (
    Floats,
    Precision,
    Progress,
    Seed,
    is_single,
    number,
    rows,
    seed_of,
    vector,
    whole_or_none,
)


@dataclass(frozen=True, eq=False, repr=False)
class Packing:
    """Disks or balls, in the order of their sizes. A notebook shows them at their true size."""

    #: The centres.
    points: NDArray[np.floating[Any]]
    diameters: Floats
    #: Which of the sizes each is.
    indices: NDArray[np.intp]
    ids: NDArray[np.uint64]
    #: How many sizes there were.
    wanted: int
    #: The share of the domain that is filled.
    fraction: float

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        return f"<Packing: {len(self)} of {self.wanted}, filling {self.fraction:.3f}>"

    def _repr_png_(self) -> bytes | None:
        centers = self.points.astype(np.float64)
        return (
            _native.picture(centers, self.diameters.min(), self.diameters, None, None, None)
            if len(self)
            else None
        )


def pack(
    domain: DomainLike,
    sizes: ArrayLike | Mapping[float, float],
    *,
    count: int | None = None,
    fraction: float | None = None,
    seed: Seed = 0,
    partial: bool = False,
    existing: Packing | tuple[ArrayLike, ArrayLike] | None = None,
    obstacles: Any = None,
    within: Any = None,
    margin: float = 0.0,
    precision: Precision = "f64",
    progress: Progress = None,
) -> Packing:
    """Places disks or balls so that none overlaps another or a wall.

    The largest go first, each at a random place among those where it fits.

    Args:
        domain: A box, periodic box, ball, polygon, prism or solid.
        sizes: The diameters. With ``count`` or ``fraction``, the least and the greatest.
            With ``fraction``, also a sieve curve of percentages passing: ``{1: 0, 2: 40, 4: 100}``.
        count: Draw this many diameters evenly from that range.
        fraction: Draw as many as fill this share of the domain.
        partial: If some do not fit, return the others instead of raising.
        existing: A packing that is there already, or its centres and diameters.

    The other arguments are as for `Sampler`. The balls' surfaces keep the margin and clearances.

    >>> packing = pack((20, 20, 20), (1, 3), fraction=0.2)
    >>> round(packing.fraction, 2)
    0.2
    """
    is_sieve = isinstance(sizes, Mapping)
    given = np.ravel(sorted(sizes.items())) if isinstance(sizes, Mapping) else sizes
    where, confines = as_domain(domain), Confines(within, margin, obstacles)
    place, diameters = where._place, vector("sizes", given)
    measure([("the domain", where._system()), *confines.systems(None)], None, None)
    if is_sieve and fraction is None:
        raise ValueError("a sieve curve needs a fraction")
    if count is not None and fraction is not None:
        raise ValueError("give count or fraction, not both")
    if (
        not is_sieve
        and (count is not None or fraction is not None)
        and len(diameters) not in (1, 2)
    ):
        raise ValueError("with a count or a fraction, sizes must be the least and the greatest")
    if isinstance(existing, Packing):
        existing = existing.points, existing.diameters
    centers, theirs = ([], []) if existing is None else existing
    settings = {
        "count": whole_or_none("count", count),
        "fraction": None if fraction is None else number("fraction", fraction),
        "is_sieve": is_sieve,
        "seed": seed_of(seed),
        "partial": bool(partial),
        "existing": rows("existing", centers, place.dimension),
        "existing_diameters": vector("existing", theirs),
        "confines": confines.build(place.dimension, Measure()),
        "precision": precision,
        "single": is_single(precision),
        "ids": True,
    }
    points, placed, indices, ids, wanted, filled = _native.pack(
        place, diameters, settings, progress
    )
    shown = points.astype(np.float32) if settings["single"] else points
    return Packing(shown, placed, indices, ids, wanted, filled)
