from collections.abc import Callable
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "Batches",
    "Confines",
    "Distance",
    "Job",
    "Measured",
    "Place",
    "__version__",
    "algorithms",
    "analyze",
    "grey",
    "measure",
    "measured",
    "named_axes",
    "pack",
    "parse_length",
    "picture",
    "read_image",
    "read_mask",
    "read_mesh",
    "read_mesh_with_materials",
    "read_points",
    "stipple",
    "stippling_svg",
    "thin",
    "verify",
    "verify_subset",
]

__version__: str

_Floats: TypeAlias = NDArray[np.float64]
_Bytes: TypeAlias = NDArray[np.uint8]
_Settings: TypeAlias = dict[str, Any]
_Progress: TypeAlias = Callable[[float], object] | None
_Report: TypeAlias = tuple[int, float, float, bool, float | None, bool, dict[str, float]]
# Points, their distances, their ids, and the further columns.
_Rows: TypeAlias = tuple[_Floats, _Floats | None, NDArray[np.uint64] | None, _Floats]
# JSON, text and notes.
_Findings: TypeAlias = tuple[str, str, list[str]]

@final
class Place:
    @staticmethod
    def box(origin: list[float], size: list[float], periodic: list[bool]) -> Place: ...
    @staticmethod
    def window(origin: list[float], size: list[float]) -> Place: ...
    @staticmethod
    def ball(center: list[float], radius: float) -> Place: ...
    @staticmethod
    def sphere(center: list[float], radius: float) -> Place: ...
    @staticmethod
    def mask(
        origin: list[float], size: list[float], periodic: list[bool], pixels: NDArray[np.bool_]
    ) -> Place: ...
    @staticmethod
    def polygons(features: list[list[list[_Floats]]]) -> Place: ...
    @staticmethod
    def lines(features: list[list[_Floats]]) -> Place: ...
    @staticmethod
    def mesh(
        vertices: _Floats,
        faces: NDArray[np.uint32],
        normals: _Floats | None,
        colors: _Bytes | None,
        uvs: _Floats | None,
        v_down: bool,
    ) -> Place: ...
    def solid(self) -> tuple[Place, list[str]]: ...
    def with_height(self, height: float) -> Place: ...
    def as_window(self) -> Place: ...
    def on_ground(self) -> Place: ...
    @property
    def dimension(self) -> int: ...
    @property
    def axes(self) -> list[tuple[float, float]]: ...
    @property
    def measure(self) -> float: ...

@final
class Distance:
    @staticmethod
    def uniform(distance: float | None, rule: str) -> Distance: ...
    @staticmethod
    def image(grey: NDArray[np.float32], ends: tuple[float, float]) -> Distance: ...
    @staticmethod
    def grid(values: _Floats, ends: tuple[float, float] | None) -> Distance: ...
    @staticmethod
    def each(distances: _Floats) -> Distance: ...
    @staticmethod
    def weights(
        values: _Floats, layout: str, limits: tuple[float | None, float | None, float | None]
    ) -> Distance: ...
    def with_rule(self, rule: str) -> Distance: ...
    def over(self, origin: list[float], size: list[float], repeats: bool) -> Distance: ...

@final
class Confines:
    def __new__(cls, within: list[Place], margin: float) -> Confines: ...
    def set_clearance(self, clearance: float | None) -> None: ...
    def add_points(self, points: _Floats, distances: _Floats) -> None: ...
    def add_shapes(
        self, lines: list[_Floats], polygons: list[list[_Floats]], distance: float
    ) -> None: ...

@final
class Job:
    def __new__(
        cls,
        place: Place,
        distance: Distance,
        attributes: bool,
        settings: _Settings,
    ) -> Job: ...
    @property
    def expected(self) -> float: ...
    @property
    def columns(self) -> list[str]: ...
    def collect(self, progress: _Progress) -> tuple[_Rows, _Report, list[str]]: ...
    def stream(self) -> Batches: ...

@final
class Batches:
    def take(self, progress: _Progress) -> _Rows | None: ...
    def ending(self) -> tuple[_Report, list[str]] | None: ...

@final
class Measured:
    def json(self) -> str: ...
    def text(self) -> str: ...
    def png(self, title: str) -> bytes: ...
    def svg(self, title: str) -> str: ...

def algorithms() -> dict[str, dict[str, Any]]: ...
def measure(
    inputs: list[tuple[str, str | None, str, list[list[float]]]],
    place_has_system: bool,
    crs: str | None,
    distance: str | None,
) -> tuple[bool, float | None]: ...
def measured(name: str, text: str, scale: tuple[bool, float | None]) -> float: ...
def named_axes(names: list[str]) -> tuple[list[int], str] | None: ...
def parse_length(text: str) -> tuple[float, bool]: ...
def thin(
    points: _Floats, distance: Distance, settings: _Settings, progress: _Progress
) -> tuple[NDArray[np.intp], _Floats]: ...
def pack(
    place: Place, sizes: _Floats, settings: _Settings, progress: _Progress
) -> tuple[_Floats, _Floats, NDArray[np.intp], NDArray[np.uint64], int, float]: ...
def stipple(
    grey: NDArray[np.float32], settings: _Settings, progress: _Progress
) -> tuple[_Floats, float, tuple[float, float]]: ...
def verify(
    points: _Floats,
    place: Place,
    distance: Distance,
    settings: _Settings,
) -> _Findings: ...
def verify_subset(
    kept: _Floats, points: _Floats, distance: Distance, settings: _Settings, allow_holes: bool
) -> _Findings: ...
def analyze(
    sets: list[tuple[_Floats, _Floats | None]],
    place: Place,
    distance: Distance,
    existing: _Floats,
    threads: int | None,
) -> Measured: ...
def picture(
    points: _Floats,
    min_distance: float,
    diameters: _Floats | None,
    normals: _Floats | None,
    colors: _Bytes | None,
    job: Job | None,
) -> bytes: ...
def stippling_svg(
    points: _Floats, dot_size: float, size: tuple[float, float], on_paper: bool
) -> str: ...
def read_image(path: str) -> tuple[NDArray[np.float32], list[str]]: ...
def read_mask(path: str) -> tuple[NDArray[np.bool_], list[str]]: ...
def grey(pixels: _Floats, white: float) -> NDArray[np.float32]: ...
def read_mesh_with_materials(path: str) -> Place: ...
def read_mesh(
    path: str, properties: list[str]
) -> tuple[
    _Floats,
    NDArray[np.uint32],
    _Floats | None,
    _Bytes | None,
    _Floats | None,
    bool,
    list[_Floats],
    list[str],
]: ...
def read_points(
    path: str, properties: list[str], columns: list[str]
) -> tuple[_Floats, _Floats | None, list[_Floats], list[str]]: ...
