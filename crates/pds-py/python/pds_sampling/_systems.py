"""Coordinate systems, and what a length means in one. The extension decides both."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from . import _geo, _native
from ._values import Floats, number

Crs: TypeAlias = int | str | Any | None


@dataclass(frozen=True)
class System:
    """What an input says or implies of its coordinates, and the corners of their box."""

    crs: str | None
    hint: str
    corners: list[list[float]]

    @property
    def is_known(self) -> bool:
        """Whether the input says anything. Otherwise its numbers are taken as they are."""
        return self.crs is not None or self.hint != ""


def _text(crs: Crs) -> str | None:
    """A code, a name or a pyproj system, as text."""
    if crs is None:
        return None
    return str(crs.to_wkt()) if hasattr(crs, "to_wkt") else str(crs)


def system_of(value: Any, places: Floats) -> System:
    """That of a frame, a GeoJSON mapping or anything else, which has these coordinates."""
    crs, hint = getattr(value, "crs", None), ""
    if isinstance(value, Mapping):
        crs, hint = ((value.get("crs") or {}).get("properties") or {}).get("name"), "geojson"
    elif (named := _geo.named_axes(value)) is not None:
        hint = named[1]
    has_box = len(places) > 0 and places.shape[1] >= 2
    corners = [pick(places[:, :2], axis=0).tolist() for pick in (np.min, np.max) if has_box]
    return System(_text(crs), hint, corners)


def systems_of(name: str, points: Any) -> list[tuple[str, System]]:
    """That of a map or a table of points, with its name. An array has none."""
    if not _geo.is_geo(points) and _geo.named_axes(points) is None:
        return []
    return [(name, system_of(points, _geo.points(name, points, None)))]


class Measure(NamedTuple):
    """How lengths relate to the coordinates."""

    on_ground: bool = False
    #: The metres in a map's unit, if lengths with a unit may be laid on it.
    unit: float | None = None

    def length(self, name: str, given: float | str | None) -> float | None:
        """A keyword's length, as the extension takes it."""
        if given is None:
            return None
        text = given if isinstance(given, str) else repr(number(name, given))
        return _native.measured(name, text, self)


def measure(systems: list[tuple[str, System]], crs: Crs, distance: str | None) -> Measure:
    """That among named inputs, the first of them the place, for a length, "count" or "column"."""
    inputs = [(name, each.crs, each.hint, each.corners) for name, each in systems]
    return Measure(*_native.measure(inputs, systems[0][1].is_known, _text(crs), distance))
