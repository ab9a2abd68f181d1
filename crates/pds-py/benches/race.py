"""Runs one job of `cargo xtask bench python`.

    python race.py JOB PACKAGE
    python race.py turn SIDE FIRST_SEED END_SEED
    python race.py farthest POINTS COUNT
    python race.py frames POINTS

The first prints the points counted, the median seconds, and the closest pair and largest hole as
multiples of the distance. The second fills a square for each seed, and prints the total points
and seconds. The third prints the seconds of farthest-point sampling, for pds and for fpsample.
The last prints those of thinning a GeoDataFrame, and the same points as an array.
"""

import math
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from timeit import timeit
from typing import Any

import numpy as np
import pds_sampling as pds

#: Points to a unit of area in a maximal set at distance 1.
DENSITY = 0.69656
#: A job is repeated while it has taken less than this many seconds.
PATIENCE = 3.0

Run = Callable[[], Any]
Judge = Callable[[np.ndarray], pds.Verdict]


def torus(rings: int = 264, sides: int = 132) -> pds.Mesh:
    """A torus of about 70,000 triangles, on which about 100,000 points fit at distance 1."""
    u, v = np.meshgrid(np.arange(rings) / rings, np.arange(sides) / sides, indexing="ij")
    u, v = u.ravel() * math.tau, v.ravel() * math.tau
    arm = 100 + 36.4 * np.cos(v)
    vertices = np.column_stack([arm * np.cos(u), arm * np.sin(u), 36.4 * np.sin(v)])
    a = np.arange(rings * sides).reshape(rings, sides)
    b, c, d = np.roll(a, -1, 0), np.roll(a, (-1, -1), (0, 1)), np.roll(a, -1, 1)
    return pds.Mesh(vertices, np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3))


def square(name: str) -> tuple[Run, Judge]:
    side = math.sqrt(10_000 / DENSITY)

    def scipy() -> np.ndarray:
        from scipy.stats.qmc import PoissonDisk

        return PoissonDisk(2, radius=1 / side, rng=1).fill_space() * side

    ours = lambda: pds.sample((side, side), 1.0, threads=1)  # noqa: E731
    return scipy if name == "SciPy" else ours, lambda found: pds.verify(found, (side, side), 1.0)


def ramp(_: str) -> tuple[Run, Judge]:
    size = (2000, 2000)

    def distance(points: np.ndarray) -> np.ndarray:
        return 1 + points[:, 0] / 1000

    def judge(found: np.ndarray) -> pds.Verdict:
        return pds.verify(found, size, 1.0)

    return lambda: pds.sample(size, distance, threads=1), judge


def few(name: str) -> tuple[Run, Judge]:
    mesh = torus()
    vertices, faces = mesh.vertices, mesh.faces

    def trimesh() -> Any:
        import trimesh

        shape = trimesh.Trimesh(vertices, faces, process=False)
        return trimesh.sample.sample_surface_even(shape, 2048, seed=1)[0]

    def ours() -> np.ndarray:
        return pds.sample(pds.Mesh(vertices, faces), count=2048, threads=1)

    return trimesh if name == "trimesh" else ours, lambda found: pds.verify(found, mesh, 1.0)


def surface(name: str) -> tuple[Run, Judge]:
    mesh = torus()
    vertices, faces = mesh.vertices, mesh.faces.astype(np.int32)
    count = round(mesh.measure * DENSITY)

    def open3d() -> Any:
        import open3d as o3d

        arrays = o3d.utility.Vector3dVector(vertices), o3d.utility.Vector3iVector(faces)
        return o3d.geometry.TriangleMesh(*arrays).sample_points_poisson_disk(count).points

    def point_cloud_utils() -> Any:
        import point_cloud_utils as pcu

        found = pcu.sample_mesh_poisson_disk(vertices, faces, -1, radius=1.0, random_seed=1)
        return pcu.interpolate_barycentric_coords(faces, *found, vertices)

    def trimesh() -> Any:
        import trimesh

        shape = trimesh.Trimesh(vertices, faces, process=False)
        return trimesh.sample.sample_surface_even(shape, count, radius=1.0, seed=1)[0]

    runs = {
        "pds": lambda: pds.sample(pds.Mesh(vertices, faces), 1.0, threads=1),
        "pymeshlab": lambda: meshlab("generate_sampling_poisson_disk", vertices, faces),
        "Open3D": open3d,
        "point-cloud-utils": point_cloud_utils,
        "trimesh": trimesh,
    }
    return runs[name], lambda found: pds.verify(found, mesh, 1.0)


