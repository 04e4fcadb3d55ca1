"""The calls that need no plan from the caller."""

from __future__ import annotations

import os
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _inputs
from ._inputs import Axes, ComplexArray, FilePath, MethodName, PotentialLike
from ._plan import DEFAULT_TOL, Evolution, Plan, log_notes, make_plan, transform
from ._results import Solution, Values, warn_of_misses


@overload
def reflection(q: PotentialLike, k: ArrayLike, *, full_output: Literal[False] = ...,
               **options: Any) -> ComplexArray: ...


@overload
def reflection(q: PotentialLike, k: ArrayLike, *, full_output: Literal[True], **options: Any) -> Values: ...


@overload
def reflection(q: PotentialLike, k: ArrayLike, *, full_output: bool, **options: Any) -> ComplexArray | Values: ...


def reflection(q: PotentialLike, k: ArrayLike, *, full_output: bool = False, **options: Any) -> ComplexArray | Values:
    """R(k) as a complex array of k's shape, or with full_output, as Values.

    q and the options (tol, radius, sigma, breaks, method, ...) are those of Plan.
    """
    return Plan(q, **options).reflection(k, full_output=full_output)


def solve(q: PotentialLike, k: complex, **options: Any) -> Solution:
    """The CGO solutions at one k. q and the options are those of Plan."""
    return Plan(q, **options).solve(k)


def exceptional_points(q: PotentialLike, kmax: float, **options: Any) -> Values:
    """See Plan.exceptional_points. Only a focusing q has any, so give sigma=-1."""
    return Plan(q, **options).exceptional_points(kmax)


@overload
def invert(R: FilePath | ArrayLike, z: ArrayLike, *, time: float = ..., kcut: float | None = ...,
           sigma: int | None = ..., axes: Axes = ..., extent: float | None = ..., insist: bool = ...,
           tol: float = ..., method: MethodName = ..., interpolate: bool = ..., nr: int | None = ...,
           nphi: int | None = ..., periodic: bool | None = ...,
           full_output: Literal[False] = ...) -> ComplexArray: ...


@overload
def invert(R: FilePath | ArrayLike, z: ArrayLike, *, time: float = ..., kcut: float | None = ...,
           sigma: int | None = ..., axes: Axes = ..., extent: float | None = ..., insist: bool = ...,
           tol: float = ..., method: MethodName = ..., interpolate: bool = ..., nr: int | None = ...,
           nphi: int | None = ..., periodic: bool | None = ..., full_output: Literal[True]) -> Values: ...


def invert(R: FilePath | ArrayLike, z: ArrayLike, *, time: float = 0.0, kcut: float | None = None,
           sigma: int | None = None, axes: Axes = None, extent: float | None = None, insist: bool = False,
           tol: float = DEFAULT_TOL, method: MethodName = "auto", interpolate: bool = True, nr: int | None = None,
           nphi: int | None = None, periodic: bool | None = None, full_output: bool = False) -> ComplexArray | Values:
    """q(z, time) as a complex array of z's shape, or with full_output, as Values.

    R is the path of a table from dbar sweep or of a file of samples, or a 2-D array that spans
    [-extent, extent]^2 in k and is indexed as axes says. The estimates count the cut in k and the
    coarseness of the table.

      kcut    R is cut off beyond this |k|; by default all of the table serves, under a taper if R has
              not decayed at its edge
      sigma   by default the table's own, or else 1
      insist  accepts failed values and exceptional points inside the cut

    The other options are those of Plan.
    """
    source: bytes | ComplexArray = (os.fsencode(R) if isinstance(R, (str, os.PathLike))
                                    else _inputs.matrix("the samples of R", R))
    points = _inputs.complex_array("z", z)
    potential, _, notes = _core.inverse_potential(
        source, time, _inputs.positive("kcut", kcut), _inputs.positive("extent", extent), _inputs.axes_code(axes),
        0 if sigma is None else _inputs.sigma_code(sigma), insist, bool(periodic), tol, points)
    _inputs.check_labels(R, axes, extent, bool(periodic))
    log_notes(notes, periodic)
    plan = make_plan(potential, tol, method, interpolate, nr, nphi)
    return transform(plan, points, inverse=True, full_output=full_output)


@overload
def evolve(q: PotentialLike, z: ArrayLike, time: ArrayLike, *, kcut: float | None = ..., insist: bool = ...,
           full_output: Literal[False] = ..., **options: Any) -> ComplexArray: ...


@overload
def evolve(q: PotentialLike, z: ArrayLike, time: ArrayLike, *, kcut: float | None = ..., insist: bool = ...,
           full_output: Literal[True], **options: Any) -> Values: ...


def evolve(q: PotentialLike, z: ArrayLike, time: ArrayLike, *, kcut: float | None = None, insist: bool = False,
           full_output: bool = False, **options: Any) -> ComplexArray | Values:
    """The solution of DS II that starts from q, as a complex array [time, *z.shape], or with full_output, as Values.

    A single time gives z's shape. kcut cuts R off sharply; by default the range in k and a taper follow from the
    tolerance, the times and the points. insist is as for invert, and q and the options are those of Plan.
    """
    values = Evolution(q, **options).frames(z, time, kcut, insist)
    warn_of_misses(values)
    return values if full_output else values.value


def polar_nodes(nr: int, nphi: int, *, radius: float = 1.0, breaks: ArrayLike = ()) -> ComplexArray:
    """The points z[ir, iphi] on which samples give spectral accuracy: nr radii in each ring, by nphi angles.

    Pass q(z) with axes="polar" and the same radius and breaks.
    """
    _inputs.positive("nr", nr)
    _inputs.positive("nphi", nphi)
    return np.frombuffer(_core.polar_nodes(_inputs.disk(radius, breaks), nr, nphi), np.complex128).reshape(-1, nphi)
