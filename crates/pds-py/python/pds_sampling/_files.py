"""Reading meshes and clouds."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._domains import Mesh
from ._images import existing_file
from ._results import warn
from ._values import Floats, Path


def _names(names: Sequence[str] | str) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def read_mesh(path: Path, properties: Sequence[str] = (), *, materials: bool = False) -> Mesh:
    """Reads OBJ, STL, PLY, OFF, glTF or GLB, with the named ``properties`` of its vertices.

    With ``materials``, samples get the colours that a viewer shows, from the materials and textures
    of glTF and OBJ. Such a mesh reads its file again after it has been pickled.
    """
    names = _names(properties)
    vertices, faces, normals, colors, uvs, v_down, values, notes = _native.read_mesh(
        existing_file(path), names
    )
    warn(notes)
    named = dict(zip(names, values, strict=True))
    mesh = Mesh(
        vertices, faces, normals=normals, colors=colors, uvs=uvs, v_down=v_down, properties=named
    )
    if materials:
        mesh._materials_from = os.path.abspath(existing_file(path))
        mesh._check()
    return mesh


@dataclass(frozen=True, eq=False)
class Cloud:
    """The points of a file. It serves wherever an array of them does."""

    points: Floats
    #: The column ``r``, if there is one.
    distances: Floats | None
    #: The properties that were asked for, with NaN for an empty cell.
    properties: dict[str, Floats]

    def __len__(self) -> int:
        return len(self.points)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.points, dtype) if copy else np.asarray(self.points, dtype)


def read_points(path: Path, properties: Sequence[str] = (), columns: Sequence[str] = ()) -> Cloud:
    """Reads a table, npy, JSON, the points of a map, PLY, LAS or LAZ, or a mesh's vertices.

    ``properties`` names further columns of numbers to read. ``columns`` names the coordinates,
    where the file leaves a doubt.
    """
    names = _names(properties)
    points, distances, values, notes = _native.read_points(
        existing_file(path), names, _names(columns)
    )
    warn(notes)
    return Cloud(points, distances, dict(zip(names, values, strict=True)))
