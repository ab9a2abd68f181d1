"""What the tests share."""

import os
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pds_sampling as pds
import pytest


@pytest.fixture
def command(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Callable[[str], np.ndarray]:
    """Runs the program that PDS_COMMAND names in a new folder, and gives the rows it prints."""
    program = os.environ.get("PDS_COMMAND") or pytest.skip("PDS_COMMAND does not name the command")
    monkeypatch.chdir(tmp_path)

    def run(arguments: str) -> np.ndarray:
        done = subprocess.run([program, *arguments.split()], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return np.loadtxt(done.stdout.splitlines(), delimiter=",", skiprows=1, ndmin=2)

    return run


@pytest.fixture
def tent() -> pds.Mesh:
    """Two slopes of two triangles each, red at x = 0 and blue at x = 8."""
    vertices = np.array([(x, y, 3 * (y == 4)) for x in (0, 8) for y in (0, 4, 8)], dtype=float)
    faces = [(0, 3, 4), (0, 4, 1), (1, 4, 5), (1, 5, 2)]
    colors = [(255, 0, 0)] * 3 + [(0, 0, 255)] * 3
    return pds.Mesh(vertices, faces, colors=colors, uvs=vertices[:, :2] / 8)
