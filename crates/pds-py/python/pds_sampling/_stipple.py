"""From a photograph to dots."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native
from ._images import grey_image
from ._values import Floats, Progress, Seed, number, seed_of, whole_or_none


@dataclass(frozen=True, eq=False, repr=False)
class Stippling:
    """Dots of one size. A notebook shows the drawing."""

    #: The centres, in pixels from the bottom left.
    points: Floats
    #: The diameter, in pixels.
    dot_size: float

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        return f"<Stippling: {len(self)} dots of size {self.dot_size:.3g}>"

    def _repr_png_(self) -> bytes | None:
        sizes = np.full(len(self), self.dot_size)
        return _native.picture(self.points, self.dot_size, sizes, None, None) if len(self) else None


def stipple(
    image: Any,
    *,
    count: int | None = None,
    dot_size: float | None = None,
    gamma: float | None = None,
    white: float | None = None,
    invert: bool = False,
    seed: Seed = 0,
    threads: int | None = None,
    progress: Progress = None,
) -> Stippling:
    """Dots whose ink matches the tones of an image, as ``pds stipple`` draws them.

    Args:
        image: A PNG or JPEG file, a Pillow image, or an array of pixels with the top row first.
        count: Exactly this many dots.
        dot_size: Their diameter in pixels.
        gamma: Above 1, the middle tones get darker.
        white: Grey values from this up, where 1 is white, get no dots.
        invert: Put the dots where the image is light.

    >>> len(stipple(np.tile(np.linspace(0, 1, 64), (32, 1)), count=500))
    500
    """
    levels = {"dot_size": dot_size, "gamma": gamma, "white": white}
    settings = {
        **{name: None if value is None else number(name, value) for name, value in levels.items()},
        "count": whole_or_none("count", count),
        "invert": bool(invert),
        "seed": seed_of(seed),
        "threads": whole_or_none("threads", threads),
    }
    return Stippling(*_native.stipple(grey_image(image), settings, progress))
