"""What may go in, and what is said of what may not."""

import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pds_sampling as pds
import pytest
import shapely
import trimesh
from numpy.testing import assert_array_equal

CLOUD = np.random.default_rng(0).integers(0, 100, (300, 2))


@pytest.mark.parametrize(
    "variant",
    [
        CLOUD.tolist(),
        CLOUD.astype(np.uint8),
        CLOUD.astype(np.float16),
        CLOUD.astype(">f8"),
        CLOUD.astype(object),
        np.asfortranarray(CLOUD, dtype=float),
        np.repeat(CLOUD.astype(float), 2, axis=1)[:, ::2],
        CLOUD[::-1].astype(float)[::-1],
        np.frombuffer(b"\0" + CLOUD.astype(float).tobytes(), offset=1).reshape(-1, 2),
        geopandas.GeoSeries(shapely.points(CLOUD)),
    ],
)
def test_any_array_serves(variant: Any) -> None:
    assert_array_equal(pds.thin(variant, 9), pds.thin(CLOUD.astype(float), 9))


def test_arrays_come_out_without_a_copy() -> None:
    points = pds.sample((9, 9), 1)
    assert (points.flags.owndata, points.flags.writeable, points.dtype) == (False, True, np.float64)
    single = pds.sample((9, 9), 1, precision="f32")
    assert single.dtype == np.float32
    assert pds.verify(single, (9, 9), 1)


def test_a_generator_is_a_seed() -> None:
    first, second = np.random.default_rng(4), np.random.default_rng(4)
    points = pds.sample((9, 9), 1, seed=first)
    assert_array_equal(points, pds.sample((9, 9), 1, seed=second))
    assert not np.array_equal(points[0], pds.sample((9, 9), 1, seed=first)[0])


def test_shapely_shapes() -> None:
    ring = shapely.Point(0, 0).buffer(8).difference(shapely.box(-2, -2, 2, 2))
    points = pds.sample(ring, 1.0)
    assert shapely.intersects_xy(ring, points).all()
    assert pds.verify(points, ring, 1.0).maximal
    assert not pds.verify(points[1:], ring, 1.0)
    along = pds.sample(ring.boundary, 1.0)
    assert shapely.distance(ring.boundary, shapely.points(along)).max() < 1e-9
    road = shapely.LineString([(-9, 4), (9, 5)])
    clear = pds.sample(ring, 1.0, obstacles=pds.Obstacles(road, 2.0))
    assert shapely.distance(road, shapely.points(clear)).min() >= 1.5
    assert pds.verify(clear, ring, 1.0, obstacles=pds.Obstacles(road, 2.0))
    assert not pds.verify(points, ring, 1.0, obstacles=road)


def test_a_map_with_a_count_for_each_feature() -> None:
    plots = [shapely.box(10 + x / 100, 54, 10.01 + x / 100, 54.01) for x in range(3)]
    frame = geopandas.GeoDataFrame({"n": [7, None, 4]}, geometry=plots, crs=4326)
    samples = pds.Sampler(frame, "100m", count_from="n").sample()
    assert samples.features.tolist() == [0] * 7 + [2] * 4
    assert pds.verify(samples, frame, "100m", count_from="n")
    assert not pds.verify(samples.points[1:], frame, "100m", count_from="n")


def test_a_trimesh_mesh_and_its_attributes(tent: pds.Mesh) -> None:
    ball = trimesh.creation.icosphere(1)
    assert pds.verify(pds.sample(ball, 0.3), ball, 0.3).maximal
    found = pds.Sampler(tent, 1).sample()
    corners = tent.vertices[tent.faces[found.faces]]
    assert np.allclose(np.einsum("nc,ncx->nx", found.weights, corners), found.points)
    assert np.allclose(found.uvs, found.points[:, :2] / 8)
    assert np.allclose(found.colors[:, 2], found.points[:, 0] / 8 * 255, atol=1)
    assert np.allclose(found.normals[:, 2], 0.8)


def test_a_function_is_called_on_arrays(tent: pds.Mesh) -> None:
    calls = []

    def ramp(points: np.ndarray) -> np.ndarray:
        calls.append(len(points))
        return 1 + points[:, 0] / 10

    found = pds.Sampler((30, 10), ramp).sample()
    assert len(calls) < 10
    excess = found.distances - ramp(found.points)
    assert excess.min() > -1e-12
    assert excess.max() < 0.02
    assert pds.verify(found, (30, 10), ramp).maximal
    on_mesh = pds.Sampler(tent, ramp).sample()
    assert np.allclose(on_mesh.distances, ramp(on_mesh.points))
    assert pds.verify_subset(CLOUD[pds.thin(CLOUD, ramp)], CLOUD, ramp)


def test_an_array_runs_from_the_low_corner() -> None:
    found = pds.Sampler((20, 20), [[1, 1], [1, 2]]).sample()
    assert_array_equal(found.distances == 2, (found.points >= 10).all(axis=1))


