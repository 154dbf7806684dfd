"""What a solver returns."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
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
from wavesym.galerkin.sources.points import at_points, table_points
from wavesym.galerkin.sources.source import Source
from wavesym.interval import Basis
from wavesym.text.files import FilePath, write_file

DERIVATIVE = 16

NOISY = 1e-2
"""The share of rounding in a derivative from which it is told."""


Estimate = Callable[[Callable[[Array, int], Array], int], float | None]
"""From the derivatives of a solution at points, and its number of cells, to its error."""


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
        cls, source: Source, solver: Callable[[ClosedForm], ClosedForm | None], *, real: bool
    ) -> TrueSolution | None:
        """None if the source has no closed form, or if floats cannot hold that of the solution."""
        if source.closed_form is None or (u := solver(source.closed_form)) is None:
            return None
        panels = rounded(u)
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
    def true_solution(self, f: ClosedForm) -> ClosedForm | None: ...


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Solution:
    """A Galerkin solution on [0, 1]: a spline, plus the waves or the boundary data's polynomial.

    The solvers return it, and it is called at points.

    Attributes
    ----------
    source : callable
        The right-hand side.
    method : str
    seconds : float
        The time of assembly and solve.
    is_real : bool
    iterations : int or None
    k : float, complex or None
        The wave number of the Helmholtz equation.
    partition : tuple of Fraction
        The inner points of the pieces on which waves are added to the basis.
    waves : int
        The number of those added functions.

    Examples
    --------
    >>> from wavesym.galerkin import solve_elliptic
    >>> u = solve_elliptic(2, 3)
    >>> round(u("1/2"), 12), u([0, 1], derivative=1).round(9).tolist()
    (0.25, [1.0, -1.0])
    """

    source: Source
    method: str
    seconds: float
    is_real: bool
    iterations: int | None = None
    k: complex | None = None
    partition: tuple[Fraction, ...] = ()
    waves: int = 0
    _system: System
    _single_scale: Array
    _added: tuple[Panel, ...]
    _estimate: Estimate | None = None

    @property
    def basis(self) -> Basis:
        """The wavelet basis."""
        return self._system.basis

    @property
    def level(self) -> int:
        """The mesh width is 2^-level."""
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

        Parameters
        ----------
        x : float, Fraction, str or array_like
            Points of [0, 1]. A fraction or a text such as "1/3" is taken exactly.
        derivative : int
            Where it jumps, the value is the limit from the right.

        Returns
        -------
        float, complex or ndarray
            In the shape of `x`.
        """
        d = _checked(derivative)
        found = at_points(partial(self._values, derivative=d), x, real=self.is_real)
        noise = self._splines.rounding(d) * self._largest
        if noise > NOISY * max(self._largest, np.max(np.abs(found), initial=0)):
            message = f"at level {self.level}, rounding may move derivative {d} by {noise:.0e}"
            warnings.warn(f"{message}: a coarser level has less", WavesymWarning, stacklevel=2)
        return found

    def _values(self, x: Array, rest: Array, derivative: int) -> Array:
        spline = self._splines.values(self._shifts, x, derivative)
        return spline + evaluate(self._added, x, rest, derivative) if self._added else spline

    @cached_property
    def estimated_error(self) -> float | None:
        """A bound on the relative energy error, for `solve_elliptic`. None where none is known."""
        if self._estimate is None:
            return None
        return self._estimate(lambda x, d: self._values(x, 0 * x, d), self._splines.cells)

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
        """Write x, re and im, at that many equally spaced points or at the points of a list.

        Parameters
        ----------
        path : str or path
        points : int or array_like
        derivative : int
            The derivative that is written in place of the solution.
        """
        save_csv(self, path, points, derivative)

    def __repr__(self) -> str:
        waves = f" and {self.waves} waves" if self.waves else ""
        title = f"{self._system.title} at level {self.level}"
        return f"<solution of {title}: {self.size} functions{waves}>"


def save_csv(u: Callable[..., Any], path: FilePath, points: Any, derivative: int) -> None:
    x, points = table_points(points)
    rows = zip(x.tolist(), np.ravel(u(points, derivative)).tolist(), strict=True)
    write_file(path, "x,re,im\n" + "".join(f"{x!r},{u.real!r},{u.imag!r}\n" for x, u in rows))
