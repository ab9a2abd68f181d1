"""From a photograph to dots."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native
from ._images import grey_image
from ._values import Floats, Progress, Seed, number, seed_of, whole, whole_or_none


@dataclass(frozen=True, eq=False, repr=False)
class Stippling:
    """Dots of one size. A notebook shows the drawing."""

    #: The centres, in pixels from the bottom left. On a paper they are in millimetres, and in
    #: the order of a short path for a pen.
    points: Floats
    #: The diameter, in the same unit.
    dot_size: float
    #: The width and height of the image or the paper, in the same unit.
    size: tuple[float, float]
    on_paper: bool

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        return f"<Stippling: {len(self)} dots of size {self.dot_size:.3g}>"

    def to_svg(self) -> str:
        """The drawing. On a paper it is in millimetres, with one tap of the pen for each dot."""
        return _native.stippling_svg(self.points, self.dot_size, self.size, self.on_paper)

    def _repr_png_(self) -> bytes | None:
        sizes = np.full(len(self), self.dot_size)
        return (
            _native.picture(self.points, self.dot_size, sizes, None, None, None)
            if len(self)
            else None
        )


def stipple(
    image: Any,
    *,
    count: int | None = None,
    dot_size: float | str | None = None,
    lloyd: int = 0,
    paper: str | None = None,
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
        dot_size: Their diameter in pixels, or on a paper the pen's width, such as ``"0.5mm"``.
        lloyd: Rounds of relaxation, which even the dots out and keep the tone. Four are usual.
        paper: A sheet to draw on with a pen plotter, such as ``"A4"`` or ``"297x210mm"``.
        gamma: Above 1, the middle tones get darker.
        white: Grey values from this up, where 1 is white, get no dots.
        invert: Put the dots where the image is light.

    >>> len(stipple(np.tile(np.linspace(0, 1, 64), (32, 1)), count=500))
    500
    """
    if not isinstance(dot_size, str | None):
        dot_size = repr(number("dot_size", dot_size))
    if not isinstance(paper, str | None):
        raise TypeError(f'paper must be a text such as "A4" or "297x210mm", not {paper!r}')
    levels = {"gamma": gamma, "white": white}
    settings = {
        **{name: None if value is None else number(name, value) for name, value in levels.items()},
        "dot_size": dot_size,
        "lloyd": whole("lloyd", lloyd, 2**32),
        "paper": paper,
        "count": whole_or_none("count", count),
        "invert": bool(invert),
        "seed": seed_of(seed),
        "threads": whole_or_none("threads", threads),
    }
    return Stippling(*_native.stipple(grey_image(image), settings, progress), paper is not None)
