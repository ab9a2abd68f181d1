"""A distance function on a mesh or on lines, as values at the corners of their pieces."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from . import _geo
from ._domains import Lines, Mesh
from ._results import Samples
from ._tables import (
    PROBES,
    ROUNDING,
    SLACK,
    Flags,
    Function,
    Table,
    TooDetailedError,
    evaluate,
    scale_for,
    scattered,
)
from ._values import Floats

INSTEAD = "give an array with a distance for each vertex, which is linear in between"

# A piece is halved until the function is within this factor of linear on it. Its values are then
# raised by the square of that, to cover what lies between the places that were asked.
_FLATNESS = 1.01
# Across a jump, halving ends at this share of the distance, for segments and for triangles.
_NARROW = {2: 2.0**-24, 3: 2.0**-5}
# At most so many pieces are added to a surface.
_MOST_CUTS = 2**19
# The weights of the places at which every piece is asked: its corners first.
_STENCILS = {
    2: np.array([(4, 0), (0, 4), (2, 2), (3, 1), (1, 3)]) / 4,
    3: np.array([(6, 0, 0), (0, 6, 0), (0, 0, 6), (3, 3, 0), (0, 3, 3), (3, 0, 3), (2, 2, 2)]) / 6,
}

_Indices = NDArray[np.intp]


@dataclass
class Pieces(Table):
    """A surface that is cut into segments or triangles, each with corners of its own."""

    #: For each piece, the caller's segment or triangle, and its own corners as weights in that.
    parents: _Indices
    corners: Floats
    #: The pieces that lie across a jump.
    jumps: Flags

    def mend(self, samples: Samples, wrong: Flags, due: Floats) -> bool:
        if samples.faces is None or not self.jumps[samples.faces[wrong]].all():
            return False
        self.values.reshape(-1, 3)[samples.faces[wrong]] = due[:, None]
        return True

    def restore(self, samples: Samples) -> Samples:
        if samples.faces is None or samples.weights is None:
            return samples
        weights = _blend(samples.weights, self.corners[samples.faces])
        return replace(samples, faces=self.parents[samples.faces], weights=weights)


def pieces(function: Function, domain: Mesh | Lines, count: int | None) -> Iterator[Table]:
    """The tables to try in turn: the values at the vertices if they will do, then a cut surface."""
    vertices = domain.vertices
    elements = domain.faces if isinstance(domain, Mesh) else _segments(domain)[0]
    values, shapes = evaluate(function, vertices), vertices[elements]
    which, weights = _probes(shapes, domain.measure)
    asked = evaluate(function, _blend(weights, shapes[which]))
    ratios = _blend(weights, values[elements[which]]) / asked
    if ratios.max() <= SLACK:
        yield Table(domain, values, bool(ratios.min() >= ROUNDING), False)
    scale = scale_for(count, domain.measure, asked, shapes.shape[1] - 1)
    parents, corners, values, jumps = _cut(function, shapes, domain.measure, scale)
    cut = _rebuilt(domain, elements[parents], parents, corners)
    yield Pieces(cut, values.ravel(), True, bool(jumps.any()), parents, corners, jumps)


def _cut(
    function: Function, shapes: Floats, measure: float, scale: float
) -> tuple[_Indices, Floats, Floats, Flags]:
    """Halves the longest edge of each shape until the function is flat on it, or it is narrow."""
    sides = shapes.shape[1]
    stencil, done, cuts = _STENCILS[sides], [], 0
    parents, corners = np.arange(len(shapes)), np.tile(np.eye(sides), (len(shapes), 1, 1))
    while len(parents) > 0:
        places = corners @ shapes[parents]
        asked = evaluate(function, (stencil @ places).reshape(-1, shapes.shape[2]))
        asked = asked.reshape(len(parents), -1)
        values, low, high = asked[:, :sides], asked.min(axis=1), asked.max(axis=1)
        error = np.abs(np.log(values @ stencil.T / asked)).max(axis=1)
        which, weights = _probes(places, measure)
        probed = evaluate(function, _blend(weights, places[which]))
        np.maximum.at(error, which, np.abs(np.log(_blend(weights, values[which]) / probed)))

        lengths = np.linalg.norm(places - np.roll(places, -1, axis=1), axis=2)
        rough = error > np.log(_FLATNESS)
        halved = rough & (lengths.max(axis=1) > _NARROW[sides] * scale * low)
        values = np.where(rough[:, None], high[:, None], values) * _FLATNESS**2
        done.append([each[~halved] for each in (parents, corners, values, rough)])
        cuts += int(halved.sum())
        if cuts > _MOST_CUTS:
            raise TooDetailedError(places[np.argmax(error)].mean(axis=0), INSTEAD)

        rows, first = np.arange(np.count_nonzero(halved)), lengths[halved].argmax(axis=1)
        left, right, second = corners[halved], corners[halved], (first + 1) % sides
        left[rows, second] = right[rows, first] = (left[rows, first] + left[rows, second]) / 2
        parents, corners = np.tile(parents[halved], 2), np.concatenate([left, right])
    parents, corners, values, jumps = (np.concatenate(each) for each in zip(*done, strict=True))
    order = np.argsort(parents, kind="stable")
    return parents[order], corners[order], values[order], jumps[order]


def _probes(shapes: Floats, measure: float) -> tuple[_Indices, Floats]:
    """These shapes' share of the probes of a surface, each as a shape's index and weights in it."""
    edges = shapes[:, 1:] - shapes[:, :1]
    spans = edges[:, 0] if edges.shape[1] == 1 else np.cross(edges[:, 0], edges[:, 1]) / 2
    ends = np.cumsum(np.linalg.norm(spans, axis=1))
    shares = scattered(round(PROBES * ends[-1] / measure), shapes.shape[1])
    weights = np.diff(np.sort(shares[:, 1:], axis=1), axis=1, prepend=0, append=1)
    return np.searchsorted(ends, shares[:, 0] * ends[-1]), weights


def _blend(weights: Floats, at_corners: Floats) -> Floats:
    return np.asarray(np.einsum("nc,nc...->n...", weights, at_corners))


def _segments(lines: Lines) -> tuple[_Indices, _Indices]:
    """The two vertices of each segment, and its feature."""
    paths = [(n, len(path)) for n, each in enumerate(lines._features) for path in each.paths]
    features, lengths = np.array(paths).T
    starts = np.delete(np.arange(lengths.sum()), np.cumsum(lengths) - 1)
    return np.column_stack([starts, starts + 1]), np.repeat(features, lengths - 1)


def _rebuilt(
    domain: Mesh | Lines, elements: NDArray[np.integer], parents: _Indices, corners: Floats
) -> Mesh | Lines:
    """The same surface, made of the pieces. They are in the order of their parents."""

    def spread(at_vertices: NDArray[np.number] | None) -> Floats | None:
        return None if at_vertices is None else np.concatenate(corners @ at_vertices[elements])

    places = corners @ domain.vertices[elements]
    if isinstance(domain, Mesh):
        normals, colors, uvs = map(spread, (domain.normals, domain.colors, domain.uvs))
        faces = np.arange(3 * len(places)).reshape(-1, 3)
        return Mesh(places.reshape(-1, 3), faces, normals=normals, colors=colors, uvs=uvs)
    starts = np.searchsorted(_segments(domain)[1][parents], np.arange(1, len(domain._features)))
    segments = _geo.path(places.reshape(-1, places.shape[2])).reshape(-1, 2, 3)
    lines = copy.copy(domain)
    lines._features = [_geo.Feature(lines=list(each)) for each in np.split(segments, starts)]
    return lines
