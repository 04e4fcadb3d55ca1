"""Python's values as the library takes them. The library checks their ranges."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from typing import Any, Literal, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._core import InputError

ComplexArray = NDArray[np.complex128]
FilePath = Union[str, "os.PathLike[str]"]
PotentialLike = Union[FilePath, Callable[[ComplexArray], ArrayLike], ArrayLike]
Radius = Union[float, Literal["auto"]]
Axes = Optional[Literal["yx", "xy", "polar"]]
MethodName = Literal["auto", "fundamental", "iterative", "direct", "asymptotic"]

_AXES = {None: 0, "yx": 1, "xy": 2, "polar": 3}
_RADIUS_AUTO = -1.0

# No expression ends like this, so such a string can only be meant as a file.
_FILE_NAME = re.compile(r"\.(npy|mat|h5|hdf5|csv|txt)(:.*)?$", re.IGNORECASE)


def _numbers(name: str, values: object, real: bool = False) -> NDArray[Any]:
    """A plain conversion would read None as NaN and "1" as 1, and drop an imaginary part."""
    try:
        array = np.asarray(values)
    except ValueError as cause:
        raise InputError(f"{name} must form an array: {cause}") from None
    if array.dtype.kind not in ("biuf" if real else "biufc"):
        raise InputError(f"{name} must be {'real ' if real else ''}numbers, not {values!r:.60}")
    return array


def complex_array(name: str, values: object) -> ComplexArray:
    return np.require(_numbers(name, values), np.complex128, ["C_CONTIGUOUS", "ALIGNED"])


def matrix(name: str, values: object) -> ComplexArray:
    array = complex_array(name, values)
    if array.ndim != 2:
        raise InputError(f"{name} must have two axes, not the shape {array.shape}")
    return array


def choice(name: str, value: object, codes: Mapping[Any, int]) -> int:
    if value not in list(codes):
        raise InputError(f"{name} is {value!r}; it must be one of {', '.join(map(repr, codes))}")
    return codes[value]


def axes_code(axes: Axes) -> int:
    return choice("axes", axes, _AXES)


def sigma_code(sigma: int) -> int:
    return choice("sigma", sigma, {1: 1, -1: -1})


def positive(name: str, value: float | None) -> float:
    """The library takes 0 for None and -1 for "auto", which a caller must not get by mistake."""
    if value is not None and (isinstance(value, str) or not value > 0):
        raise InputError(f"{name} is {value!r}; it must be a positive number")
    return value or 0


def disk(radius: Radius, breaks: ArrayLike) -> tuple[float, bytes]:
    return (_RADIUS_AUTO if radius == "auto" else positive("radius", radius),
            _numbers("breaks", breaks, real=True).astype(np.float64).tobytes())


def _sampler(function: Callable[[ComplexArray], ArrayLike]) -> Callable[[bytearray], ComplexArray]:
    def sample(points: bytearray) -> ComplexArray:
        z = np.frombuffer(points, np.complex128)
        values = complex_array("the values of q", function(z))
        if values.shape not in ((), z.shape):
            raise InputError(f"q returned the shape {values.shape} for z of shape {z.shape}; it must return "
                             "one value for each z, or a scalar")
        return np.ascontiguousarray(np.broadcast_to(values, z.shape))
    return sample


def source(q: PotentialLike) -> tuple[_core._Source, float]:
    """What _core.potential takes for q, and the relative rounding error of its samples."""
    if isinstance(q, os.PathLike) or (isinstance(q, str) and _FILE_NAME.search(q)):
        return os.fsencode(q), 0
    if isinstance(q, str):
        return q, 0
    if callable(q):
        return _sampler(q), 0
    samples = _numbers("the samples of q", q)
    if samples.ndim == 0:
        return _sampler(lambda z: samples), 0
    rounding = float(np.finfo(samples.dtype).eps) / 2 if samples.dtype.kind in "fc" else 0
    return matrix("the samples of q", samples), rounding if rounding > np.finfo(np.float64).eps else 0
