"""Frames in coordinate systems, judged by pyproj's geodesics."""

import geopandas
import numpy as np
import pandas
import pds_sampling as pds
import pyproj
import pytest
import shapely

PARCELS = geopandas.GeoDataFrame(
    {"crop": ["oats", "rye"]},
    geometry=[shapely.box(-79.0, 36.0, -78.99, 36.01), shapely.box(-78.99, 36.0, -78.98, 36.01)],
    crs=4326,
)


def closest(frame: geopandas.GeoDataFrame) -> float:
    places = frame.to_crs(4326).get_coordinates().to_numpy()
    first, second = np.triu_indices(len(places), 1)
    return pyproj.Geod(ellps="WGS84").inv(*places[first].T, *places[second].T)[2].min()


@pytest.mark.parametrize("code", [4326, 32617, 2264])
def test_metres_are_metres_in_degrees_on_a_map_and_in_feet(code: int) -> None:
    plots = pds.Sampler(PARCELS.to_crs(code), "100m").sample().to_geodataframe()
    assert plots.crs.to_epsg() == code
    assert closest(plots) == pytest.approx(100, rel=0.005)
    is_west = plots.to_crs(4326).geometry.x < -78.99
    assert (plots["crop"] == np.where(is_west, "oats", "rye")).all()


@pytest.mark.parametrize(
    ("domain", "settings", "words"),
    [
        (PARCELS, {"distance": 100}, "write 100m"),
        (PARCELS.to_crs(3857), {"distance": "100m"}, "scale is off"),
        (PARCELS, {"distance": "100m", "crs": 32617}, "nothing is projected"),
        (PARCELS.to_crs(32617), {"distance": 100, "obstacles": PARCELS.boundary}, "convert one"),
        (shapely.geometry.mapping(shapely.box(0, 0, 50, 40)), {"count": 9}, "or a drawing"),
    ],
)
def test_what_has_two_readings_is_refused(domain: object, settings: dict, words: str) -> None:
    with pytest.raises(ValueError, match=words):
        pds.sample(domain, **settings)


def test_a_count_on_the_globe_is_even_by_area() -> None:
    world = geopandas.GeoSeries([shapely.box(-180, -90, 180, 90)], crs=4326)
    shares = [
        np.mean(abs(pds.sample(world, count=2000, crs=crs)[:, 1]) > 60) for crs in (None, "none")
    ]
    assert shares == pytest.approx([0.134, 0.333], abs=0.03)


def test_tables_are_read_by_their_names() -> None:
    places = np.random.default_rng(5).uniform([20, 69], [21, 70], (400, 2))
    table = pandas.DataFrame(
        {"decimalLatitude": places[:, 1], "species": "fox", "decimalLongitude": places[:, 0]}
    )
    frame = geopandas.GeoDataFrame(geometry=shapely.points(places), crs=4326)
    kept = pds.thin(places, "5km")
    assert closest(frame.iloc[kept]) >= 5000
    assert pds.thin(table, "5km").tolist() == pds.thin(frame, "5km").tolist() == kept.tolist()
    with pytest.raises(ValueError, match="write 5000m"):
        pds.thin(table, 5000)


def test_a_track_keeps_its_heights() -> None:
    track = geopandas.GeoSeries([shapely.LineString([(10, 60, 100), (10.01, 60, 900)])], crs=4326)
    marks = pds.Sampler(track, "50m").sample().to_geodataframe()
    to_space = pyproj.Transformer.from_crs(4979, 4978, always_xy=True).transform
    places = marks.get_coordinates(include_z=True).sort_values("z").to_numpy()
    steps = np.linalg.norm(np.diff(to_space(*places.T)), axis=0)
    assert len(marks) > 10
    assert steps.min() >= 50 - 1e-6
    assert steps.max() <= 100


def test_points_of_a_frame_are_obstacles_with_their_own_sizes() -> None:
    site = PARCELS.to_crs(32617)
    oaks = geopandas.GeoDataFrame({"r": [600, None]}, geometry=site.centroid.force_3d(7))
    plots = pds.Sampler(site, 40.0, obstacles=oaks).sample().to_geodataframe()
    nearest = [plots.distance(oak).min() for oak in oaks.geometry]
    assert 320 <= nearest[0] < 360
    assert 20 <= nearest[1] < 80


def test_every_job_compares_the_systems_of_its_inputs() -> None:
    site, middles = PARCELS.to_crs(32617), PARCELS.representative_point()
    for job in (
        lambda: pds.pack(site, [50.0], obstacles=middles),
        lambda: pds.analyze(middles, site),
        lambda: pds.verify(middles, site, 50.0),
    ):
        with pytest.raises(ValueError, match="convert one of them"):
            job()
