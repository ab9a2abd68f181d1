"""Times the cases of `cargo xtask bench wide`.

Each line of standard input is JSON, whose options are those that JavaScript takes. The answer to
each is a line with the least seconds of a few calls, and the points of one.
"""

import json
import sys
import time
from typing import Any

import numpy as np
import pds_sampling as pds

#: A case is repeated while it has taken less than this many seconds.
PATIENCE = 0.2


def domain(options: dict[str, Any]) -> Any:
    """Takes the place out of the options."""
    size, origin = options.pop("size", None), options.pop("origin", None)
    for key, kind in (("polygon", pds.Polygon), ("lines", pds.Lines)):
        if key in options:
            return kind(np.array(options.pop(key)))
    if "mesh" in options:
        return pds.Mesh(**options.pop("mesh"))
    if "solid" in options:
        return pds.Solid(pds.Mesh(**options.pop("solid")))
    if "sphere" in options:
        return pds.Sphere(options.pop("sphere"), origin)
    if "ball" in options:
        ball = pds.Ball(options.pop("ball"), origin)
        return pds.Prism(ball, options.pop("height")) if "height" in options else ball
    if "mask" in options:
        mask = options.pop("mask")
        return pds.Mask(np.reshape(mask["values"], (mask["height"], -1)), size, origin)
    if options.pop("window", False):
        return pds.Window(size, origin)
    return pds.Box(size, origin, options.pop("periodic", False))


def keywords(options: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `Sampler`."""
    place, distance = domain(options), options.pop("minDistance", None)
    if "density" in options:
        grid = options.pop("density")
        values = np.reshape(grid["values"], grid["shape"])
        distance = pds.Density(values, distance, options.pop("maxDistance"))
    if "weights" in options:
        options["weights"] = np.reshape(options["weights"]["values"], options["weights"]["shape"])
    if "within" in options:
        options["within"] = pds.Polygon(options["within"])
    if "existing" in options:
        options["existing"] = np.reshape(options["existing"], (-1, place.dimension))
    if "obstacles" in options:
        points = np.reshape(options["obstacles"]["points"], (-1, place.dimension))
        options["obstacles"] = pds.Obstacles(points, options["obstacles"]["distance"])
    if options.pop("ground", False):
        options["crs"] = 4326
        distance = f"{distance}m" if isinstance(distance, float) else distance
        options["margin"] = f"{options.get('margin', 0)}m"
    options["two_sided"] = options.pop("twoSided", False)
    return {"domain": place, "distance": distance, "ids": False, "threads": 1, **options}


if __name__ == "__main__":
    for line in sys.stdin:
        arguments, seconds = keywords(json.loads(line)["options"]), []
        while sum(seconds) < PATIENCE:
            start = time.perf_counter()
            count = len(pds.Sampler(**arguments).sample())
            seconds.append(time.perf_counter() - start)
        print(min(seconds), count)
