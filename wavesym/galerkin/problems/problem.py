"""A linear boundary value problem on [0, 1], in weak form."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from wavesym import limits
from wavesym.errors import InputError
from wavesym.floats.arrays import Array
from wavesym.galerkin.sources.closed_form import Precise, mp
from wavesym.galerkin.sources.formula import constant
from wavesym.galerkin.sources.panels import Panel, combination, evaluate, rounded
from wavesym.galerkin.sources.points import exact_point
from wavesym.galerkin.sources.source import Source, as_source
from wavesym.galerkin.sources.true_solution import Constraint, lifting
from wavesym.interval.conditions import Condition, vanishing_derivatives

ORDER = 4
"""The highest derivative in a weak form."""


def _settle(part: Term | Load, what: str, *derivatives: str) -> None:
    """Put what a user gave in its one form."""
    settled: dict[str, Any] = {
        name: limits.whole(getattr(part, name), f"the {name} derivative", most=ORDER)
        for name in derivatives
    }
    if part.at is None:
        settled["coefficient"] = as_source(part.coefficient, what)
    else:
        number = complex(constant(part.coefficient, f"{what} at a point"))
        settled |= {"coefficient": number if number.imag else number.real}
        settled |= {"at": exact_point(part.at)}
    vars(part).update(settled)


def _written(part: Term | Load, **derivatives: int) -> str:
    where = "" if part.at is None else f"({part.at})"
    factors = [name + (f"^({d})" if d > 3 else "'" * d) + where for name, d in derivatives.items()]
    name = part.coefficient.name[:40] if part.at is None else f"{part.coefficient:g}"
    return " ".join([f"({name})", *factors])


@dataclass(frozen=True, repr=False)
class Term:
    """The integral over [0, 1] of c(x) u^(trial)(x) v^(test)(x), or its value at one point.

    Parameters
    ----------
    coefficient : str, number, sympy expression or callable
        c. It may be complex or discontinuous. With `at` it is a number.
    trial, test : int
        The derivatives of the solution u and of the test function v, from 0 to 4.
    at : number or str, optional
        A point of [0, 1]. A Robin end is a term at 0 or 1, and a spring is one inside.

    Raises
    ------
    InputError
        If the coefficient cannot be read or integrated, or the point is outside [0, 1].

    Examples
    --------
    >>> Term("1 + x", 1, 1), Term(2, at=1)
    (<term (1 + x) u' v'>, <term (2) u(1) v(1)>)
    """

    coefficient: Any
    trial: int = 0
    test: int = 0
    at: Any = None

    def __post_init__(self) -> None:
        _settle(self, "the coefficient", "trial", "test")

    @property
    def constant(self) -> complex | None:
        """The coefficient, if it is a number."""
        found: complex | None = self.coefficient.constant if self.at is None else self.coefficient
        return found

    def __repr__(self) -> str:
        return f"<term {_written(self, u=self.trial, v=self.test)}>"


@dataclass(frozen=True, repr=False)
class Load:
    """The integral over [0, 1] of f(x) v^(test)(x), or its value at one point.

    Parameters
    ----------
    coefficient : str, number, sympy expression or callable
        f. With `at` it is a number.
    test : int
        The derivative of the test function v, from 0 to 4.
    at : number or str, optional
        A point of [0, 1], for the data of a natural condition or for a point load.

    Raises
    ------
    InputError
        If f cannot be read or integrated, or the point is outside [0, 1].

    Examples
    --------
    >>> Load("exp(x)"), Load(1, at="1/2")
    (<load (exp(x)) v>, <load (1) v(1/2)>)
    """

    coefficient: Any
    test: int = 0
    at: Any = None

    def __post_init__(self) -> None:
        _settle(self, "the source", "test")

    def __repr__(self) -> str:
        return f"<load {_written(self, v=self.test)}>"


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Problem:
    """Find u such that the sum of the terms equals that of the loads, for every test function v.

    u meets the essential conditions, and v meets them with zero data. Every other condition is
    natural: it follows from the terms and the loads.

    Parameters
    ----------
    terms : iterable of Term
        The left-hand side is their sum.
    loads : iterable of Load, optional
        The right-hand side is their sum.
    left, right : str, iterable of int or mapping, optional
        The essential conditions at 0 and at 1: a name such as "dirichlet" or "clamped", the
        derivatives that vanish, or a mapping from derivatives to their values. By default none.

    Raises
    ------
    InputError
        If there is no integral among the terms, or if a condition or a point takes a derivative
        that the integrals do not make continuous.

    Examples
    --------
    -((1 + x) u')' = 1, with u(0) = 3 and 2 u'(1) + 5 u(1) = 0:

    >>> Problem([Term("1 + x", 1, 1), Term(5, at=1)], [Load(1)], left={0: 3})
    <problem (1 + x) u' v' + (5) u(1) v(1) = (1) v>
    """

    terms: tuple[Term, ...]
    loads: tuple[Load, ...]
    left: Mapping[int, Precise]
    right: Mapping[int, Precise]

    def __init__(
        self,
        terms: Iterable[Term],
        loads: Iterable[Load] = (),
        left: Condition | Mapping[int, Any] = (),
        right: Condition | Mapping[int, Any] = (),
    ) -> None:
        vars(self).update(terms=_listed(terms, Term), loads=_listed(loads, Load))
        vars(self).update(left=_essential(left, "left"), right=_essential(right, "right"))
        if not self.integrals:
            raise InputError("a problem needs a term that is an integral, and is not zero")
        m, said = self.order, f"the highest derivative in the terms' integrals is {self.order}"
        if any(d >= m for d in (*self.left, *self.right)):
            raise InputError(f"{said}, so an essential condition takes only lower ones")
        for part in self._parts:
            d = max(part.test, getattr(part, "trial", 0))
            if d > m - (part.at is not None):
                raise InputError(f"{said}, so {part!r} has no meaning")

    @property
    def _parts(self) -> list[Term | Load]:
        return [*self.terms, *self.loads]

    @cached_property
    def integrals(self) -> tuple[Term, ...]:
        """The terms that are integrals, without those that are zero."""
        return tuple(term for term in self.terms if term.at is None and term.constant != 0)

    @property
    def order(self) -> int:
        """m, the highest derivative in the integrals, and at least 1. The solution lies in H^m."""
        return max(1, *(max(term.trial, term.test) for term in self.integrals))

    @property
    def is_real(self) -> bool:
        """Whether all the coefficients and all the data are."""
        data = (*self.left.values(), *self.right.values())
        return all(map(is_real, self._parts)) and not any(map(mp.im, data))

    @cached_property
    def lifting(self) -> tuple[Panel, ...]:
        """A polynomial of low degree that meets the essential conditions, or nothing for 0."""
        ends = enumerate((self.left, self.right))
        p = lifting([Constraint(i, {d: 1}, x) for i, end in ends for d, x in end.items()])
        return rounded(p) if any(p.pieces) else ()

    def homogeneous(self, lifting: Sequence[Panel] = ()) -> Problem:
        """The problem that u minus the `lifting` solves, or minus another with the same data."""
        loads, lifting = list(self.loads), lifting or self.lifting
        for term in self.terms if lifting else ():
            minus = [combination([-1], [p.derivative(term.trial)]) for p in lifting]
            if term.at is None:
                loads.append(Load(term.coefficient.times(minus), term.test))
            else:
                value = evaluate(minus, np.array([float(term.at)]), np.zeros(1))[0]
                loads.append(Load(term.coefficient * value, term.test, term.at))
        return Problem(self.terms, loads, tuple(self.left), tuple(self.right))

    @property
    def source(self) -> Source:
        """The first load that is a plain integral, or else zero."""
        plain = (load for load in self.loads if load.at is None and not load.test)
        return as_source(next((load.coefficient for load in plain), 0))

    def __repr__(self) -> str:
        terms, loads = (" + ".join(repr(p)[6:-1] for p in s) for s in (self.terms, self.loads))
        return f"<problem {terms} = {loads or 0}>"


def is_real(part: Term | Load) -> bool:
    return bool(part.coefficient.is_real if part.at is None else not part.coefficient.imag)


def sample_points(functions: Iterable[Source]) -> Array:
    """Points inside (0, 1) at which to look at some functions: a fine grid, and every panel."""
    edges = {Fraction(1), *(panel.low for f in functions for panel in f.panels)}
    x = np.union1d(np.array([*edges], float), np.linspace(0, 1, 1025))
    return np.unique(x[:-1, None] + np.diff(x)[:, None] * [0.01, 0.26, 0.5, 0.74, 0.99])


def _listed(given: Any, kind: type) -> tuple[Any, ...]:
    parts = tuple(given) if isinstance(given, Iterable) else (given,)
    for part in parts:
        if not isinstance(part, kind):
            raise InputError(f"expected a {kind.__name__}, not {part!r:.60}")
    return parts


def _essential(given: Condition | Mapping[int, Any], end: str) -> dict[int, Precise]:
    data = given if isinstance(given, Mapping) else {}
    return {d: constant(data.get(d, 0), f"the {end} value") for d in vanishing_derivatives(given)}
