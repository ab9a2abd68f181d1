"""A maximal, unbiased replacement for ``scipy.stats.qmc.PoissonDisk``. It needs SciPy."""

from __future__ import annotations

import math
import warnings
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

try:
    from scipy.stats.qmc import QMCEngine
except ImportError as error:
    raise ImportError("pds_sampling.qmc needs SciPy: pip install scipy") from error

from ._results import SamplingWarning
from ._sample import algorithms, sample
from ._values import Floats, floats, number, seed_of, whole

__all__ = ["PoissonDisk"]

# Points are made in blocks of fixed sizes, so that they do not depend on how they are asked for.
_FIRST_BLOCK = 256
_GROWTH = 4


class PoissonDisk(QMCEngine):  # type: ignore[misc]
    """Poisson-disk sampling of a box, with the arguments and methods of SciPy's class.

    The points come in the order in which darts landed, so ``random(n)`` spreads over the whole box
    and the next call continues it. `fill_space` leaves no room for another point in up to 5
    dimensions. From 6 to 12 it stops after a thousand misses in a row.

    ``hypersphere`` and ``ncandidates`` steer SciPy's algorithm, and change nothing here.

    >>> engine = PoissonDisk(2, radius=0.1, rng=7)
    >>> first, rest = engine.random(10), engine.fill_space()
    >>> first.shape, len(rest) > 50
    ((10, 2), True)
    """

    def __init__(
        self,
        d: int,
        *,
        radius: float = 0.05,
        hypersphere: Literal["volume", "surface"] = "volume",
        ncandidates: int = 30,
        optimization: Literal["random-cd", "lloyd"] | None = None,
        rng: Any = None,
        l_bounds: ArrayLike | None = None,
        u_bounds: ArrayLike | None = None,
        seed: Any = None,
    ) -> None:
        if rng is not None and seed is not None:
            raise TypeError("give rng or its older name seed, not both")
        source = seed if rng is None else rng
        if not isinstance(source, np.random.RandomState):
            source = np.random.default_rng(source)
        super().__init__(d=d, optimization=optimization, seed=source)
        if hypersphere not in ("volume", "surface"):
            raise ValueError(
                f"{hypersphere!r} is not a valid hypersphere sampling method; "
                "choose 'volume' or 'surface'"
            )
        self.radius, self.ncandidates = number("radius", radius), ncandidates
        if not 0 < self.radius < math.inf:
            raise ValueError(f"radius must be positive and finite, not {radius}")
        self.l_bounds, self.u_bounds = _bounds(l_bounds, u_bounds, d)
        # SciPy's qmc_quad makes further engines from these.
        self._init_quad = {
            "d": d,
            "radius": radius,
            "optimization": optimization,
            "l_bounds": l_bounds,
            "u_bounds": u_bounds,
        }
        self._seed = seed_of(self.rng)
        self._made: NDArray[Any] = np.empty((0, d))
        self._blocks, self._taken, self._is_full = 0, 0, False

    def _random(self, n: float = 1, *, workers: int = 1) -> Floats:
        wanted = n if n == math.inf else whole("n", n)
        if self.d == 0:
            return np.empty((0 if n == math.inf else int(n), 0))
        while len(self._made) < self._taken + wanted and not self._is_full:
            self._add_block(None if workers == -1 else workers)
        points = self._made[self._taken : int(min(self._taken + wanted, len(self._made)))]
        self._taken += len(points)
        spread = self.l_bounds + points / self._size() * (self.u_bounds - self.l_bounds)
        clipped: Floats = np.clip(spread, self.l_bounds, self.u_bounds)
        return clipped

    def random(self, n: float = 1, *, workers: int = 1) -> Floats:
        """The next ``n`` points, or as many as there is room for."""
        points: Floats = super().random(n, workers=workers)
        if self.d > 0:
            self.num_generated = self._taken
        return points

    def fill_space(self) -> Floats:
        """All the points that there is still room for."""
        return self.random(math.inf)

    def reset(self) -> PoissonDisk:
        """Starts the same points again."""
        super().reset()
        self._taken = 0
        return self

    def _size(self) -> Floats:
        """The box in radii, rounded so that a moved and scaled box gives the same pattern."""
        exact = (self.u_bounds - self.l_bounds) / self.radius
        return np.array([float(f"{length:.11e}") for length in exact])

    def _add_block(self, threads: int | None) -> None:
        farthest = np.abs([self.l_bounds, self.u_bounds]).max() / self.radius
        # Enough for the rounding of the size, and that of moving the points into the box.
        distance = 1 + max(1e-9, 16 * float(np.finfo(float).eps * farthest * math.sqrt(self.d)))
        limit = _FIRST_BLOCK * _GROWTH**self._blocks
        seed = seed_of(np.random.default_rng([self._seed, self._blocks]))
        settings: dict[str, Any] = {"limit": limit, "order": "arrival", "threads": threads}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SamplingWarning)
            if self.d <= algorithms()["field"]["max_dimension"]:
                block = sample(self._size(), distance, seed=seed, existing=self._made, **settings)
                self._made = np.concatenate([self._made, block])
            else:
                # This sampler takes no existing points, but a longer run begins as a shorter did.
                settings["algorithm"] = "dart-throwing"
                self._made = block = sample(self._size(), distance, seed=self._seed, **settings)
        self._blocks += 1
        self._is_full = len(block) < limit


def _bounds(low: ArrayLike | None, high: ArrayLike | None, d: int) -> tuple[Floats, Floats]:
    lower = floats("l_bounds", 0 if low is None else low)
    upper = floats("u_bounds", 1 if high is None else high)
    try:
        lower, upper = np.broadcast_to(lower, d).copy(), np.broadcast_to(upper, d).copy()
    except ValueError as error:
        raise ValueError(
            "'l_bounds' and 'u_bounds' must be broadcastable and respect the sample dimension"
        ) from error
    if not np.all(lower < upper):
        raise ValueError("Bounds are not consistent 'l_bounds' < 'u_bounds'")
    return lower, upper
