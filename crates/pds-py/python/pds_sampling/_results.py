"""What comes back from a run."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._geo import Feature
from ._values import Floats


class SamplingWarning(UserWarning):
    """Something fell short or had no effect, such as a limit that was not reached."""


def warn(notes: list[str]) -> None:
    """Warns of each note, at the line outside this package that made the call."""
    if not notes:
        return
    frame, level, home = sys._getframe(), 1, os.path.dirname(__file__)
    while frame.f_back is not None and os.path.dirname(frame.f_code.co_filename) == home:
        frame, level = frame.f_back, level + 1
    for note in notes:
        warnings.warn(note, SamplingWarning, stacklevel=level)


@dataclass(frozen=True)
class Report:
    """What a run made, and what it promises of it."""

    count: int
    #: No two points are closer. With a count, this is the distance that was found.
    min_distance: float
    max_distance: float
    #: Whether there is no room for another point.
    maximal: bool
    #: The share by which a hole may exceed the distance, if that is certain.
    tolerance: float | None
    #: Whether the points are distributed as if darts were thrown uniformly, each kept if it fits.
    unbiased: bool
    #: Figures that the sampler keeps on its own work.
    counters: dict[str, float]


@dataclass(frozen=True, eq=False, repr=False)
class Samples:
    """Points, with a row for each in every array that applies. A notebook shows their picture."""

    points: NDArray[np.floating[Any]]
    #: What holds for the points. The batches of a stream have none.
    report: Report | None = None
    #: Each point's own distance, if the distance varies.
    distances: Floats | None = None
    #: 64 well-mixed bits, the same for a point in every window.
    ids: NDArray[np.uint64] | None = None
    #: On a mesh: the triangle, and the weights of its corners.
    faces: NDArray[np.int64] | None = None
    weights: Floats | None = None
    normals: Floats | None = None
    colors: NDArray[np.uint8] | None = None
    uvs: Floats | None = None
    #: On a map: the index of the feature.
    features: NDArray[np.int64] | None = None
    #: In farthest order: the distance to the nearest point before it.
    gaps: Floats | None = None
    #: With ``boundary=True``: whether the point is on it.
    boundary: NDArray[np.bool_] | None = None
    #: The coordinate system, as a code or in WKT, if one is known.
    crs: Any = None
    _records: Sequence[Feature] = ()
    #: The sampler of a map, for the outline and obstacles in its picture.
    _sampler: Any = None

    def to_geodataframe(self) -> Any:
        """The points as a GeoDataFrame in their system, each with its feature's properties.

        It has the columns ``r``, ``feature`` and ``boundary`` where those apply, unless a property
        has that name. It needs GeoPandas.
        """
        import geopandas

        own = {"r": self.distances, "feature": self.features, "boundary": self.boundary}
        columns: dict[str, Any] = {name: each for name, each in own.items() if each is not None}
        if self.features is not None:
            properties = geopandas.GeoDataFrame([dict(each.properties) for each in self._records])
            rows = properties.reindex(self.features)
            columns |= {name: rows[name].array for name in rows.columns}
        geometry = geopandas.points_from_xy(*self.points.T)
        return geopandas.GeoDataFrame(columns, geometry=geometry, crs=self.crs)

    def __len__(self) -> int:
        return len(self.points)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.points, dtype) if copy else np.asarray(self.points, dtype)

    def __repr__(self) -> str:
        return f"<Samples: {len(self)} points in {self.points.shape[1]}D>"

    def _repr_png_(self) -> bytes | None:
        if self.report is None or len(self) == 0 or self.points.shape[1] > 3:
            return None
        points = np.ascontiguousarray(self.points, dtype=np.float64)
        normals = None if self.normals is None else np.ascontiguousarray(self.normals)
        job = self._sampler and self._sampler._job
        return _native.picture(points, self.report.min_distance, None, normals, self.colors, job)


# For each field of Samples: its first column, how many it has, and its type.
_FIELDS: dict[str, tuple[str, int, type]] = {
    "faces": ("face", 1, np.int64),
    "weights": ("b0", 3, np.float64),
    "normals": ("nx", 3, np.float64),
    "colors": ("red", 3, np.uint8),
    "uvs": ("u", 2, np.float64),
    "features": ("feature", 1, np.int64),
    "gaps": ("gap", 1, np.float64),
    "boundary": ("boundary", 1, np.bool_),
}


def samples_of(
    rows: _native._Rows, columns: list[str], single: bool, report: Report | None
) -> Samples:
    """Gives the extension's arrays their names."""
    points, distances, ids, extras = rows
    fields: dict[str, Any] = {}
    for name, (first, width, kind) in _FIELDS.items():
        if first in columns:
            at = columns.index(first)
            values = extras[:, at] if width == 1 else extras[:, at : at + width]
            fields[name] = values.astype(kind, copy=False)
    shown = points.astype(np.float32) if single else points
    return Samples(shown, report, distances, ids, **fields)
