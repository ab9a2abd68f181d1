"""Images as grey values."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._results import warn
from ._values import floats

# Pillow's modes whose arrays are not grey, RGB or RGBA.
_OTHER_MODES = ("P", "PA", "CMYK", "YCbCr", "HSV", "LAB", "RGBX", "RGBa")


def grey_image(image: Any) -> NDArray[np.float32]:
    """A PNG or JPEG file, or an array of grey, RGB or RGBA pixels, with 0 for black."""
    if isinstance(image, (str, os.PathLike)):
        grey, notes = _native.read_image(existing_file(image))
        warn(notes)
        return grey
    if hasattr(image, "convert") and (image.mode in _OTHER_MODES or "transparency" in image.info):
        image = image.convert("RGBA")
    given = np.asarray(image)
    if given.ndim != 2 and (given.ndim != 3 or given.shape[2] not in (1, 2, 3, 4)):
        raise ValueError(f"image must have rows and columns, not the shape {given.shape}")
    is_wide = given.dtype.kind == "u" and given.itemsize == 2
    white = 65535 if is_wide else 255 if given.dtype.kind in "iu" else 1
    return _native.grey(floats("image", np.atleast_3d(given)), white)


def dark_pixels(path: Any) -> NDArray[np.bool_]:
    """The pixels of an image file that a mask chooses."""
    inside, notes = _native.read_mask(existing_file(path))
    warn(notes)
    return inside


def existing_file(path: Any) -> str:
    """The path, once it is known to open. Otherwise the usual OSError says why not."""
    name = os.fsdecode(path)
    os.stat(name)
    return name
