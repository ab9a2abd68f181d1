"""Solids, prisms and sieve curves, and the materials of a mesh."""

import pickle
from pathlib import Path

import numpy as np
import pds_sampling as pds
import pytest

WEDGE = "v 0 0 0\nv 4 0 0\nv 0 4 0\nv 0 0 4\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


def test_a_solid_is_filled_and_pickles(tmp_path: Path) -> None:
    (tmp_path / "wedge.obj").write_text(WEDGE)
    solid = pds.Solid(tmp_path / "wedge.obj")
    points = pds.sample(solid, 0.5)
    assert len(points) > 60
    assert points.min() >= 0
    assert points.sum(axis=1).max() <= 4
    assert np.array_equal(pds.sample(pickle.loads(pickle.dumps(solid)), 0.5), points)
    with pytest.raises(ValueError, match="sheet"):
        pds.Solid(pds.Mesh([(0, 0, 0), (1, 0, 0), (0, 1, 1)], [(0, 1, 2)]))


def test_a_boundary_in_space_has_normals() -> None:
    nodes = pds.Sampler(pds.Ball(3, (0, 0, 0)), 1.0, boundary=True).sample()
    assert nodes.normals is not None
    assert nodes.boundary is not None
    assert np.allclose(3 * nodes.normals[nodes.boundary], nodes.points[nodes.boundary])


def test_grains_in_a_cylinder_follow_a_sieve_curve() -> None:
    grains = pds.pack(pds.Prism(pds.Ball(10), 20), {1: 0, 2: 40, 4: 100}, fraction=0.2)
    mass = grains.diameters**3
    assert mass[grains.diameters <= 2].sum() / mass.sum() == pytest.approx(0.4, abs=0.01)
    assert np.all(np.hypot(*grains.points.T[:2]) + grains.diameters / 2 <= 10)


def test_materials_colour_the_samples(tmp_path: Path) -> None:
    (tmp_path / "a.obj").write_text("mtllib a.mtl\nusemtl paint\n" + WEDGE)
    with pytest.raises(ValueError, match=r"a\.mtl"):
        pds.read_mesh(tmp_path / "a.obj", materials=True)
    (tmp_path / "a.mtl").write_text("newmtl paint\nKd 0.2 0.4 1\n")
    colors = pds.Sampler(pds.read_mesh(tmp_path / "a.obj", materials=True), 1.0).sample().colors
    assert colors is not None
    assert np.all(colors == (51, 102, 255))
