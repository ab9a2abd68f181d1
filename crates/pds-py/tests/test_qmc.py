"""SciPy's own tests of its class, on ours, and what ours adds."""

import numpy as np
import pds_sampling as pds
import pytest
from numpy.testing import assert_array_equal
from pds_sampling.qmc import PoissonDisk
from scipy.stats import qmc
from scipy.stats.tests import test_qmc


class TestAsSciPys(test_qmc.TestPoisson):
    qmce = PoissonDisk
    # SciPy skips this for its own class.
    test_fast_forward = test_qmc.QMCEngineTests.test_fast_forward

    @pytest.fixture(autouse=True)
    def _replace(self, monkeypatch: pytest.MonkeyPatch) -> None:
        monkeypatch.setattr(qmc, "PoissonDisk", PoissonDisk)


def test_a_few_points_spread_over_the_whole_box() -> None:
    points = PoissonDisk(2, radius=1e-5, rng=1).random(400)
    counts = np.histogram2d(*points.T, bins=2, range=[(0, 1)] * 2)[0]
    assert np.abs(counts - 100).max() < 45


@pytest.mark.parametrize(("d", "radius"), [(2, 0.015), (7, 0.4)])
def test_calls_continue_each_other(d: int, radius: float) -> None:
    engine = PoissonDisk(d, radius=radius, rng=2)
    assert isinstance(engine, qmc.QMCEngine)
    pieces = np.concatenate([engine.random(n) for n in (1, 100, 200)])
    assert_array_equal(pieces, PoissonDisk(d, radius=radius, rng=2).random(301))
    assert pds.verify(pieces, (1,) * d, radius, allow_holes=True)


def test_filling_leaves_no_room() -> None:
    engine = PoissonDisk(2, radius=0.5, rng=3, l_bounds=(-9, 0), u_bounds=(9, 20))
    points = np.concatenate([engine.random(50), engine.fill_space()])
    assert pds.verify(points, pds.Box((18, 20), (-9, 0)), 0.5).maximal
    assert (engine.num_generated, len(engine.random(5))) == (len(points), 0)
