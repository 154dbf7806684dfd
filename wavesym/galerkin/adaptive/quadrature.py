"""Gauss' rule on the cells of a graded mesh, cut again wherever a coefficient needs it."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg, sparse

from wavesym.errors import InputError
from wavesym.floats.arrays import Array
from wavesym.galerkin.problems.elliptic import Elliptic
from wavesym.galerkin.sources.filon import STILL, gauss
from wavesym.galerkin.sources.interpolation import NODES, interpolated
from wavesym.galerkin.sources.source import Source

_TINY = 1e-11
"""Halving leaves narrower panels only round a jump or a singularity."""

_NAMES = ("the diffusion", "the convection", "the reaction", "the source")


class Landmarks(NamedTuple):
    """Between the `edges`, Gauss' rule resolves all the functions of an equation.

    The solution may be `rough` at the ends, the breaks and the singularities. Floats hold the
    diffusion's `jumps` only to rounding.
    """

    edges: Array
    rough: Array
    jumps: list[float]


def landmarks(equation: Elliptic) -> Landmarks:
    a, known = equation.profiles.a, equation.diffusion.breaks(0)
    jumps = []
    for jump in a.jumps:
        sides = [jump] if jump in known else _sharpened(a, float(jump))
        jumps += [float(sides[-1])] * all((x * 2**40).denominator > 1 for x in sides)
    edges, rough = [np.array([0.0, 1.0, *jumps])], [0.0, 1.0, *jumps]
    for f, name in zip(equation.profiles, _NAMES, strict=True):
        panels = f.panels
        is_simple = all(r == STILL and len(p) <= NODES for g in panels for r, p in g.terms.items())
        if f.closed_form is not None and not is_simple:
            panels = interpolated(f, f.breaks, name)[0]
        own = np.array([*(panel.low for panel in panels), 1], float)
        widths = np.diff(own)
        narrowest = (widths <= np.r_[1, widths[:-1]]) & (widths < np.r_[widths[1:], 1])
        rough += [*map(float, f.breaks), *own[:-1][narrowest & (widths < _TINY)]]
        edges += [own, 2.0 ** -np.arange(30, 140 if widths[0] < _TINY else 0)]
        edges += [1 - 2.0 ** -np.arange(30, 52 if widths[-1] < _TINY else 0)]
    return Landmarks(np.unique(np.concatenate(edges)), np.unique(rough), jumps)


def _sharpened(f: Source, x: float) -> list[Fraction]:
    """The two floats round a jump that quadrature has found near x."""
    low, high = max(x - 1e-12, x / 2), min(x + 1e-12, (1 + x) / 2)
    for _ in range(6):
        i = abs(np.diff(f(points := np.linspace(low, high, 257)))).argmax()
        low, high = points[i : i + 2]
    return [Fraction(low), Fraction(high)]


@dataclass(frozen=True, repr=False, eq=False)
class Quadrature:
    """A polynomial on each cell between the `edges` is given by its values at `count` Gauss nodes.

    The rule itself has more nodes, on each of the `parts` into which the cells are cut.
    """

    edges: Array
    parts: Array
    count: int

    @cached_property
    def _cell(self) -> Array:
        return np.asarray(np.searchsorted(self.edges, self.parts[:-1], "right") - 1)

    @cached_property
    def _half(self) -> Array:
        return np.diff(self.parts)[:, None] / 2

    @cached_property
    def weights(self) -> Array:
        """By part and node."""
        return self._half * gauss(NODES)[1]

    def _lagrange(self, t: Array) -> Array:
        return np.asarray(legendre.legvander(t, self.count - 1) @ gauss(self.count)[2])

    @cached_property
    def _cardinal(self) -> Array:
        """By part, node and the cell's own node. The offsets keep their digits at any depth."""
        start = (self.parts[:-1] - self.edges[self._cell])[:, None]
        offsets = start + self._half * (gauss(NODES)[0] + 1)
        return self._lagrange(2 * offsets / np.diff(self.edges)[self._cell, None] - 1)

    def sample(self, f: Source, name: str = "a coefficient") -> Array:
        """Each node is kept inside its part, however it is rounded."""
        if f.constant is not None:
            return np.asarray(f.constant)
        low, high = self.parts[:-1, None], self.parts[1:, None]
        x = low + self._half * (gauss(NODES)[0] + 1)
        found = f(np.clip(x, np.nextafter(low, 1), np.nextafter(high, 0)))
        if not (fine := np.isfinite(found) | (self._half < 1e-15 * high)).all():
            raise InputError(f"{name} is not finite at x = {x[~fine][0]:.6g}")
        return np.asarray(np.nan_to_num(found, posinf=0, neginf=0))

    def values(self, nodal: Array) -> Array:
        """From the cells' nodes to the rule's."""
        local = nodal.reshape(-1, self.count)[self._cell]
        return np.asarray((self._cardinal @ local[:, :, None])[:, :, 0])

    def by_cell(self, by_part: Array) -> Array:
        return np.add.reduceat(by_part, np.searchsorted(self.parts, self.edges[:-1]))

    def moments(self, values: Array) -> Array:
        """A function's integrals against the polynomials that are 1 at one node of one cell."""
        return self.by_cell(((self.weights * values)[:, None] @ self._cardinal)[:, 0]).ravel()

    def products(self, values: Array) -> Any:
        """Its integrals against the products of two of them, as a block diagonal matrix."""
        weighed = self._cardinal.transpose(0, 2, 1) * (self.weights * values)[:, None]
        steps = np.arange(len(self.edges))
        return sparse.bsr_array((self.by_cell(weighed @ self._cardinal), steps[:-1], steps)).tocsr()

    def at_end(self, side: int) -> Array:
        """The vector that takes the nodal values to the value at 0 or 1."""
        row = np.zeros((len(self.edges) - 1, self.count))
        row[-side] = self._lagrange(np.array([2.0 * side - 1]))[0]
        return row.ravel()

    def antiderivative(self, values: Array) -> tuple[Array, Array]:
        """At the nodes and at both ends. It starts in the middle, as an end may be singular."""
        nodes, weights, to_series = gauss(NODES)
        inside = legendre.legvander(nodes, NODES) @ legendre.legint(to_series, lbnd=-1)
        scaled = np.broadcast_to(values * self._half, self.weights.shape)
        areas, middle = scaled @ weights, np.searchsorted(self.parts, 0.5)
        at_edges = np.r_[-np.cumsum(areas[:middle][::-1])[::-1], 0, np.cumsum(areas[middle:])]
        return at_edges[:-1, None] + scaled @ inside.T, at_edges[[0, -1]]

    def norm(self, values: Array) -> float:
        """In L2. It does not overflow where the squares would."""
        return float(linalg.norm((np.sqrt(self.weights) * values).ravel(), check_finite=False))