def test_domains_and_samplers_pickle(tent: pds.Mesh) -> None:
    shapes = [pds.Polygon(shapely.box(0, 0, 5, 5)), pds.Lines([(0, 0, 0), (5, 5, 5)]), tent]
    boxes = [pds.Box((5, 5), periodic=True), pds.Window((5, 5)), pds.Mask([[1, 0]], (9, 5))]
    for domain in [*shapes, *boxes, pds.Ball(3), pds.Sphere(2)]:
        assert_array_equal(pds.sample(pickle.loads(pickle.dumps(domain)), 1), pds.sample(domain, 1))
    sampler = pds.Sampler(
        (9, 9), lambda p: 1 + p[:, 1] / 9, seed=None, obstacles=[(4, 4)], existing=[(1, 1)]
    )
    assert_array_equal(pickle.loads(pickle.dumps(sampler)).sample(), sampler.sample())


def test_every_option_is_a_keyword() -> None:
    for name, info in pds.algorithms().items():
        for option in info["options"]:
            sampler = pds.Sampler((5, 5), 1, algorithm=name, **{option: 3})
            assert pds.verify(sampler.sample(), (5, 5), 1, allow_holes=True)


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: pds.sample((9, 9)), ValueError, "distance"),
        (lambda: pds.sample((9, 9), -1), ValueError, "^distance must be positive"),
        (lambda: pds.sample((9, np.nan), 1), ValueError, "size"),
        (lambda: pds.sample((1,) * 13, 1), ValueError, "1 to 12"),
        (lambda: pds.sample({9}, 1), TypeError, "not a domain"),
        (lambda: pds.sample("square", 1), FileNotFoundError, "square"),
        (lambda: pds.sample((9, 9), 1j), TypeError, "real numbers"),
        (lambda: pds.sample((9, 9), "5 miles"), ValueError, "not a distance"),
        (lambda: pds.sample((9, 9), 1, seed=-1), ValueError, "seed"),
        (lambda: pds.sample((9, 9), 1, seed="a"), TypeError, "seed"),
        (lambda: pds.sample((9, 9), count=2.5), ValueError, "whole"),
        (lambda: pds.sample((9, 9), 1, count=5), ValueError, "limit"),
        (lambda: pds.sample((9, 9), 1, sead=5), TypeError, "sead"),
        (lambda: pds.sample((9, 9), 1, algorithm="best"), ValueError, "best"),
        (lambda: pds.sample((9, 9), 1, existing=[(1, 2, 3)]), ValueError, r"shape \(n, 2\)"),
        (lambda: pds.sample((9, 9), 1e-5), ValueError, "memory"),
        (lambda: pds.sample((9, 9), lambda p: p), ValueError, "one value for each"),
        (lambda: pds.sample((9, 9), lambda p: p[:, 0]), ValueError, "positive"),
        (lambda: pds.sample(pds.Sphere(), 1, lloyd=1), ValueError, "lloyd"),
        (lambda: pds.sample({"type": "Polygon"}, 1), ValueError, "GeoJSON"),
        (lambda: pds.Mesh(np.eye(3), [(0, 1, 3)]), ValueError, "3"),
        (lambda: pds.Mesh(np.eye(3), [(0, 1, -1)]), ValueError, "faces"),
        (lambda: pds.thin([(0, 0), (1,)], 1), ValueError, "equal length"),
        (lambda: pds.thin([(0, np.nan)], 1), ValueError, "NaN"),
        (lambda: pds.thin(CLOUD, 1, priority=[1]), ValueError, "priority"),
        (lambda: pds.pack((3, 3), [2, 2, 2]), ValueError, "of 3"),
        (lambda: pds.read_mesh(Path("absent.obj")), FileNotFoundError, "absent"),
    ],
)
def test_bad_input(call: Callable[[], object], kind: type[Exception], words: str) -> None:
    with pytest.raises(kind, match=words):
        call()


def test_what_falls_short_is_a_warning_at_the_callers_line() -> None:
    with pytest.warns(pds.SamplingWarning, match="limit 300 was not reached") as caught:
        pds.sample((9, 9), 1, limit=300)
    assert caught[0].filename == __file__


def test_nothing_thins_to_nothing() -> None:
    assert pds.thin(np.empty((0, 3)), 1).shape == (0,)


def test_a_gpu_needs_a_build_with_that_feature() -> None:
    with pytest.raises(ValueError, match="device gpu needs a build of pds with the feature gpu"):
        pds.sample((9, 9), 1.0, device="gpu")
    with pytest.raises(ValueError, match="device must be"):
        pds.sample((9, 9), 1.0, device="cuda")


def test_a_path_or_a_scene_serves_as_a_mesh(tmp_path: Path) -> None:
    cube, path = trimesh.creation.box(), tmp_path / "cube.off"
    cube.export(path)
    points = pds.sample(cube, 0.2)
    for domain in (path, str(path), trimesh.Scene(cube)):
        assert_array_equal(pds.sample(domain, 0.2), points)
    moved = trimesh.Scene()
    moved.add_geometry(cube, transform=trimesh.transformations.translation_matrix((9, 0, 0)))
    assert pds.sample(moved, 0.2)[:, 0].min() >= 8.5
