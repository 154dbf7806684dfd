"""What the adaptive solver returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from wavesym import limits
from wavesym.floats.arrays import Array
from wavesym.galerkin.solvers.solution import DERIVATIVE, save_csv
from wavesym.galerkin.sources.filon import gauss
from wavesym.galerkin.sources.points import at_points
from wavesym.galerkin.sources.source import Source
from wavesym.interval import Basis
from wavesym.text.files import FilePath


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class AdaptiveSolution:
    """A combination of chosen wavelets, plus a line that has the data at the ends.

    `solve_elliptic` returns it for a `tolerance`. It is called at points, as a `Solution` is.

    Attributes
    ----------
    basis : Basis
    source : callable
    tolerance : float
    estimated_error : float or None
        A bound on the relative error in the energy norm. None if it would be above 1.
    iterations : int
        The rounds of refinement.
    seconds : float
    is_real : bool
    levels : ndarray
        Of each function in use. The coarsest scaling functions have the level before the first.
    supports : ndarray
        The two ends of each function's support.
    coefficients : ndarray
        Of these functions, scaled as in `basis.functions`.
    shares : ndarray
        The norm of each one's part of the solution, relative to the solution's.

    Examples
    --------
    >>> from wavesym.galerkin import solve_elliptic
    >>> u = solve_elliptic(1, tolerance=1e-6, diffusion=1e-10, reaction=1)
    >>> u.converged, round(u("1e-5"), 3)
    (True, 0.632)
    """

    basis: Basis
    source: Source
    tolerance: float
    estimated_error: float | None
    iterations: int
    seconds: float
    is_real: bool
    levels: Array
    supports: Array
    coefficients: Array
    shares: Array
    _title: str
    _edges: Array
    _nodal: tuple[Array, Array]

    method = "adaptive refinement and thinning"

    @property
    def converged(self) -> bool:
        """Whether the estimate is within the tolerance."""
        return self.estimated_error is not None and self.estimated_error <= self.tolerance

    @property
    def size(self) -> int:
        """The number of functions in use."""
        return len(self.levels)

    @property
    def level(self) -> int:
        """That of the coarsest uniform mesh that holds them all."""
        return int(self.levels.max()) + 1

    def __call__(self, x: Any, derivative: int = 0) -> Any:
        """The solution or a `derivative` at a point or an array of points `x`: see `Solution`."""
        d = limits.whole(derivative, "a derivative", most=DERIVATIVE)
        edges, nodal = self._edges, self._nodal[d > 0].reshape(len(self._edges) - 1, -1)

        def values(x: Array, rest: Array) -> Array:
            cell = np.minimum(np.searchsorted(edges, x, "right"), len(edges) - 1) - 1
            cell -= (x == edges[cell]) & (rest < 0)
            half = np.diff(edges)[cell] / 2
            series = gauss(nodal.shape[1])[2] @ nodal[cell].T
            if d > 1:
                series = legendre.legder(series[:-1], d - 1) / half ** min(d - 1, len(series))
            t = (x - edges[cell] + rest) / half - 1
            return np.asarray(legendre.legval(t, series, tensor=False))

        return at_points(values, x, real=self.is_real)

    def save_csv(self, path: FilePath, points: Any = 1025, derivative: int = 0) -> None:
        """Write a `derivative` at the `points` to a `path`, as `Solution.save_csv` does."""
        save_csv(self, path, points, derivative)

    def __repr__(self) -> str:
        return f"<adaptive solution of {self._title}: {self.size} functions, to level {self.level}>"