def cloud(name: str) -> tuple[Run, Judge]:
    mesh = torus()
    points = pds.sample(mesh, 1e-3, limit=2_000_000, order="arrival")

    def point_cloud_utils() -> Any:
        import point_cloud_utils as pcu

        return points[pcu.downsample_point_cloud_poisson_disk(points, 1.0, random_seed=1)]

    runs = {
        "pds": lambda: points[pds.thin(points, 1.0, threads=1)],
        "pymeshlab": lambda: meshlab("generate_simplified_point_cloud", points),
        "point-cloud-utils": point_cloud_utils,
    }
    return runs[name], lambda found: pds.verify(found, mesh, 1.0)


def meshlab(method: str, *arrays: np.ndarray) -> Any:
    import pymeshlab

    meshes = pymeshlab.MeshSet()
    meshes.add_mesh(pymeshlab.Mesh(*arrays))
    getattr(meshes, method)(radius=pymeshlab.PureValue(1.0))
    return meshes.current_mesh().vertex_matrix()


def race(run: Run, judge: Judge) -> list[float]:
    seconds: list[float] = []
    # The first run also imports the package, so it does not count.
    while len(seconds) < 2 or (sum(seconds) < PATIENCE and len(seconds) < 12):
        start = time.perf_counter()
        found = np.array(run(), copy=None)
        seconds.append(time.perf_counter() - start)
    verdict = judge(found)
    return [len(found), statistics.median(seconds[1:]), verdict.closest, verdict.largest_hole]


def farthest(size: int, count: int) -> list[float]:
    """Each method goes through many clouds, so that the processor learns no cloud's branches."""
    import fpsample

    mesh = torus()
    clouds = [
        pds.sample(mesh, 1e-3, limit=size, order="arrival", seed=seed).astype(np.float32)
        for seed in range(min(max(10**6 // size, 3), 50))
    ]
    # These are fpsample's quick exact methods, at the heights around its best.
    heights = range(size.bit_length() // 2 - 3, size.bit_length() // 2 + 1)
    runs: list[Callable[[np.ndarray], Any]] = [
        partial(pds.thin, count=count, order="farthest", threads=1),
        partial(fpsample.bucket_fps_kdtree_sampling, n_samples=count),
        *(partial(fpsample.bucket_fps_kdline_sampling, n_samples=count, h=h) for h in heights),
    ]
    once = partial(timeit, number=1, timer=time.thread_time)
    ours, *theirs = (statistics.median(once(partial(run, it)) for it in clouds) for run in runs)
    return [ours, min(theirs)]


def frames(size: int) -> list[float]:
    import geopandas

    points = np.random.default_rng(1).uniform(5e5, 5.1e5, (size, 2))
    frame = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(*points.T), crs=32633)
    calls = [partial(pds.thin, each, 50.0, threads=1) for each in (frame, points)]
    return [statistics.median(timeit(call, number=1) for _ in range(25)) for call in calls]


def turn(side: float, seeds: range) -> list[float]:
    pds.sample((side, side), 1.0, threads=1)
    start = time.perf_counter()
    points = sum(len(pds.sample((side, side), 1.0, seed=seed, threads=1)) for seed in seeds)
    return [points, time.perf_counter() - start]


if __name__ == "__main__":
    job, name, *seeds = sys.argv[1:]
    jobs = {"square": square, "surface": surface, "cloud": cloud, "ramp": ramp, "few": few}
    if job == "turn":
        print(*turn(float(name), range(*map(int, seeds))))
    elif job == "frames":
        print(*frames(int(name)))
    elif job == "farthest":
        print(*farthest(int(name), int(seeds[0])))
    else:
        print(*race(*jobs[job](name)))
