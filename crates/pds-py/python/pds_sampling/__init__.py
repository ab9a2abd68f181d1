"""Poisson-disk sampling: random points, no two closer than a distance, with no room for another.

>>> import pds_sampling as pds
>>> points = pds.sample((30, 20), 0.5, seed=7)
>>> points.shape[1], pds.verify(points, (30, 20), 0.5).passed
(2, True)

The distance is between centres, so it is a diameter. `sample` fills a domain, `thin` keeps a subset
of your own points, `pack` places disks or balls, and `stipple` draws an image in dots. `verify`
checks points and `analyze` measures them.

A seed gives the same points as the ``pds`` command, on any machine and in any release.
Long calls release the GIL and stop on Ctrl-C.
"""

from ._analyze import Analysis, analyze
from ._confines import Obstacles
from ._distances import Density, Weights
from ._domains import Ball, Box, Lines, Mask, Mesh, Polygon, Sphere, Window
from ._files import Cloud, read_mesh, read_points
from ._native import __version__
from ._pack import Packing, pack
from ._results import Report, Samples, SamplingWarning
from ._sample import Sampler, Stream, algorithms, sample
from ._solids import Prism, Solid
from ._stipple import Stippling, stipple
from ._thin import thin
from ._verify import Verdict, verify, verify_subset

__all__ = [
    "Analysis",
    "Ball",
    "Box",
    "Cloud",
    "Density",
    "Lines",
    "Mask",
    "Mesh",
    "Obstacles",
    "Packing",
    "Polygon",
    "Prism",
    "Report",
    "Sampler",
    "Samples",
    "SamplingWarning",
    "Solid",
    "Sphere",
    "Stippling",
    "Stream",
    "Verdict",
    "Weights",
    "Window",
    "__version__",
    "algorithms",
    "analyze",
    "pack",
    "read_mesh",
    "read_points",
    "sample",
    "stipple",
    "thin",
    "verify",
    "verify_subset",
]
