"""A distance function is honoured or refused."""

import pickle
from collections.abc import Callable
from typing import Any

import numpy as np
import pds_sampling as pds
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import KDTree

Function = Callable[[np.ndarray], np.ndarray]

PLATE = pds.Mesh([(0, 0, 0), (60, 0, 0), (60, 60, 0), (0, 60, 0)], [(0, 1, 2), (0, 2, 3)])


def road(points: np.ndarray) -> np.ndarray:
    return np.where(np.abs(points[:, 0] - 23.3) < 1.5, 1.0, 25.0)


def ridge(points: np.ndarray) -> np.ndarray:
    return np.where(np.abs(points[:, 0] - 31.1) < 0.4, 9.0, 2.0)


def pond(points: np.ndarray) -> np.ndarray:
    return np.where(np.hypot(points[:, 0] - 30, points[:, 1] - 20) < 14, 1.5, 4.0)


def waves(points: np.ndarray) -> np.ndarray:
    return 2 + np.sin(points[:, 0] / 3)


def funnel(points: np.ndarray) -> np.ndarray:
    return 0.2 + np.hypot(points[:, 0] - 17.1, points[:, 1] - 20.7) / 4


def assert_honoured(samples: pds.Samples, function: Function, scale: float = 1) -> None:
    points = samples.points.astype(float)
    due = scale * function(points)
    first, second = KDTree(points).query_pairs(due.max(), output_type="ndarray").T
    gaps = np.linalg.norm(points[first] - points[second], axis=1)
    assert np.all(gaps >= (due[first] + due[second]) / 2)
    assert np.all(samples.distances <= 1.1 * due)


@pytest.mark.parametrize("function", [road, ridge, pond, waves, funnel])
@pytest.mark.parametrize(
    "domain",
    [
        (60, 60),
        shapely.Point(30, 30).buffer(28),
        PLATE,
        pds.Lines([[(0, 20), (60, 21), (0, 50)], [(5, 0), (50, 3)]]),
    ],
    ids=["box", "polygon", "mesh", "lines"],
)
def test_every_pair_keeps_the_functions_distances(domain: Any, function: Function) -> None:
    samples = pds.Sampler(domain, function, seed=5).sample()
    assert_honoured(samples, function)
    assert pds.verify(samples.points, domain, function).passed


@pytest.mark.parametrize("domain", [(3000, 3000), pds.Window((3000, 3000), (-900, 0))])
@pytest.mark.filterwarnings("ignore:.*window:pds_sampling.SamplingWarning")
def test_a_narrow_road_in_a_wide_box_is_filled(domain: Any) -> None:
    def avenue(points: np.ndarray) -> np.ndarray:
        return np.where(np.abs(points[:, 1] - 1234) < 9, 6.0, 250.0)

    samples = pds.Sampler(domain, avenue).sample()
    assert_honoured(samples, avenue)
    along = np.column_stack([np.arange(0, 2000), np.full(2000, 1234)])
    assert np.mean(KDTree(samples.points).query(along)[0] < 6) > 0.3


@pytest.mark.parametrize("function", [pond, lambda p: 100 + 9 * p[:, 0]])
def test_a_count_scales_the_function(function: Function) -> None:
    samples = pds.Sampler((60, 60), function, count=900).sample()
    assert len(samples) == 900
    assert_honoured(samples, function, (samples.distances / function(samples.points)).min())


def test_a_gentle_function_takes_the_largest_corner_of_each_cell() -> None:
    def slope(points: np.ndarray) -> np.ndarray:
        return np.maximum(1, points[:, 0] / 8)

    cells = np.tile(np.maximum(1, np.arange(1, 257) / 64), (64, 1))
    assert_array_equal(pds.sample((32, 8), slope), pds.sample((32, 8), cells))


def test_a_cut_mesh_reports_the_callers_faces(tent: pds.Mesh) -> None:
    found = pds.Sampler(tent, lambda p: 0.5 + 0.3 * np.sin(p[:, 0])).sample()
    corners = tent.vertices[tent.faces[found.faces]]
    assert_allclose(np.einsum("nc,ncx->nx", found.weights, corners), found.points, atol=1e-9)
    assert_allclose(found.uvs, found.points[:, :2] / 8, atol=1e-9)
    assert_allclose(found.colors[:, 2], found.points[:, 0] / 8 * 255, atol=1)


def test_streams_shards_and_copies_agree_at_a_jump() -> None:
    sampler = pds.Sampler((60, 60), lambda p: pond(p), seed=2)
    whole = sampler.sample().points
    assert_array_equal(np.concatenate([batch.points for batch in sampler.stream()]), whole)
    copy = pickle.loads(pickle.dumps(sampler))
    assert_array_equal(np.concatenate([copy.shard(n, 3).sample() for n in range(3)]), whole)


def test_a_job_too_large_to_try_streams_the_functions_distances() -> None:
    def hills(points: np.ndarray) -> np.ndarray:
        return 2 + np.sin(points[:, 0] / 900) * np.cos(points[:, 1] / 700) / 2

    batch = next(pds.Sampler((2e4, 2e4), hills).stream())
    assert_honoured(batch, hills)


def test_what_cannot_be_followed_is_refused() -> None:
    def needle(points: np.ndarray) -> np.ndarray:
        return 0.001 + np.linalg.norm(points - 1.3, axis=1) / 8

    with pytest.raises(ValueError, match=r"near \(1\.[23].*give an array"):
        pds.sample((3, 3, 3), needle)
    with pytest.raises(ValueError, match="each vertex"):
        pds.sample(PLATE, lambda p: np.where(np.sin(300 * p[:, 0]) > 0, 0.1, 0.3))
    assert pds.verify([(1, 1, 1), (1, 1, 1.01)], (3, 3, 3), needle).separated is False
    with pytest.raises(ValueError, match="give an array"):
        pds.verify([(1, 1, 1)], (3, 3, 3), needle)


@pytest.mark.parametrize("domain", [(60, 60), PLATE], ids=["box", "mesh"])
def test_verify_asks_the_function(domain: Any) -> None:
    assert pds.verify(pds.sample(domain, 2.0), domain, ridge).separated is False
    verdict = pds.verify(pds.sample(domain, 25.0), domain, road)
    assert (verdict.separated, verdict.maximal) == (True, False)


def test_existing_points_have_the_functions_distances() -> None:
    on_ridge = [(31.1, 30.0)]
    points = pds.sample((60, 60), ridge, existing=on_ridge)
    assert np.linalg.norm(points - on_ridge, axis=1).min() >= 5.5
    near = pds.verify([(35, 30)], (60, 60), ridge, existing=on_ridge, allow_holes=True)
    assert near.separated is False
