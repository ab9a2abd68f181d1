"""Where points may be."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _geo, _native
from ._images import dark_pixels
from ._systems import System, system_of
from ._values import Floats, Path, floats, indices, number, periodic_axes, rows, vector


class Domain:
    """What all domains share. They are checked when made, should not be changed, and pickle."""

    def _build(self) -> _native.Place:
        raise NotImplementedError

    @cached_property
    def _place(self) -> _native.Place:
        return self._build()

    def _check(self) -> None:
        self._place = self._build()

    def _system(self) -> System:
        corners = [list(ends) for ends in zip(*self._place.axes[:2], strict=True)]
        return System(None, "", corners if self.dimension >= 2 else [])

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_place"}

    def __repr__(self) -> str:
        low, high = self.bounds.tolist()
        return f"<{type(self).__name__} from {low} to {high}>"

    @property
    def dimension(self) -> int:
        """How many coordinates a point has."""
        return self._place.dimension

    @property
    def bounds(self) -> Floats:
        """The low and the high corner of the box that holds the domain, as two rows."""
        return np.array(self._place.axes).T

    @property
    def measure(self) -> float:
        """The length, area or volume."""
        return self._place.measure


def _corner(origin: ArrayLike | None, dimension: int) -> list[float]:
    return [0.0] * dimension if origin is None else list(vector("origin", origin).tolist())


class Box(Domain):
    """A box of 1 to 12 dimensions. A plain tuple, wherever a domain is wanted, is a box's size.

    ``periodic`` joins the ends of every axis, or of those for which it holds True.

    >>> Box((30, 20), origin=(-15, -10), periodic=(True, False)).measure
    600.0
    """

    def __init__(
        self, size: ArrayLike, origin: ArrayLike | None = None, periodic: bool | ArrayLike = False
    ) -> None:
        self.size: list[float] = vector("size", size).tolist()
        self.origin = _corner(origin, len(self.size))
        self.periodic = periodic_axes(periodic, len(self.size))
        self._check()

    def _build(self) -> _native.Place:
        return _native.Place.box(self.origin, self.size, self.periodic)


class Window(Domain):
    """A box cut out of one endless set of points. Windows that share a side join with no seam.

    A point on a high side belongs to the next window.

    >>> from pds_sampling import sample
    >>> halves = [sample(Window((8, 16), (x, 0)), 1.0) for x in (0, 8)]
    >>> sum(map(len, halves)) == len(sample(Window((16, 16)), 1.0))
    True
    """

    def __init__(self, size: ArrayLike, origin: ArrayLike | None = None) -> None:
        self.size: list[float] = vector("size", size).tolist()
        self.origin = _corner(origin, len(self.size))
        self._check()

    def _build(self) -> _native.Place:
        return _native.Place.window(self.origin, self.size)


class Ball(Domain):
    """A disk, or a solid ball if ``center`` has more coordinates.

    >>> Ball(2, center=(0, 0, 0)).dimension
    3
    """

    def __init__(self, radius: float, center: ArrayLike = (0, 0)) -> None:
        self.radius = number("radius", radius)
        self.center: list[float] = vector("center", center).tolist()
        self._check()

    def _build(self) -> _native.Place:
        return _native.Place.ball(self.center, self.radius)


class Sphere(Domain):
    """The surface of a ball, or a circle if ``center`` has two coordinates.

    >>> round(Sphere(1).measure, 3)
    12.566
    """

    def __init__(self, radius: float = 1.0, center: ArrayLike = (0, 0, 0)) -> None:
        self.radius = number("radius", radius)
        self.center: list[float] = vector("center", center).tolist()
        self._check()

    def _build(self) -> _native.Place:
        return _native.Place.sphere(self.center, self.radius)


class Mask(Domain):
    """The chosen pixels of an image, whose first row is the top one.

    ``pixels`` is an array that is true where points may be, or an image file, whose dark pixels
    are chosen. Without a ``size``, a pixel is one unit wide.

    >>> Mask([[True, False], [True, True]], size=(10, 10)).measure
    75.0
    """

    def __init__(
        self,
        pixels: ArrayLike | Path,
        size: ArrayLike | None = None,
        origin: ArrayLike | None = None,
        periodic: bool | ArrayLike = False,
    ) -> None:
        if isinstance(pixels, str) or hasattr(pixels, "__fspath__"):
            self.pixels = dark_pixels(pixels)
        else:
            self.pixels = floats("pixels", pixels) != 0
        if self.pixels.ndim != 2:
            raise ValueError(
                f"pixels must have rows and columns, not the shape {self.pixels.shape}"
            )
        whole = self.pixels.shape[::-1] if size is None else size
        self.size: list[float] = vector("size", whole).tolist()
        self.origin = _corner(origin, 2)
        self.periodic = periodic_axes(periodic, 2)
        self._check()

    def _build(self) -> _native.Place:
        return _native.Place.mask(self.origin, self.size, self.periodic, self.pixels)


class _Map(Domain):
    """A domain made of features."""

    _features: list[_geo.Feature]
    _stated: System

    def _system(self) -> System:
        return self._stated

    def _read(self, source: Any) -> None:
        """Checks the features, which have come from ``source``."""
        self._stated = system_of(source, _geo.vertices(self._features))
        self._check()


class Polygon(_Map):
    """A ring of vertices with its ``holes``, or all the polygons of a geometry or a map.

    A Shapely or GeoPandas object, or a GeoJSON mapping, also serves as a domain as it is.

    >>> Polygon([(0, 0), (4, 0), (0, 3)]).measure
    6.0
    """

    def __init__(self, shape: Any, holes: Sequence[ArrayLike] = ()) -> None:
        if not _geo.is_geo(shape):
            rings = [_geo.path(ring) for ring in (shape, *holes)]
            self._features = [_geo.Feature(polygons=[rings])]
        elif len(holes) > 0:
            raise ValueError("holes go with a ring of vertices; a geometry has its own")
        else:
            self._features = _geo.features(shape)
        self._read(shape)

    def _build(self) -> _native.Place:
        return _native.Place.polygons([feature.polygons for feature in self._features])


class Lines(_Map):
    """Open lines in the plane or in space, or the lines and polygon outlines of a map.

    >>> Lines([[(0, 0), (3, 4)], [(0, 4), (3, 4)]]).measure
    8.0
    """

    def __init__(self, lines: Any) -> None:
        if _geo.is_geo(lines):
            self._features = _geo.features(lines)
        else:
            each = [lines] if len(lines) > 0 and np.ndim(lines[0]) == 1 else lines
            self._features = [_geo.Feature(lines=[_geo.path(line)]) for line in each]
        self._read(lines)

    def _build(self) -> _native.Place:
        return _native.Place.lines([feature.paths for feature in self._features])

    @property
    def vertices(self) -> Floats:
        """The vertices of all the lines, in the order that an array of distances follows."""
        paths = [path for feature in self._features for path in feature.paths]
        return np.concatenate(paths)[:, : self.dimension]


class Mesh(Domain):
    """The surface of a triangle mesh. Anything with ``vertices`` and ``faces`` also serves.

    ``normals``, ``colors`` (from 0 to 255), ``uvs`` and each of ``properties`` have a row for each
    vertex. A property's name may be given as the distance or the weights. ``v_down`` says that v
    runs from an image's top, as in glTF.

    >>> Mesh([(0, 0, 0), (2, 0, 0), (0, 0, 2)], [(0, 1, 2)]).measure
    2.0
    """

    #: The file whose materials colour it.
    _materials_from: str | None = None

    def __init__(
        self,
        vertices: ArrayLike,
        faces: ArrayLike,
        *,
        normals: ArrayLike | None = None,
        colors: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        v_down: bool = False,
        properties: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        self.vertices = rows("vertices", vertices, 3).copy()
        self.faces = indices("faces", rows("faces", faces, 3))
        self.normals = None if normals is None else rows("normals", normals, 3).copy()
        self.colors = None if colors is None else _colors(colors)
        self.uvs = None if uvs is None else rows("uvs", uvs, 2).copy()
        self.v_down = bool(v_down)
        self.properties = {key: vector(key, each) for key, each in (properties or {}).items()}
        self._check()

    def _build(self) -> _native.Place:
        if self._materials_from is not None:
            return _native.read_mesh_with_materials(self._materials_from)
        return _native.Place.mesh(
            self.vertices, self.faces, self.normals, self.colors, self.uvs, self.v_down
        )


def _colors(colors: ArrayLike) -> np.typing.NDArray[np.uint8]:
    given = rows("colors", colors)
    if given.shape[1] not in (3, 4) or not np.all((given >= 0) & (given <= 255)):
        raise ValueError("colors must be rows of red, green and blue, each from 0 to 255")
    return np.ascontiguousarray(np.rint(given[:, :3]), dtype=np.uint8)


class _HasGeometry(Protocol):
    @property
    def __geo_interface__(self) -> Any: ...


class _HasFaces(Protocol):
    @property
    def vertices(self) -> Any: ...
    @property
    def faces(self) -> Any: ...


class _Scene(Protocol):
    def to_mesh(self) -> Any: ...


_MapLike: TypeAlias = _HasGeometry | Mapping[str, Any] | Sequence[_HasGeometry]
DomainLike: TypeAlias = Domain | ArrayLike | _MapLike | _HasFaces | _Scene | Path


def as_domain(domain: Any) -> Domain:
    """The domain that a caller means."""
    if isinstance(domain, Domain):
        return domain
    if _geo.is_geo(domain):
        return _of_map(domain)
    if hasattr(domain, "vertices") and hasattr(domain, "faces"):
        return _of_mesh(domain)
    if hasattr(domain, "to_mesh"):
        return _of_mesh(domain.to_mesh())
    if isinstance(domain, (str, os.PathLike)):
        from ._files import read_mesh  # That module imports this one.

        return read_mesh(domain)
    if isinstance(domain, (tuple, list, np.ndarray, int, float)):
        return Box(domain)
    raise TypeError(f"a {type(domain).__name__} is not a domain; give a size, a shape or a mesh")


def _of_map(shape: Any) -> Domain:
    records = _geo.features(shape)
    if not any(record.polygons or record.lines for record in records):
        raise ValueError("the domain has no polygon and no line")
    domain: _Map = object.__new__(Polygon if any(r.polygons for r in records) else Lines)
    domain._features = records
    domain._read(shape)
    return domain


def _of_mesh(mesh: Any) -> Mesh:
    """A mesh of trimesh's kind, with the colours or texture coordinates of its vertices."""
    visual = getattr(mesh, "visual", None)
    has_colors = getattr(visual, "kind", None) == "vertex"
    colors = getattr(visual, "vertex_colors", None) if has_colors else None
    return Mesh(mesh.vertices, mesh.faces, colors=colors, uvs=getattr(visual, "uv", None))


def place_of(domain: Domain, on_ground: bool, window: bool = False) -> _native.Place:
    """The extension's form of a domain."""
    place = domain._place.as_window() if window else domain._place
    return place.on_ground() if on_ground else place


def feature_counts(domain: Domain, counts: str | ArrayLike) -> list[int]:
    """A count for each feature, from a property or a list. Null and NaN get none."""
    if not isinstance(domain, _Map):
        raise ValueError("count_from needs a map's polygons or lines")
    given = _geo.numbers(domain._features, counts) if isinstance(counts, str) else counts
    values = vector("count_from", given)
    return list(indices("count_from", np.where(np.isnan(values), 0, values)).tolist())
