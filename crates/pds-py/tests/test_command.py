"""A seed gives the command's points."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pds_sampling as pds
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

Command = Callable[[str], np.ndarray]


@pytest.mark.parametrize(
    ("flags", "domain", "distance", "settings"),
    [
        ("--size 30x20 -r 0.5", (30, 20), 0.5, {}),
        ("--size 40 -r 1", (40,), 1, {}),
        (
            "--size 5x5x5 --count 80 --order arrival",
            (5, 5, 5),
            None,
            {"count": 80, "order": "arrival"},
        ),
        ("--size 9x9 --periodic=x -r 1", pds.Box((9, 9), periodic=(True, False)), 1, {}),
        ("--window --origin -5,7 --size 9x9 -r 1", pds.Window((9, 9), (-5, 7)), 1, {}),
        ("--ball 6 -r 1 --limit 20", pds.Ball(6), 1, {"limit": 20}),
        ("--sphere 3 -r 1", pds.Sphere(3), 1, {}),
        ("--size 9x9 -r 1 --boundary --lloyd 2", (9, 9), 1, {"boundary": True, "lloyd": 2}),
        ("--origin 10,54 --size 1x1 -r 9km", pds.Box((1, 1), (10, 54)), "9km", {}),
        (
            "--size 9x9 -r 1 --algorithm bridson --attempts 4",
            (9, 9),
            1,
            {"algorithm": "bridson", "attempts": 4},
        ),
    ],
)
def test_sample(command: Command, flags: str, domain: Any, distance: Any, settings: Any) -> None:
    points = pds.sample(domain, distance, seed=7, **settings)
    assert_array_equal(points, command(f"sample --seed 7 {flags}")[:, : points.shape[1]])


def test_files(command: Command, tent: pds.Mesh) -> None:
    lines = [f"v {x} {y} {z}" for x, y, z in tent.vertices]
    Path("tent.obj").write_text("\n".join(lines + [f"f {a} {b} {c}" for a, b, c in tent.faces + 1]))
    expected = command("sample --mesh tent.obj --count 50")
    assert_array_equal(pds.sample(pds.read_mesh("tent.obj"), count=50), expected)
    assert_array_equal(pds.sample(tent, count=50), expected)

    shape = {"type": "Polygon", "coordinates": [[[0, 0], [9, 1], [4, 8], [0, 0]]]}
    Path("shape.geojson").write_text(json.dumps(shape))
    assert_array_equal(pds.sample(shape, 1), command("sample --polygon shape.geojson -r 1"))


def test_images_and_arrays(command: Command) -> None:
    pixels = np.add.outer(np.arange(20) * 4, np.arange(30) * 5).astype(np.uint8)
    Image.fromarray(pixels).save("ramp.png")
    expected = command("sample --size 30x20 --density ramp.png -r 1 --max-distance 3")[:, :2]
    for image in (pixels, "ramp.png"):
        assert_array_equal(pds.sample((30, 20), pds.Density.from_image(image, 1, 3)), expected)
    masked = command("sample --size 30x20 --mask ramp.png -r 1")
    assert_array_equal(pds.sample(pds.Mask(Path("ramp.png")), 1), masked)
    dots = command("stipple ramp.png --count 200 --format csv")
    assert_array_equal(pds.stipple("ramp.png", count=200).points, dots[:, :2])
    dots = command("stipple ramp.png --lloyd 3 --paper A6 --dot-size 3mm --format csv")
    drawing = pds.stipple(pixels, lloyd=3, paper="A6", dot_size="3mm")
    assert_array_equal(drawing.points, dots)
    assert drawing.to_svg().count("<path") == len(dots)
    assert pds.stipple(pixels, count=200).to_svg().count("<circle") == 200

    values = np.random.default_rng(1).random((2, 3, 4))
    np.save("values.npy", values)
    expected = command("sample --size 8x6x4 --density values.npy -r 1 --max-distance 2")[:, :3]
    assert_array_equal(pds.sample((8, 6, 4), pds.Density(values, 1, 2)), expected)


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "LA", "P"])
def test_an_array_of_colours_has_the_greys_of_its_file(mode: str, tmp_path: Path) -> None:
    pixels = np.random.default_rng(3).integers(0, 256, (6, 9, 4), dtype=np.uint8)
    pixels[0, 0] = (0, 200, 0, 255)
    image = Image.fromarray(pixels).convert(mode)
    image.save(tmp_path / "colours.png")
    expected = pds.Density.from_image(tmp_path / "colours.png", 1, 2).values
    array = np.asarray(image.convert("RGBA") if mode == "P" else image)
    for given in (image, array, array.astype(np.uint16) * 257):
        assert_array_equal(pds.Density.from_image(given, 1, 2).values, expected)
    assert np.allclose(pds.Density.from_image(array / 255, 1, 2).values, expected, atol=1e-7)


def test_thin_and_pack(command: Command) -> None:
    cloud = np.random.default_rng(2).random((500, 3))
    np.save("cloud.npy", cloud)
    assert_array_equal(pds.read_points("cloud.npy").points, cloud)
    expected = command("thin cloud.npy -r 0.2 --seed 1 --indices")[:, 0]
    assert_array_equal(pds.thin(cloud, 0.2, seed=1), expected)
    packing = pds.pack((20, 20), (1, 3), count=30, seed=5)
    expected = command("pack --size 20x20 --sizes 1..3 --count 30 --seed 5")
    assert_array_equal(np.column_stack([packing.points, packing.diameters]), expected)
