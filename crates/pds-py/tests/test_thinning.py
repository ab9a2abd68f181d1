"""Farthest-point order, batches, groups and priorities."""

import os
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pds_sampling as pds
import pytest
from dask.distributed import Client
from dask_shards import thin_on
from numpy.testing import assert_array_equal

NEAR = [0.0, 0.1, 0.2]


def test_farthest_order_equals_brute_force_on_the_exact_values_of_float32() -> None:
    cloud = (np.random.default_rng(1).random((500, 3)) + 1000).astype(np.float32)
    rows, gaps = pds.thin(cloud, order="farthest", return_gaps=True)
    assert sorted(rows) == list(range(500))
    exact, nearest = cloud.astype(np.float64), np.full(500, np.inf)
    for row, gap in zip(rows, gaps, strict=True):
        assert nearest[row] == nearest.max() == gap
        nearest = np.minimum(nearest, np.sqrt(((exact - exact[row]) ** 2).sum(axis=1)))


def test_the_order_of_the_rows_leaves_no_trace_among_ties() -> None:
    grid = np.indices((12, 12)).reshape(2, -1).T
    orders = [
        points[pds.thin(points, count=50, order="farthest", seed=seed)]
        for points, seed in [(grid, 1), (grid[::-1], 1), (grid, 2)]
    ]
    assert_array_equal(orders[0], orders[1])
    assert not np.array_equal(orders[0], orders[2])


@pytest.mark.parametrize("order", ["tile", "farthest"])
def test_each_cloud_of_a_batch_is_thinned_alone(order: Any) -> None:
    random = np.random.default_rng(2)
    clouds, priority = random.random((5, 300, 3), np.float32), random.random((5, 300))
    rows = pds.thin(clouds, count=40, order=order, priority=priority)
    for cloud, own, found in zip(clouds, priority, rows, strict=True):
        assert_array_equal(found, pds.thin(cloud, count=40, order=order, priority=own))
    with pytest.raises(ValueError, match="a batch needs a count"):
        pds.thin(clouds, 0.1, order=order)


def test_a_batch_gives_gaps_of_its_own_shape() -> None:
    clouds = np.array([[[0], [1], [5]], [[0], [9], [7]]])
    rows, gaps = pds.thin(clouds, order="farthest", priority=[1, 0, 0], return_gaps=True)
    assert rows.tolist() == [[0, 2, 1], [0, 1, 2]]
    assert gaps.tolist() == [[np.inf, 5, 1], [np.inf, 9, 2]]


def test_a_sampler_gives_its_points_in_farthest_order_with_their_gaps() -> None:
    samples = pds.Sampler((9, 9), 1.0, order="farthest").sample()
    rows, gaps = pds.thin(samples.points, order="farthest", return_gaps=True)
    assert_array_equal(rows, np.arange(len(samples)))
    assert_array_equal(gaps, samples.gaps)


@pytest.mark.parametrize("by", [["oak", "elm", "oak"], [np.nan, 1, np.nan], [None, "elm", None]])
def test_each_label_is_thinned_alone(by: Any) -> None:
    assert pds.thin(NEAR, 1.0, by=by, priority=[0, 1, 2]).tolist() == [1, 2]
    assert pds.thin(NEAR, count=2, by=by, partial=True).tolist() == [0, 1, 2]
    with pytest.raises(ValueError, match="in the group of point 2"):
        pds.thin(NEAR, count=2, by=by)


@pytest.mark.parametrize(
    "values",
    [
        [2**62, 2**62 + 1, 2**62 - 1],
        [2**70, 2**70 + 1, None],
        np.array(
            ["2024-01-01T00:00:00.000000001", "2024-01-01T00:00:00.000000002", "NaT"], "M8[ns]"
        ),
        [date(2023, 12, 31), date(2024, 1, 1), None],
        ["2024-01-01T01:00:00+02:00", "2024-01-01", None],
    ],
)
def test_dates_and_long_integers_are_compared_exactly(values: Any) -> None:
    assert {pds.thin(NEAR, 1.0, priority=values, seed=seed)[0] for seed in range(20)} == {1}


def test_a_property_gives_priorities_either_way_and_groups() -> None:
    rows = zip(NEAR, ["2020-05-01", None, "2019-05-01"], "aba", strict=True)
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [x, 0]},
            "properties": {"seen": seen, "kind": kind},
        }
        for x, seen, kind in rows
    ]
    assert pds.thin(features, "50km", priority="seen").tolist() == [0]
    assert pds.thin(features, "50km", priority="-seen").tolist() == [2]
    assert pds.thin(features, "50km", priority="-seen", by="kind").tolist() == [1, 2]
    with pytest.raises(ValueError, match="numbers or dates, not 'a'"):
        pds.thin(features, "50km", priority="kind")


@pytest.mark.filterwarnings("default")
def test_files_thinned_on_a_cluster_keep_the_points_of_the_whole(
    command: Callable[[str], np.ndarray], monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setenv("PATH", str(Path(os.environ["PDS_COMMAND"]).parent), prepend=os.pathsep)
    tiles = np.random.default_rng(3).random((3, 900, 2)) * (50, 4) + [
        [(0, 0)],
        [(50, 0)],
        [(100, 0)],
    ]
    names = [f"{index}.npy" for index in range(3)]
    for name, tile in zip(names, tiles, strict=True):
        np.save(name, tile)
    with Client(n_workers=1, host="127.0.0.1", dashboard_address=None) as client:
        thin_on(client, names, 1.0, "sparse", parts=2)
    cloud = tiles.reshape(-1, 2)
    parts = np.concatenate([np.load(f"sparse/{name}") for name in names])
    assert_array_equal(parts, cloud[pds.thin(cloud, 1.0)])
