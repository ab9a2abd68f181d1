"""Regions in space that are made from other domains."""

from __future__ import annotations

from . import _native
from ._domains import Domain, DomainLike, as_domain
from ._results import warn
from ._values import number


class Solid(Domain):
    """The inside of a closed mesh, or of the mesh in a file. Small holes are closed with a warning.

    >>> from pds_sampling import Mesh
    >>> corners = [(0, 0, 0), (3, 0, 0), (0, 2, 0), (0, 0, 1)]
    >>> Solid(Mesh(corners, [(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)])).measure
    1.0
    """

    def __init__(self, mesh: DomainLike) -> None:
        self.mesh = as_domain(mesh)
        self._place, notes = self.mesh._place.solid()
        warn(notes)

    def _build(self) -> _native.Place:
        return self.mesh._place.solid()[0]


class Prism(Domain):
    """A disk or polygons, drawn out from z = 0 up to ``height``. Over a disk, it is a cylinder.

    >>> from pds_sampling import Ball
    >>> round(Prism(Ball(1), 2).measure, 3)
    6.283
    """

    def __init__(self, base: DomainLike, height: float) -> None:
        self.base = as_domain(base)
        self.height = number("height", height)
        self._check()

    def _build(self) -> _native.Place:
        return self.base._place.with_height(self.height)
