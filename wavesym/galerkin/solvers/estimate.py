"""A bound on the energy error of a solution of -(a u')' + b u' + c u = f.

Let s be a flux with -s' = f - b u_h' - c u_h, which in one dimension takes one integration. The
residual is then v -> the integral of (s - a u_h') v'. So the energy norm of the error is at most
the L2 norm of (s - a u_h') / sqrt|a|, over the problem's constant of coercivity. This needs no
smoothness, and so holds with jumps off the mesh and with singular sources.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg

from wavesym import progress
from wavesym.errors import InputError
from wavesym.floats.arrays import Array, Map
from wavesym.galerkin.problems.elliptic import Elliptic, Profiles
from wavesym.galerkin.problems.problem import Problem, Term, sample_points
from wavesym.galerkin.problems.scales import is_plainly_positive
from wavesym.galerkin.solvers.stability import coercivity
from wavesym.galerkin.sources.filon import gauss
from wavesym.galerkin.sources.source import Source, as_source

Derivatives = Callable[[Array, int], Array]

_NODES = 8
_CELLS = 2**21
_CHUNK = 2**14


def estimated_error(equation: Elliptic, u: Derivatives, cells: int) -> float | None:
    """The relative error in the norm of the integral of |a| |u'|^2 + max(Re c, 0) |u|^2.

    None if the problem is not coercive in that norm, or if the bound is above 1.
    """
    with progress.step("estimating the error"):
        share = _coercivity(equation.weak_form(), equation.profiles)
        if share is None or (edges := _edges(equation.profiles, cells)) is None:
            return None
        residual, norm = _norms(equation.profiles, u, edges)
    if not (error := residual / share) <= norm / 2:
        return None
    return error / (norm - error) if error else 0.0


def _coercivity(problem: Problem, profiles: Profiles) -> float | None:
    if is_plainly_positive(problem):
        return 1.0
    a, _, c, _ = profiles
    values = a(sample_points([a]))
    angles = np.angle(values / values[0])
    turn = np.exp(-1j * (np.angle(values[0]) + (angles.min() + angles.max()) / 2))
    pinned = [side for side, end in enumerate((problem.left, problem.right)) if end]
    try:
        energy = [Term(_mapped(a, np.abs, ()), 1, 1), Term(_mapped(c, _positive_part, pinned))]
    except InputError:
        return None
    return coercivity(problem, energy, complex(turn))


def _positive_part(values: Array) -> Array:
    return np.asarray(np.maximum(np.real(values), 0))


def _mapped(f: Source, change: Map, pinned: Sequence[int]) -> Source:
    """A function of a coefficient's values, by quadrature only where they change."""
    if f.constant is not None:
        return as_source(change(np.array(f.constant)).item())
    if np.array_equal(values := f(sample_points([f])), change(values)):
        return f
    return as_source(lambda x: change(f(x)), "a coefficient of the energy norm", pinned)


def _edges(profiles: Profiles, cells: int) -> Array | None:
    """Intervals on which Gauss' rule resolves the solution and the coefficients."""
    panels = [panel for f in profiles for panel in f.panels]
    rate = max((abs(complex(rate)) for panel in panels for rate in panel.terms), default=0)
    if rate > _CELLS:
        return None
    count = max(cells, 128, 1 << int(rate).bit_length())
    return np.union1d(np.arange(count + 1) / count, [float(panel.low) for panel in panels])


def _norms(profiles: Profiles, u: Derivatives, edges: Array) -> tuple[float, float]:
    """That of the flux's defect, and the energy norm of u.

    The flux's constant makes the defect's mean zero. A natural end asks for just that, since
    Galerkin's equations hold for the linear function that vanishes at the other end.
    """
    nodes, weights, to_series = gauss(_NODES)
    antiderivative = legendre.legvander(nodes, _NODES) @ legendre.legint(to_series, lbnd=-1)
    defects, roots, mean, energy, flux = [], [], 0.0, [], 0.0
    for start in range(0, len(edges) - 1, _CHUNK):
        half = np.diff(ends := edges[start : start + _CHUNK + 1])[:, None] / 2
        x = ends[:-1, None] + half * (nodes + 1)
        a, b, c, f = (g(x) if g.constant is None else g.constant for g in profiles)
        value, slope = (u(x.ravel(), d).reshape(x.shape) for d in (0, 1))
        rest = (f - b * slope - c * value) * half
        at_edges = flux - np.r_[0, np.cumsum(rest @ weights)]
        defects.append(at_edges[:-1, None] - rest @ antiderivative.T - a * slope)
        root = np.sqrt(half * weights)
        roots.append(root / np.sqrt(np.abs(a)))
        flux, mean = at_edges[-1], mean + (defects[-1] * root**2).sum()
        energy += [_norm(root * np.sqrt(np.abs(a)) * slope)]
        energy += [_norm(root * np.sqrt(np.maximum(np.real(c), 0)) * value)]
    parts = (_norm(root * (defect - mean)) for root, defect in zip(roots, defects, strict=True))
    return math.hypot(*parts), math.hypot(*energy)


def _norm(values: Array) -> float:
    """It does not overflow where the squares would."""
    return float(linalg.norm(values.ravel(), check_finite=False))
