"""The paper's model problem u^(2m) + alpha u = f on [0, 1], and whether it has a solution."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from wavesym.errors import InputError, MathError, WavesymWarning
from wavesym.galerkin.problems.problem import Load, Problem, Term
from wavesym.galerkin.sources.closed_form import (
    ClosedForm,
    Precise,
    added,
    differentiated,
    mp,
    scaled,
)
from wavesym.galerkin.sources.filon import STILL
from wavesym.galerkin.sources.formula import constant
from wavesym.galerkin.sources.panels import Panel, rounded
from wavesym.galerkin.sources.source import Source, of_closed_form
from wavesym.galerkin.sources.true_solution import (
    Constraint,
    boundary_matrix,
    homogeneous,
    lifting,
    true_solution,
)
from wavesym.interval.conditions import Condition, condition_name, vanishing_derivatives

NEAR = 1e-3
"""A warning is given where |alpha|^(1/2m) is this close to a resonant value."""


def end_constraints(m: int, end: int, condition: Condition, values: Any) -> tuple[Constraint, ...]:
    """The m conditions at one end, by ascending derivative.

    Integration by parts pairs the derivatives d and 2m - 1 - d, and one of each pair is given.
    Where the condition names neither, it is the higher one: the natural condition.
    """
    name, named = ("left", "right")[end], vanishing_derivatives(condition)
    said = f"the {name} condition {condition_name(named)}"
    if any(d >= 2 * m for d in named):
        raise InputError(f"{said} must name derivatives below {2 * m}, the equation's order")
    if clash := [d for d in named if d < m and 2 * m - 1 - d in named]:
        raise InputError(
            f"{said} fixes both derivative {clash[0]} and derivative {2 * m - 1 - clash[0]}: "
            f"an equation of order {2 * m} takes just one of the two at an end"
        )
    derivatives = sorted(d if d in named else 2 * m - 1 - d for d in range(m))
    if values is None:
        values = [0] * m
    given = (
        values.split(",")
        if isinstance(values, str)
        else list(np.atleast_1d(np.array(values, object)))
    )
    if len(given) != m:
        raise InputError(
            f"the {name} end takes {m} value{'s' * (m > 1)}, for derivative{'s' * (m > 1)} "
            f"{' and '.join(map(str, derivatives))}, not {len(given)}"
        )
    pairs = zip(derivatives, given, strict=True)
    return tuple(Constraint(end, {d: 1}, constant(x, f"the {name} value")) for d, x in pairs)


@dataclass(frozen=True, repr=False, eq=False)
class ModelProblem:
    """Times (-1)^m, its weak form is that of (u^(m), v^(m)) + beta (u, v)."""

    m: int
    alpha: Precise
    constraints: tuple[Constraint, ...]

    @property
    def beta(self) -> float:
        return float((-1) ** self.m * self.alpha)

    @property
    def frequency(self) -> Precise:
        """The modulus of the characteristic roots."""
        return mp.root(abs(self.alpha), 2 * self.m)

    def fixed(self, end: int) -> tuple[int, ...]:
        """The derivatives that are given at an end."""
        return tuple(d for c in self.constraints if c.end == end for d in c.weights)

    def essential(self, end: int) -> tuple[int, ...]:
        return tuple(d for d in self.fixed(end) if d < self.m)

    def _roots(self, frequency: Precise) -> list[Precise]:
        angles = (mp.mpf(2 * j + (self.alpha > 0)) / (2 * self.m) for j in range(2 * self.m))
        return [frequency * mp.expjpi(angle) for angle in angles]

    def true_solution(self, f: ClosedForm) -> ClosedForm:
        return true_solution(self._roots(self.frequency), f, self.constraints)

    def weak_form(self, f: Source) -> tuple[Problem, tuple[Panel, ...]]:
        """The problem for u minus a polynomial that has all the data, and that polynomial."""
        m, p = self.m, lifting(self.constraints)
        sign = (-1) ** m
        loads = [Load(f.times([Panel(Fraction(0), Fraction(1), {STILL: np.array([sign])})]))]
        if any(p.pieces):
            image = p.mapped(lambda g: added(differentiated(g, 2 * m), scaled(g, self.alpha)))
            loads.append(Load(of_closed_form("data", image.mapped(lambda g: scaled(g, -sign)))))
        terms = [Term(1, m, m), Term(sign * self.alpha)]
        problem = Problem(terms, loads, self.essential(0), self.essential(1))
        return problem, rounded(p) if any(p.pieces) else ()

    @property
    def title(self) -> str:
        alpha = float(self.alpha)
        term = f" {'-' if alpha < 0 else '+'} {abs(alpha):g} u" if alpha else ""
        return f"u^({2 * self.m}){term} = f"

    def _has_rigid_motion(self) -> bool:
        """Whether a polynomial of degree below m meets the essential conditions."""
        essential = [c for c in self.constraints if max(c.weights) < self.m]
        rows = [[float(c.of(p)) for p in homogeneous([mp.mpf(0)] * self.m)] for c in essential]
        return not rows or bool(np.linalg.matrix_rank(rows) < self.m)

    def _step_to_resonance(self) -> float:
        """Newton's step in the frequency towards a zero of the boundary determinant."""
        step = mp.mpf(2) ** -80

        def determinant(frequency: Precise) -> Precise:
            matrix = boundary_matrix(homogeneous(self._roots(frequency)), self.constraints)
            return mp.det(
                mp.diag([frequency ** -max(c.weights) for c in self.constraints]) * matrix
            )

        here, there = determinant(self.frequency), determinant(self.frequency + step)
        return float(abs(here * step / (there - here))) if here != there else float(bool(here))

    def require_solvable(self) -> None:
        """Refuse a problem that is singular or at resonance, and warn of one that nearly is."""
        alpha, near = f"alpha = {float(self.alpha):.12g}", ""
        if abs(self.alpha) < 1e-6 and self._has_rigid_motion():
            if abs(self.alpha) < 1e-10:
                motion = "a constant" if self.m == 1 else f"a polynomial of degree below {self.m}"
                raise MathError(
                    f"the problem is singular: with {alpha} and these ends, {motion} can be added "
                    "to a solution; fix more at the ends, or take another alpha"
                )
            near = "the problem is nearly singular"
        if self.beta < 0 and self.frequency > 1 / 2:
            if (distance := self._step_to_resonance()) < 1e-15 * self.frequency:
                raise MathError(
                    f"the problem is at resonance: with {alpha} it has a solution without any "
                    "source, so it is singular"
                )
            near = "the problem is near resonance" if distance < NEAR else near
        if near:
            message = f"with {alpha} {near}: the solution is large, and sensitive to the level"
            warnings.warn(message, WavesymWarning, stacklevel=3)
