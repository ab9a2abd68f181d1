"""Shapes, margins, clearances and weights, judged by Shapely and by counting."""

import pickle
from pathlib import Path

import numpy as np
import pds_sampling as pds
import pytest
import shapely
from PIL import Image

SITE = shapely.Polygon([(0, 0), (60, 4), (52, 40), (6, 44)])
ROAD = shapely.LineString([(0, 10), (60, 30)])


def gaps(points: np.ndarray, shape: shapely.Geometry) -> np.ndarray:
    return shapely.distance(shapely.points(points[:, :2]), shape)


@pytest.mark.parametrize("window", [False, True])
def test_plots_keep_inside_a_site_and_clear_of_its_road(window: bool) -> None:
    settings = {"margin": 3, "obstacles": pds.Obstacles(ROAD, clearance=5), "window": window}
    sampler = pickle.loads(pickle.dumps(pds.Sampler(SITE, 2.0, **settings)))
    points = sampler.sample().points
    assert 3 <= gaps(points, SITE.exterior).min() < 3.2
    assert 5 <= gaps(points, ROAD).min() < 5.2
    assert pds.verify(points, SITE, 2.0, **settings).passed
    assert not pds.verify(points, SITE, 2.0, **{**settings, "margin": 4}).passed


def test_a_map_stands_upright_beside_a_mesh() -> None:
    slope = pds.Mesh([(0, 0, 0), (90, 0, 30), (0, 90, 10)], [(0, 1, 2)])
    settings = {"within": SITE, "obstacles": pds.Obstacles(ROAD, clearance=4)}
    points = pds.sample(slope, 2.0, **settings)
    assert len(points) > 100
    assert gaps(points, SITE).max() == 0
    assert gaps(points, ROAD).min() >= 4
    assert pds.verify(points, slope, 2.0, **settings).passed


def test_thinning_and_packing_are_confined_too() -> None:
    cloud = pds.sample((70, 50), 0.8)
    kept = cloud[pds.thin(cloud, 2.0, within=SITE, margin=3)]
    assert 3 <= gaps(kept, SITE.exterior).min() < 3.5
    assert pds.verify_subset(kept, cloud, 2.0, within=SITE, margin=3).passed
    disks = pds.pack((70, 50), (1, 3), count=80, within=SITE, obstacles=ROAD)
    assert np.all(gaps(disks.points, ROAD | SITE.exterior) >= disks.diameters / 2)


def test_lengths_on_the_ground_need_a_unit() -> None:
    parcel = shapely.box(8, 50, 8.02, 50.01)
    assert len(pds.sample(parcel, "100m", margin="0.2km")) < len(pds.sample(parcel, "100m")) * 0.7
    with pytest.raises(ValueError, match="give margin a unit"):
        pds.sample(parcel, "100m", margin=200)


def test_the_number_of_points_follows_the_weights() -> None:
    points = pds.sample((300, 100), 1.0, weights=[[4, 2, 0]])
    counts, _ = np.histogram(points[:, 0], [10, 90, 110, 190, 200.001, 300])
    assert counts[0] / counts[2] == pytest.approx(2, rel=0.05)
    assert counts[4] == 0
    assert pds.verify(points, (300, 100), 1.0, weights=[[4, 2, 0]]).passed
    assert len(pds.sample((30, 10), count=50, weights=[[4, 2, 0]])) == 50
    with pytest.raises(ValueError, match="distance must be one number"):
        pds.sample((30, 10), [[1, 2]], weights=[[4, 2, 0]])


def test_weights_lie_on_a_mesh_by_vertex_or_by_image(tmp_path: Path) -> None:
    corners = np.array([(0, 0, 0), (20, 0, 0), (20, 20, 0), (0, 20, 0)])
    faces, uvs = [(0, 1, 2), (0, 2, 3)], corners[:, :2] / 20
    painted = pds.Mesh(corners, faces, properties={"paint": [0, 1, 0, 0]})
    points = pds.sample(painted, 1.0, weights="paint")
    assert len(points) > 20
    assert np.all(points[:, 0] > points[:, 1])

    Image.fromarray(np.array([[255], [0]], np.uint8)).save(tmp_path / "top.png")
    for v_down, side in [(False, 1), (True, -1)]:
        sheet = pds.Mesh(corners, faces, uvs=uvs, v_down=v_down)
        heights = pds.sample(sheet, 1.0, weights=tmp_path / "top.png")[:, 1]
        assert len(heights) > 100
        assert np.all(side * (heights - 10) >= 0)
