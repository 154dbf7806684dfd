"""What a solver returns."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from wavesym import limits
from wavesym.errors import WavesymWarning
from wavesym.floats.arrays import Array
from wavesym.floats.spectrum import singular_ratio
from wavesym.galerkin.gram.assembly import limit_size
from wavesym.galerkin.solvers.splines import Splines
from wavesym.galerkin.sources.closed_form import ClosedForm
from wavesym.galerkin.sources.panels import (
    Panel,
    cancelling,
    combination,
    evaluate,
    overlaps,
    rounded,
)
from wavesym.galerkin.sources.points import at_points
from wavesym.galerkin.sources.source import Source
from wavesym.interval import Basis
from wavesym.text.files import FilePath, write_file

DERIVATIVE = 16
CSV_POINTS = 2**20 + 1

NOISY = 1e-2
"""The share of rounding in a derivative from which it is told."""


def _checked(derivative: int) -> int:
    return limits.whole(derivative, "a derivative", most=DERIVATIVE)


@dataclass(frozen=True, repr=False, eq=False)
class TrueSolution:
    """The solution in closed form. It is called like a `Solution`."""

    closed_form: ClosedForm
    panels: tuple[Panel, ...]
    is_real: bool

    @classmethod
    def of(
        cls, source: Source, solver: Callable[[ClosedForm], ClosedForm], *, real: bool
    ) -> TrueSolution | None:
        """None if the source has no closed form, or if floats cannot hold that of the solution."""
        if source.closed_form is None:
            return None
        panels = rounded(u := solver(source.closed_form))
        return None if cancelling(panels) else cls(u, panels, real)

    def __call__(self, x: Any, derivative: int = 0) -> Any:
        d = _checked(derivative)
        return at_points(lambda x, rest: evaluate(self.panels, x, rest, d), x, real=self.is_real)

    @cached_property
    def _scale(self) -> float:
        """A factor that keeps squares within the range of floats."""
        return 1 / max(1e-300, *(panel.bound for panel in self.panels))

    @cached_property
    def l2_norm(self) -> float:
        squares = (combination([self._scale], [panel]).squared_norm() for panel in self.panels)
        return math.sqrt(sum(squares)) / self._scale

    def relative_distance(self, splines: Splines, shifts: Array, added: tuple[Panel, ...]) -> float:
        """The relative L2 error of a spline plus a function, whose waves are subtracted first."""
        pairs = overlaps(self.panels, added or [Panel(Fraction(0), Fraction(1), {})])
        rest = [combination((self._scale, -self._scale), pair) for pair in pairs]
        distance = splines.distance(shifts * self._scale, rest)
        return distance / (self.l2_norm * self._scale) if distance else 0.0

    def __repr__(self) -> str:
        return f"<true solution, {repr(self.closed_form)[1:-1]}>"


class System(Protocol):
    """A problem and its Galerkin equations."""

    @property
    def basis(self) -> Basis: ...
    @property
    def level(self) -> int: ...
    @property
    def title(self) -> str: ...
    def matrix(self) -> Any: ...
    def shifts(self, single_scale: Array) -> Array: ...
    def coefficients(self, single_scale: Array) -> Array: ...
    def true_solution(self, f: ClosedForm) -> ClosedForm: ...


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Solution:
    """A Galerkin solution on [0, 1]: a spline, plus the waves or the boundary data's polynomial.

    `seconds` is the time of assembly and solve. `k` is None except for the Helmholtz equation,
    where `waves` counts the functions that are added to the basis on the pieces of `partition`.
    """

    source: Source
    method: str
    seconds: float
    is_real: bool
    iterations: int | None = None
    k: float | None = None
    partition: tuple[Fraction, ...] = ()
    waves: int = 0
    _system: System
    _single_scale: Array
    _added: tuple[Panel, ...]

    @property
    def basis(self) -> Basis:
        return self._system.basis

    @property
    def level(self) -> int:
        return self._system.level

    @property
    def size(self) -> int:
        """The number of basis functions. As in the paper's tables, the waves are not counted."""
        return self.basis.size(self.level)

    @cached_property
    def _splines(self) -> Splines:
        return Splines(self.basis.phi, self.level)

    @cached_property
    def _shifts(self) -> Array:
        return self._system.shifts(self._single_scale)

    @cached_property
    def _largest(self) -> float:
        return float(abs(self._shifts).max())

    def __call__(self, x: Any, derivative: int = 0) -> Any:
        """The solution or a derivative, at a point or an array of points.

        A fraction or a text such as "1/3" is taken exactly. Where a derivative jumps, the value
        is the limit from the right.
        """
        d = _checked(derivative)

        def values(x: Array, rest: Array) -> Array:
            spline = self._splines.values(self._shifts, x, d)
            return spline + evaluate(self._added, x, rest, d) if self._added else spline

        found = at_points(values, x, real=self.is_real)
        noise = self._splines.rounding(d) * self._largest
        if noise > NOISY * max(self._largest, np.max(np.abs(found), initial=0)):
            message = f"at level {self.level}, rounding may move derivative {d} by {noise:.0e}"
            warnings.warn(f"{message}: a coarser level has less", WavesymWarning, stacklevel=2)
        return found

    @cached_property
    def coefficients(self) -> Array:
        """Those of the spline in the wavelet basis: the coarsest functions, then level by level."""
        return self._system.coefficients(self._single_scale)

    @cached_property
    def true_solution(self) -> TrueSolution | None:
        """None unless the source has a closed form."""
        return TrueSolution.of(self.source, self._system.true_solution, real=self.is_real)

    @cached_property
    def relative_l2_error(self) -> float | None:
        """A ratio, not per cent. None where no true solution is known."""
        if self.true_solution is None:
            return None
        return self.true_solution.relative_distance(self._splines, self._shifts, self._added)

    @cached_property
    def matrix(self) -> Any:
        """The Galerkin matrix of the wavelet basis and then the waves, as a CSR array.

        Each diagonal entry is scaled to modulus 1. It is formed on request; no solver uses it.
        """
        limit_size(self.size)
        return self._system.matrix()

    @cached_property
    def condition_number(self) -> float:
        """Of `matrix`: the paper's kappa."""
        return singular_ratio(self.matrix)

    @cached_property
    def schur_condition_number(self) -> float:
        """Of what is left of `matrix` when the waves are eliminated: the paper's kappa*."""
        return singular_ratio(self.matrix, self.size) if self.waves else self.condition_number

    def save_csv(self, path: FilePath, points: Any = 1025, derivative: int = 0) -> None:
        """Write x, re and im, at that many equally spaced points or at the points of a list."""
        if isinstance(points, int | np.integer):
            points = np.linspace(0, 1, limits.whole(points, "the number of points", 2, CSV_POINTS))
        columns = at_points(lambda x, _: x, points, real=True), self(points, derivative)
        rows = zip(*(np.ravel(column).tolist() for column in columns), strict=True)
        write_file(path, "x,re,im\n" + "".join(f"{x!r},{u.real!r},{u.imag!r}\n" for x, u in rows))

    def __repr__(self) -> str:
        waves = f" and {self.waves} waves" if self.waves else ""
        title = f"{self._system.title} at level {self.level}"
        return f"<solution of {title}: {self.size} functions{waves}>"
