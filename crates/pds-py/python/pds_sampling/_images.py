"""Images as grey values."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._results import warn
from ._values import floats

# The shares of red, green and blue in the luminance of Rec. 709.
_LUMA = np.array([0.2126, 0.7152, 0.0722])


def grey_image(image: Any) -> NDArray[np.float32]:
    """A PNG or JPEG file, or an array of grey, RGB or RGBA pixels, with 0 for black."""
    if isinstance(image, (str, os.PathLike)):
        grey, notes = _native.read_image(existing_file(image))
        warn(notes)
        return grey
    if hasattr(image, "convert") and getattr(image, "mode", "L") in ("P", "PA", "CMYK", "YCbCr"):
        image = image.convert("RGBA")
    given = np.asarray(image)
    pixels = floats("image", given)
    if given.dtype.kind in "iu":
        pixels = pixels / (65535 if given.dtype.kind == "u" and given.itemsize == 2 else 255)
    if pixels.ndim == 3 and pixels.shape[2] in (1, 2, 3, 4):
        channels = pixels.shape[2]
        tone = pixels[..., :3] @ _LUMA if channels >= 3 else pixels[..., 0]
        # What is transparent shows white paper.
        pixels = 1 - (1 - tone) * (pixels[..., -1] if channels % 2 == 0 else 1)
    if pixels.ndim != 2:
        raise ValueError(f"image must have rows and columns, not the shape {given.shape}")
    return pixels.astype(np.float32)


def existing_file(path: Any) -> str:
    """The path, once it is known to open. Otherwise the usual OSError says why not."""
    name = os.fsdecode(path)
    os.stat(name)
    return name
