"""The finite-difference baseline of the paper's Tables 2 and 3.

The paper cites the scheme without stating it. With t = k h, this one gives its figures:

    -U[i-1] + 2 cos(t) U[i] - U[i+1] = 2 (1 - cos t) / k^2 f(x_i),   U[0] = 0,
    -2 U[n-1] + 2 exp(-it) U[n]      = 2 (1 - cos t) / k^2 f(1).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import sparse

from wavesym.errors import InputError, MathError
from wavesym.floats.arrays import Array
from wavesym.floats.banded_solver import banded_solver
from wavesym.floats.spectrum import singular_ratio
from wavesym.galerkin.gram.assembly import checked_level, limit_size
from wavesym.galerkin.helmholtz.solve import wave_number
from wavesym.galerkin.helmholtz.system import helmholtz_solution
from wavesym.galerkin.solvers.defaults import papers_basis
from wavesym.galerkin.solvers.solution import TrueSolution
from wavesym.galerkin.solvers.splines import Splines
from wavesym.galerkin.sources.closed_form import Precise, mp
from wavesym.galerkin.sources.panels import evaluate
from wavesym.galerkin.sources.points import at_points
from wavesym.galerkin.sources.source import Source, as_source

JUMPS = ("closed", "mean")


@dataclass(frozen=True, repr=False, eq=False)
class FiniteDifferences:
    """What `finite_differences` returns. A call interpolates its values linearly.

    Attributes
    ----------
    source : callable
    level : int
    values : ndarray
        At the `nodes`, from 0 to 1.
    matrix : scipy.sparse.csr_array

    Examples
    --------
    >>> u = finite_differences(100, 1, 4)
    >>> u, u(0) == 0
    (<finite differences for k = 100 at 16 nodes>, True)
    """

    source: Source
    level: int
    values: Array
    matrix: Any
    _k: Precise

    @property
    def k(self) -> float:
        """The wave number."""
        return float(self._k)

    @property
    def size(self) -> int:
        """The number of unknowns, which is that of the cells."""
        return len(self.values) - 1

    @property
    def nodes(self) -> Array:
        """The points of the grid, from 0 to 1."""
        return np.linspace(0, 1, self.size + 1)

    def __call__(self, x: Any) -> Any:
        """The linear interpolant of the values, at a point or an array of points `x`."""
        return at_points(lambda x, _: np.interp(x, self.nodes, self.values), x, real=False)

    @cached_property
    def true_solution(self) -> TrueSolution | None:
        """The solution in closed form, to be called at points; None if the source has none."""
        return TrueSolution.of(self.source, partial(helmholtz_solution, self._k), real=False)

    @cached_property
    def discrete_error(self) -> float | None:
        """The relative error in the 2-norm of the values at the nodes."""
        if self.true_solution is None:
            return None
        true = self.true_solution(self.nodes)
        return float(np.linalg.norm(true - self.values) / (np.linalg.norm(true) or 1.0))

    @cached_property
    def relative_l2_error(self) -> float | None:
        """The relative error of the linear interpolant in L2, if the true solution is known."""
        if self.true_solution is None:
            return None
        hats = Splines(papers_basis().phi, self.level)
        return self.true_solution.relative_distance(hats, self.values, ())

    @cached_property
    def condition_number(self) -> float:
        """The largest singular value of `matrix` over its smallest."""
        limit_size(self.size)
        return singular_ratio(self.matrix)

    def __repr__(self) -> str:
        return f"<finite differences for k = {self.k:g} at {self.size} nodes>"


def finite_differences(
    k: Any, source: Any, level: int, *, jumps: str = "closed"
) -> FiniteDifferences:
    """The Helmholtz problem of `solve_helmholtz` on the grid of width 2^-level.

    Parameters
    ----------
    k : number or str
        Real and positive.
    source : str, number, sympy expression or callable
        The right-hand side f.
    level : int
        The grid has 2^level cells.
    jumps : {"closed", "mean"}
        With "closed", as in the paper, an indicator function has its full height at its ends.
        With "mean" the source has the mean of both sides there, which makes the values at the
        nodes exact for a source that is constant between nodes.

    Returns
    -------
    FiniteDifferences

    Raises
    ------
    MathError
        If k times the mesh width is a multiple of pi, where the scheme is singular.

    Examples
    --------
    >>> finite_differences(100, 1, 4).discrete_error < 1e-12
    True
    """
    level = checked_level(level)
    n, k, f = 2**level, wave_number(k), as_source(source)
    if mp.im(k):
        raise InputError("k must be real for the finite differences")
    if jumps not in JUMPS:
        raise InputError(f"jumps is closed or mean, not {jumps!r:.40}")
    if abs(mp.sin(t := k / n)) < 1e-14 * t:
        raise MathError("the scheme is singular where k h is a multiple of pi: try another level")
    nodes = np.arange(1, n + 1) / n
    samples = f(nodes).astype(complex)
    if jumps == "mean":
        samples[-1] = f.panels[-1].ends()[1]
        for x in map(np.atleast_1d, (float(x) for x in f.breaks if (x * n).denominator == 1)):
            sides = (evaluate(f.panels, y, x - y) for y in (np.nextafter(x, 0), x))
            samples[int(x[0] * n) - 1] = sum(side[0] for side in sides) / 2
    if not np.isfinite(samples).all():
        raise InputError(f"the source has no value at the node {nodes[~np.isfinite(samples)][0]}")
    diagonal, below = np.full(n, complex(2 * mp.cos(t))), np.full(n - 1, -1 + 0j)
    diagonal[-1], below[-1:] = complex(2 * mp.expj(-t)), -2
    matrix = sparse.diags_array(
        [below, diagonal, -np.ones(n - 1)], offsets=(-1, 0, 1), shape=(n, n)
    )
    values = banded_solver(matrix)(samples * float(2 * (1 - mp.cos(t)) / k**2))
    return FiniteDifferences(f, level, np.r_[0, values], matrix.tocsr(), k)
