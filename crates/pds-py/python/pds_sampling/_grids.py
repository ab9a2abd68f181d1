"""A distance function in a region, as a grid of cells over its box."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ._domains import Domain
from ._results import Samples
from ._tables import (
    BLOCK,
    PROBES,
    ROUNDING,
    SLACK,
    Flags,
    Function,
    Table,
    TooDetailedError,
    evaluate,
    scale_for,
    scattered,
)
from ._values import Floats

INSTEAD = "give an array with a distance for each cell of the box, which is taken as it is"

# The usual grid has this many cells to the least distance, and so has any grid across a jump.
_CELLS_PER_DISTANCE = 8
# The sizes of the grid that finds the least distance, of the usual grid, and of a refined one.
_FIRST_CELLS, _USUAL_CELLS, _MOST_CELLS = 2**12, 2**22, 2**24
# A grid is raised by at most this factor, to cover the peaks between its corners.
_MOST_MARGIN = 1.02

_Counts = NDArray[np.int64]


@dataclass
class Grid(Table):
    """A value for each cell, indexed ``[z][y][x]`` from the low corner."""

    #: The cells that lie across a jump.
    jumps: Flags

    def mend(self, samples: Samples, wrong: Flags, due: Floats) -> bool:
        cells = _cells_of(samples.points[wrong], self.domain, self.values.shape)
        if np.any(~self.jumps[cells] & (np.abs(np.log(due / self.values[cells])) > SLACK - 1)):
            return False
        self.values[cells] = due
        return True

    def pin(self, points: Floats, function: Function) -> None:
        low, high = self.domain.bounds
        points = points[np.all((points >= low) & (points <= high), axis=1)]
        points = points[self.jumps[_cells_of(points, self.domain, self.values.shape)]]
        cells, due = _cells_of(points, self.domain, self.values.shape), evaluate(function, points)
        self.values[cells] = np.clip(self.values[cells], due, SLACK * due)


def grids(function: Function, domain: Domain, count: int | None) -> Iterator[Grid]:
    """The grids to try in turn: the usual one if it is fine enough, then one with a margin."""
    low, high = domain.bounds
    size = high - low
    probes = low + size * scattered(PROBES, len(size))
    asked = evaluate(function, probes)
    scale = scale_for(count, domain.measure, asked, len(size))

    def survey(counts: _Counts) -> _Survey:
        return _Survey(function, domain, counts, probes, asked, scale)

    coarse = survey(_counts(size, size.max() / _FIRST_CELLS, _FIRST_CELLS))
    width = max(coarse.corners.min() / _CELLS_PER_DISTANCE, size.max() / _USUAL_CELLS)
    found = survey(_counts(size, width, _USUAL_CELLS))
    if found.finer(SLACK) is None:
        usual = found.grid(found.corners, SLACK)
        yield usual
        if usual.covers:
            return
    ratio = SLACK / _MOST_MARGIN
    if found.finer(ratio) is not None:
        found = coarse
        while (counts := found.finer(ratio)) is not None:
            if math.prod(counts.tolist()) > _MOST_CELLS:
                raise TooDetailedError(found.steepest(), INSTEAD)
            found = survey(counts)
    yield found.grid(found.high * min(found.shortfall**2, _MOST_MARGIN), ratio)


class _Survey:
    """What the corners of a grid's cells, and the probes in them, show of the function."""

    def __init__(
        self,
        function: Function,
        domain: Domain,
        counts: _Counts,
        probes: Floats,
        asked: Floats,
        scale: float,
    ) -> None:
        self.domain, self.counts, self.scale = domain, counts, scale
        self.widths = np.diff(domain.bounds, axis=0)[0] / counts
        self._values = high = low = _at_corners(function, domain, counts)
        for before, after in reversed(_steps(high.ndim)):
            high, low = np.maximum(high[before], high[after]), np.minimum(low[before], low[after])
        #: The value at each cell's largest corner.
        self.corners = high
        #: The greatest and least value that was seen in each cell.
        self.high, self.low = high.copy(), low
        # NumPy is several times as quick at this with one index as with one for each axis.
        cells = np.ravel_multi_index(_cells_of(probes, domain, high.shape), high.shape)
        np.maximum.at(self.high.reshape(-1), cells, asked)
        np.minimum.at(self.low.reshape(-1), cells, asked)
        #: The greatest ratio of a probe to the largest corner of its cell.
        self.shortfall = float(max((asked / high.reshape(-1)[cells]).max(), 1))

    @cached_property
    def slopes(self) -> Floats:
        """For each axis, the greatest step of the function's logarithm from corner to corner."""
        values = self._values
        changes = (values[after] / values[before] for before, after in _steps(values.ndim)[::-1])
        return np.array([math.log(max(change.max(), 1 / change.min())) for change in changes])

    def finer(self, ratio: float) -> _Counts | None:
        """A better grid, unless each cell has values within ``ratio``, or else is narrow."""
        rough = self.high > ratio * self.low
        if not rough.any():
            return None
        # Only the axes on which the function changes are cut. If only probes saw it, all are.
        steep = self.slopes > math.log(ratio) / len(self.slopes)
        is_seen = bool(steep.any())
        steep |= not is_seen
        least = self.low[rough] * self.scale
        # A narrow cell is also so small that it seldom holds a point.
        room = _CELLS_PER_DISTANCE * np.prod(self.widths / least.min())
        room *= (least.min() / least) ** len(steep)
        across = _CELLS_PER_DISTANCE * self.widths[steep].max() / least
        to_narrow = np.maximum(across, room ** (1 / steep.sum()))
        if to_narrow.max() * ROUNDING <= 1:
            return None
        to_smooth = 2 * np.log(self.high[rough] / self.low[rough]) / math.log(ratio)
        factor = min(np.minimum(to_narrow, to_smooth).max(), _MOST_CELLS if is_seen else 4)
        return np.where(steep, np.ceil(self.counts * factor), self.counts).astype(np.int64)

    def steepest(self) -> Floats:
        """The middle of the cell whose values differ most."""
        cell = np.unravel_index(np.argmax(self.high / self.low), self.high.shape)
        return np.asarray(self.domain.bounds[0] + (np.array(cell[::-1]) + 0.5) * self.widths)

    def grid(self, values: Floats, ratio: float) -> Grid:
        jumps = self.high > ratio * self.low
        covers = bool(np.all(values >= self.high * ROUNDING))
        return Grid(self.domain, values, covers, bool(jumps.any()), jumps)


