"""The Galerkin equations on a chosen set of wavelets, and the bound on their solution's error.

Every function is evaluated from its own pieces, so nothing cancels between levels, and the scaled
matrix is as well conditioned on level 50 as on level 5.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from wavesym.errors import MathError
from wavesym.floats.arrays import Array
from wavesym.galerkin.adaptive.quadrature import Landmarks, Quadrature
from wavesym.galerkin.adaptive.wavelets import Functions, Shapes
from wavesym.galerkin.problems.elliptic import Elliptic
from wavesym.galerkin.problems.problem import Problem
from wavesym.galerkin.sources.filon import gauss
from wavesym.galerkin.sources.panels import evaluate


class Defect(NamedTuple):
    """The squares of the flux's defect by cell, over that of `norm`, the solution's energy norm.

    `floor` is the like square of what no refinement removes.
    """

    squares: Array
    floor: float
    norm: float

    @property
    def size(self) -> float:
        return math.sqrt(self.squares.sum() + self.floor)


def factorised(matrix: Any) -> Callable[..., Array]:
    """The inverse of a multilevel matrix. In the order of `Shapes.chosen`, little fills in."""
    try:
        factors = splu(matrix.tocsc(), "NATURAL", diag_pivot_thresh=1e-3)
    except RuntimeError:
        raise MathError("the problem is singular to working precision") from None

    def solve(x: Array, transposed: str = "N") -> Array:
        if np.iscomplexobj(x) and not np.iscomplexobj(matrix):
            return solve(x.real, transposed) + 1j * solve(x.imag, transposed)
        return np.asarray(factors.solve(x.astype(matrix.dtype), transposed))

    return solve


def _diagonal(entries: Array) -> Any:
    return sparse.diags_array(entries, format="csr")


class ChosenSystem:
    """Each function is scaled to norm 1 in the *full norm*: the integral of |a| |u'|^2 + |c| |u|^2,
    plus the moduli of the Robin terms. It is at least the energy norm.
    """

    def __init__(
        self,
        equation: Elliptic,
        problem: Problem,
        shapes: Shapes,
        functions: Functions,
        marks: Landmarks,
    ) -> None:
        self.equation, self.functions, self._jumps = equation, functions, marks.jumps
        nodes = (gauss(shapes.degree + 1)[0] + 1) / 2
        edges, values, slopes = shapes.on_their_mesh(functions, nodes)
        rule = self.rule = Quadrature(edges, np.union1d(edges, marks.edges), len(nodes))
        self.a, self.b, self.c, self.f = map(rule.sample, equation.profiles)
        self._at_ends = sparse.csr_array([rule.at_end(0), rule.at_end(1)])
        self._robin, data = (
            np.array(
                [sum(part.coefficient for part in parts if part.at == side) for side in (0, 1)],
                complex,
            )
            for parts in (problem.terms, problem.loads)
        )
        if problem.is_real:
            self._robin, data = self._robin.real, data.real
        self._moduli = [
            *map(rule.products, (abs(self.a), abs(self.c))),
            _diagonal(abs(self._robin)),
        ]
        pairs = zip(self._moduli, (slopes, values, self._at_ends @ values), strict=True)
        squares = sum((W @ E).multiply(E).sum(axis=0) for W, E in pairs)
        self.scale = np.where(squares > 0, squares, 1.0) ** -0.5
        self.values, self.slopes = (E @ _diagonal(self.scale) for E in (values, slopes))
        self._ends = self._at_ends @ self.values
        x, line = (edges[:-1, None] + np.diff(edges)[:, None] * nodes).ravel(), equation.lifting()
        lifted = [evaluate(line, x, 0 * x, d) if line else 0 * x for d in (0, 1)]
        self._lifted = [part.real if problem.is_real else part + 0j for part in lifted]

        # Integrated by parts, the source is square integrable also where it is singular.
        integral, at_ends = rule.antiderivative(self.f)
        natural = [(2 * side - 1) * (side not in equation.pinned) for side in (0, 1)]
        self._loads = -rule.moments(integral), data + natural * at_ends

    def nodal(self, x: Array) -> tuple[Array, Array]:
        """The values and the slopes of a combination plus the lifting, at the cells' nodes."""
        return self.values @ x + self._lifted[0], self.slopes @ x + self._lifted[1]

    @cached_property
    def _weights(self) -> list[Any]:
        return [self.rule.products(coefficient) for coefficient in (self.a, self.b, self.c)]

    @cached_property
    def _inverse(self) -> Callable[..., Array]:
        a, b, c = self._weights
        matrix = self.slopes.T @ (a @ self.slopes) + self._ends.T @ (
            _diagonal(self._robin) @ self._ends
        )
        return factorised(matrix + self.values.T @ (b @ self.slopes + c @ self.values))

    @cached_property
    def gram(self) -> Any:
        """The matrix of the full norm."""
        pairs = zip(self._moduli, (self.slopes, self.values, self._ends), strict=True)
        total: Any = sum(E.T @ (W @ E) for W, E in pairs)
        return total.tocsr()

    def solve(self) -> tuple[Array, float]:
        """The coefficients, and the energy norm of the last step of iterative refinement."""
        (a, b, c), (on_slopes, on_ends) = self._weights, self._loads
        x = np.zeros(len(self.scale))
        for _ in range(3):
            u, slope = self.nodal(x)
            residual = self.slopes.T @ (on_slopes - a @ slope) - self.values.T @ (b @ slope + c @ u)
            residual = residual + self._ends.T @ (on_ends - self._robin * (self._at_ends @ u))
            x = x + (step := self._inverse(residual))
        return x, self.energy(self.values @ step, self.slopes @ step)

    def energy(self, u: Array, slope: Array) -> float:
        """The energy norm of nodal values and slopes."""
        roots = np.sqrt(np.maximum(self.c.real, 0)), np.sqrt(abs(self.a))
        pairs = zip(roots, (u, slope), strict=True)
        return math.hypot(*(self.rule.norm(root * self.rule.values(v)) for root, v in pairs))

    def l2_norm(self, u: Array) -> float:
        return self.rule.norm(self.rule.values(u))

    def defect(self, x: Array, unsolved: float) -> Defect:
        """As in `solvers.estimate`: its norm bounds that of the residual."""
        rule, nodal = self.rule, self.nodal(x)
        u, slope = map(rule.values, nodal)
        flux = rule.antiderivative(self.b * slope + self.c * u - self.f)[0]
        defect = flux - self.a * slope
        flux -= (mean := (rule.weights * defect).sum())
        norm, level = self.energy(*nodal), rule.norm(u) * math.sqrt(np.median(abs(self.a)))
        # A constant solution has no energy to be relative to.
        norm = norm if norm > 1e-13 * level else level or 1.0
        squares = rule.weights * abs((defect - mean) / norm) ** 2 / np.maximum(abs(self.a), 1e-300)
        quadrature = sum(f.tolerance for f in self.equation.profiles)
        floor = (unsolved / norm) ** 2 + quadrature**2 + self._misplaced(flux / norm)
        return Defect(rule.by_cell(squares.sum(axis=1)), floor, norm)

    def _misplaced(self, flux: Array) -> float:
        """The squared error in the slivers between the diffusion's jumps and their floats."""
        a, total = self.equation.profiles.a, 0.0
        for x in self._jumps:
            sliver = float(np.spacing(x))
            soft, stiff = np.sort(abs(a(np.clip([x - 1e-12, x + 1e-12], x / 2, (1 + x) / 2))))
            # Only a kink within the sliver can put the soft side's slope on the stiff side.
            contrast = stiff / soft if abs(self.rule.edges - x).min() <= sliver else 1
            there = flux[min(int(np.searchsorted(self.rule.parts, x)), len(flux) - 1), 0]
            total += sliver * abs(there) ** 2 * contrast / soft
        return total

    def stability(self) -> float:
        """The least singular value of the matrix in the full norm, by the power method, up to 1."""
        z, gain = np.random.default_rng(0).standard_normal(len(self.scale)), 1.0
        for _ in range(12):
            weighed = self.gram @ z
            image = self._inverse(weighed / math.sqrt(abs(np.vdot(z, weighed))))
            weighed = self.gram @ image
            gain = math.sqrt(abs(np.vdot(image, weighed)))
            z = self._inverse(weighed / gain, "H")
        return min(1.0, 1 / gain) if linalg.norm(z, check_finite=False) < math.inf else 0.0
