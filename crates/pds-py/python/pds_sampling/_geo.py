"""Shapes and properties out of GeoJSON mappings and objects with ``__geo_interface__``."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _native
from ._values import Floats, floats, rows


@dataclass
class Feature:
    """One record of a map. Positions have three coordinates, of which the last may be 0."""

    points: list[Floats] = field(default_factory=list)
    lines: list[Floats] = field(default_factory=list)
    polygons: list[list[Floats]] = field(default_factory=list)
    properties: Mapping[str, Any] = field(default_factory=dict)

    @property
    def paths(self) -> list[Floats]:
        """The lines, and then the rings of the polygons."""
        return self.lines + [ring for part in self.polygons for ring in part]


def is_geo(value: object) -> bool:
    """Whether this is a geometry, a map, or a list of geometries."""
    if isinstance(value, (list, tuple)):
        return len(value) > 0 and not isinstance(value[0], (int, float)) and is_geo(value[0])
    if isinstance(value, np.ndarray):
        return value.dtype == object and value.size > 0 and is_geo(value.flat[0])
    # GeoPandas builds the mapping each time that it is asked for, so the class is asked first.
    has = hasattr(type(value), "__geo_interface__") or hasattr(value, "__geo_interface__")
    return has or (isinstance(value, Mapping) and "type" in value)


def named_axes(value: Any) -> tuple[list[int], str] | None:
    """The columns of a DataFrame that are named as coordinates, and their hint of its system."""
    if not hasattr(value, "iloc") or not hasattr(value, "columns") or is_geo(value):
        return None
    return _native.named_axes([str(name) for name in value.columns])


def single_points(value: Any) -> Floats | None:
    """The coordinates of a GeoPandas object, if each row is one point."""
    if not hasattr(type(value), "geometry") or not hasattr(value, "crs"):
        return None
    import shapely

    shapes = np.asarray(value.geometry.array)
    found = shapely.get_coordinates(shapes, include_z=True)
    if len(found) != len(shapes) or np.any(shapely.get_type_id(shapes) != 0):
        return None
    is_flat = np.isnan(found[:, 2])
    if is_flat.any() and not is_flat.all():
        return None
    return floats("coordinates", found[:, :2] if is_flat.all() else found)


def vertices(records: list[Feature]) -> Floats:
    """The x and y of every vertex."""
    parts = [np.atleast_2d(part)[:, :2] for each in records for part in each.points + each.paths]
    return np.concatenate(parts) if parts else np.empty((0, 2))


def features(value: Any) -> list[Feature]:
    """The features in order. A lone geometry is one."""
    if isinstance(value, (list, tuple, np.ndarray)):
        return [feature for item in value for feature in features(item)]
    if value is None:
        return [Feature()]
    mapping = getattr(value, "__geo_interface__", value)
    try:
        records = mapping["features"] if mapping["type"] == "FeatureCollection" else [mapping]
        return [_feature(record) for record in records]
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"this {type(value).__name__} is not valid GeoJSON: {error!r}") from error


def _feature(record: Mapping[str, Any]) -> Feature:
    is_feature = record["type"] == "Feature"
    feature = Feature(properties=(is_feature and record.get("properties")) or {})
    for kind, coordinates in _parts(record["geometry"] if is_feature else record):
        if kind == "Point":
            feature.points.append(floats("coordinates", coordinates))
        elif kind in ("LineString", "LinearRing"):
            feature.lines.append(path(coordinates))
        elif kind == "Polygon":
            feature.polygons.append([path(ring) for ring in coordinates])
        else:
            raise ValueError(f"{kind!r} is not a kind of geometry")
    return feature


def _parts(geometry: Mapping[str, Any] | None) -> Iterator[tuple[str, Any]]:
    """The single geometries that are not empty."""
    if geometry is None:
        return
    kind = geometry["type"]
    if kind == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _parts(member)
        return
    parts = geometry["coordinates"] if kind.startswith("Multi") else [geometry["coordinates"]]
    yield from ((kind.removeprefix("Multi"), part) for part in parts if len(part) > 0)


def path(coordinates: Any) -> Floats:
    """Vertices of the plane or of space, as an array of shape (n, 3)."""
    given = rows("coordinates", coordinates)
    if given.shape[1] < 2:
        raise ValueError("a line or ring must be a list of points of 2 or 3 coordinates")
    lifted = np.zeros((len(given), 3))
    lifted[:, : given.shape[1]] = given[:, :3]
    return lifted


def numbers(records: list[Feature], name: str) -> Floats:
    """A property of each feature, with NaN where it is null."""
    if not any(name in record.properties for record in records):
        raise ValueError(f"no feature has the property {name!r}")
    values = [record.properties.get(name) for record in records]
    return floats(name, [np.nan if value is None else value for value in values])


def points(name: str, value: Any, dimension: int | None) -> Floats:
    """The points of an array, a table or a map, less any height beyond the dimension."""
    if (named := named_axes(value)) is not None:
        return rows(name, value.iloc[:, named[0][:dimension]], dimension)
    if (single := single_points(value)) is not None:
        return rows(name, single[:, :dimension], dimension)
    if not is_geo(value):
        return rows(name, value, dimension)
    records = features(value)
    if any(record.lines or record.polygons for record in records):
        raise ValueError(f"{name} must be points, but has lines or polygons")
    found = [point[:dimension] for record in records for point in record.points]
    return rows(name, found, dimension)