def _steps(dimension: int) -> list[tuple[tuple[slice, ...], tuple[slice, ...]]]:
    """For each axis of an array, the indices of all values but its last, and but its first."""
    others = [(slice(None),) * axis for axis in range(dimension)]
    return [((*each, slice(None, -1)), (*each, slice(1, None))) for each in others]


def _counts(size: Floats, width: float, most: int) -> _Counts:
    """The cells along each axis, ``width`` wide or as much wider as keeps them to ``most``."""
    while np.prod(np.ceil(size / width)) > most:
        width *= 1.1
    return np.asarray(np.ceil(size / width), dtype=np.int64)


def _at_corners(function: Function, domain: Domain, counts: _Counts) -> Floats:
    edges = [np.linspace(a, b, n + 1) for (a, b), n in zip(domain.bounds.T, counts, strict=True)]
    values = np.empty(counts[::-1] + 1)
    step = max(BLOCK // values[0].size, 1)
    for start in range(0, len(values), step):
        layers = np.meshgrid(
            edges[-1][start : start + step], *edges[-2::-1], indexing="ij", copy=False
        )
        corners = np.stack(layers[::-1], axis=-1).reshape(-1, len(counts))
        values[start : start + step] = evaluate(function, corners).reshape(layers[0].shape)
    return values


def _cells_of(
    points: NDArray[np.floating], domain: Domain, shape: tuple[int, ...]
) -> tuple[_Counts, ...]:
    """The index of each point's cell."""
    (low, high), counts = domain.bounds, np.array(shape[::-1])
    cells = np.clip((points - low) * (counts / (high - low)), 0, counts - 1).astype(np.int64)
    return tuple(cells.T[::-1])
