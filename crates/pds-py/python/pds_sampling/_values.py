"""From a caller's values to those that the extension takes, with errors in Python's terms."""

import operator
import os
from collections.abc import Callable
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Seed: TypeAlias = int | np.integer[Any] | np.random.Generator | np.random.RandomState | None
Rule: TypeAlias = Literal["smaller", "mean", "larger"]
Order: TypeAlias = Literal["tile", "arrival", "farthest"]
Precision: TypeAlias = Literal["f64", "f32"]
Progress: TypeAlias = Callable[[float], object] | None
Path: TypeAlias = str | os.PathLike[str]

_LIMIT = 2**64


def floats(name: str, value: ArrayLike) -> Floats:
    """Real numbers as an aligned, contiguous array of native doubles, copied only if need be."""
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} must have rows of equal length") from error
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked values; fill them in or leave them out")
    if array.dtype.kind not in "biufO":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    try:
        result = np.asarray(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise TypeError(f"{name} must hold real numbers, not {type(value).__name__}") from error
    return result if result.flags.aligned else result.copy()


def vector(name: str, value: ArrayLike) -> Floats:
    """A list of numbers. One number alone is a list of one."""
    array = floats(name, value)
    if array.ndim > 1:
        raise ValueError(f"{name} must be a list of numbers, not an array of shape {array.shape}")
    return array.reshape(-1)


def rows(name: str, value: ArrayLike, dimension: int | None = None) -> Floats:
    """Points as an array of shape (n, dimension). A flat list is points on a line."""
    array = floats(name, value)
    if array.ndim == 1 and (array.size == 0 or dimension in (None, 1)):
        return array.reshape(array.size, dimension or 1)
    if array.ndim != 2 or dimension not in (None, array.shape[1]):
        raise ValueError(f"{name} must have the shape (n, {dimension or 'd'}), not {array.shape}")
    return array


def number(name: str, value: object) -> float:
    """One real number."""
    if isinstance(value, (int, float, np.integer, np.floating)) and not isinstance(value, bool):
        try:
            return float(value)
        except OverflowError as error:
            raise ValueError(f"{name} is too large") from error
    raise TypeError(f"{name} must be a number, not {type(value).__name__}")


def whole(name: str, value: Any, limit: int = _LIMIT) -> int:
    """A whole number from 0 up. A float such as 1e6 is one."""
    if isinstance(value, (float, np.floating)):
        if not float(value).is_integer():
            raise ValueError(f"{name} must be a whole number, not {value}")
        value = int(value)
    try:
        result = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {type(value).__name__}") from None
    if not 0 <= result < limit:
        raise ValueError(f"{name} must be from 0 to {limit - 1}, not {result}")
    return result


def whole_or_none(name: str, value: object) -> int | None:
    return None if value is None else whole(name, value)


def indices(name: str, value: ArrayLike) -> NDArray[np.uint32]:
    """An array of whole numbers from 0 up."""
    array = floats(name, value)
    if not np.all((array >= 0) & (array < 2**32) & (array == np.floor(array))):
        raise ValueError(f"{name} must be whole numbers from 0 to {2**32 - 1}")
    return array.astype(np.uint32)


def seed_of(seed: Seed) -> int:
    """The seed itself, one drawn from a generator, or for None a fresh one."""
    if seed is None:
        seed = np.random.default_rng()
    if isinstance(seed, (np.random.Generator, np.random.RandomState)):
        return int.from_bytes(seed.bytes(8), "little")
    if not isinstance(seed, (int, np.integer)):
        raise TypeError(f"seed must be an integer or a NumPy generator, not {type(seed).__name__}")
    return whole("seed", seed)


def choice(name: str, value: object, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def order_of(order: Order) -> str:
    return choice("order", order, ("tile", "arrival", "farthest"))


def is_single(precision: Precision) -> bool:
    return choice("precision", precision, ("f64", "f32")) == "f32"


def periodic_axes(periodic: bool | ArrayLike, dimension: int) -> list[bool]:
    """Whether each axis wraps."""
    if isinstance(periodic, (bool, np.bool_)):
        return [bool(periodic)] * dimension
    axes = np.asarray(periodic)
    if axes.dtype != np.bool_ or axes.shape != (dimension,):
        raise ValueError(f"periodic must be True, False, or {dimension} of them, not {periodic!r}")
    return [bool(axis) for axis in axes]
