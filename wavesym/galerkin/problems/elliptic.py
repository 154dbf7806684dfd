"""The equation -div(a grad u) + b . grad u + c u = f on [0, 1]^D, with a condition on each face."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from wavesym import limits
from wavesym.errors import InputError, MathError
from wavesym.floats.arrays import Array
from wavesym.galerkin.problems.problem import Load, Problem, Term, sample_points
from wavesym.galerkin.sources.closed_form import ClosedForm, mp, scaled
from wavesym.galerkin.sources.coefficient import Coefficient, as_coefficient
from wavesym.galerkin.sources.formula import constant
from wavesym.galerkin.sources.panels import Panel, rounded
from wavesym.galerkin.sources.source import Source, as_source
from wavesym.galerkin.sources.true_solution import Constraint, lifting, true_solution

DIMENSION = 6

_STIFF = 1e3
_NAMED = {"dirichlet": None, "0": None, "neumann": 0.0, "1": 0.0, "free": 0.0}


@dataclass(frozen=True)
class Face:
    """u = g where `alpha` is None, and else du/dn + alpha u = g with the outward derivative.

    g is `sign` times the `values` as given, since a Neumann value is the derivative along the axis.
    """

    alpha: complex | None
    values: Coefficient
    sign: int = 1

    def data(self, *x: Array) -> Array:
        """g at some points."""
        return self.sign * self.values(*x)


class Profiles(NamedTuple):
    """The functions of an equation in one dimension, ready to be integrated."""

    a: Source
    b: Source
    c: Source
    f: Source


@dataclass(frozen=True, repr=False, eq=False)
class Elliptic:
    """`faces[axis][side]` lies where that coordinate is `side`, which is 0 or 1."""

    dim: int
    diffusion: Coefficient
    convection: tuple[Coefficient, ...]
    reaction: Coefficient
    source: Coefficient
    faces: tuple[tuple[Face, Face], ...]

    @classmethod
    def of(
        cls,
        source: Any,
        *,
        dim: int = 1,
        diffusion: Any = 1,
        convection: Any = None,
        reaction: Any = 0,
        bc: Any = "dirichlet",
        left: Any = None,
        right: Any = None,
        left_values: Any = None,
        right_values: Any = None,
    ) -> Elliptic:
        """The equation for the arguments of `solve_elliptic`."""
        dim = limits.whole(dim, "the dimension", 1, DIMENSION)
        parts = _parts(0 if convection is None else convection)
        field = [as_coefficient(b, "the convection", dim) for b in parts]
        if len(field) != dim and [b.constant for b in field] != [0]:
            raise InputError(f"the convection has one component an axis: {dim}, not {len(field)}")
        sides = [
            _faces(side, bc if own is None else own, values, dim)
            for side, (own, values) in enumerate([(left, left_values), (right, right_values)])
        ]
        return cls(
            dim,
            as_coefficient(diffusion, "the diffusion", dim),
            tuple(field * (dim // len(field))),
            as_coefficient(reaction, "the reaction", dim),
            as_coefficient(source, "the source", dim),
            tuple(zip(*sides, strict=True)),
        )

    @cached_property
    def pinned(self) -> tuple[int, ...]:
        """The Dirichlet ends, in one dimension."""
        return tuple(side for side, face in enumerate(self.faces[0]) if face.alpha is None)

    @cached_property
    def profiles(self) -> Profiles:
        """In one dimension. At a Dirichlet end b, c and f need not be integrable."""
        rest = (self.convection[0], self.reaction, self.source)
        return Profiles(
            as_source(self.diffusion), *(as_source(g, pinned=self.pinned) for g in rest)
        )

    def weak_form(self) -> Problem:
        """In one dimension. It refuses a diffusion that changes sign or vanishes."""
        a, b, c, f = self.profiles
        require_elliptic(a(x := sample_points([a])), x)
        terms = [Term(a, 1, 1), *(t for t in (Term(b, 1), Term(c)) if t.constant != 0)]
        loads, ends = [Load(f)], []
        for side, face in enumerate(self.faces[0]):
            g = _end_value(face, side)
            ends.append({0: g} if face.alpha is None else {})
            near = abs(a(abs(side - 2.0 ** -np.array([30, 40, 50]))))
            if face.alpha is None and (near[1:] < near[:-1] / 1000).all():
                raise MathError(
                    f"the diffusion vanishes at x = {side}, so no value can be given there: "
                    "take a neumann end"
                )
            if face.alpha or (g and face.alpha is not None):
                there = _limit(a, side)
                terms += [Term(there * face.alpha, at=side)] if face.alpha else []
                loads += [Load(there * g, at=side)] if g else []
        return Problem(terms, loads, *ends)

    def lifting(self) -> tuple[Panel, ...]:
        """A line with the Dirichlet data, and with what a stiff Robin end nearly fixes.

        The load of such an end would otherwise drown all others in its rounding.
        """
        constraints = [
            Constraint(side, {0: 1}, mp.convert(_end_value(face, side) / (face.alpha or 1)))
            for side, face in enumerate(self.faces[0])
            if face.alpha is None or abs(face.alpha) > _STIFF
        ]
        return rounded(p) if any((p := lifting(constraints)).pieces) else ()

    def true_solution(self, f: ClosedForm) -> ClosedForm | None:
        """In one dimension, if the coefficients are constant."""
        a, b, c = (g.precise_constant for g in self.profiles[:3])
        if a is None or b is None or c is None:
            return None
        root, constraints = mp.sqrt(b * b + 4 * a * c), []
        for side, face in enumerate(self.faces[0]):
            weights = {0: 1} if face.alpha is None else {1: 2 * side - 1, 0: face.alpha}
            constraints.append(Constraint(side, weights, mp.convert(_end_value(face, side))))
        roots = [(b + root) / (2 * a), (b - root) / (2 * a)]
        return true_solution(roots, f.mapped(lambda g: scaled(g, -1 / a)), constraints)

    @property
    def title(self) -> str:
        moves = any(b.constant != 0 for b in self.convection)
        first, second = ("(a u')'", "b u'") if self.dim == 1 else ("div(a grad u)", "b . grad u")
        return f"-{first}{f' + {second}' * moves}{' + c u' * (self.reaction.constant != 0)} = f"

    def __repr__(self) -> str:
        return f"<{self.title}>"


def require_elliptic(a: Array, *x: Array) -> None:
    """Refuse a diffusion unless its values at these points lie in an open half plane."""
    a, *points = np.broadcast_arrays(a, *x)

    def place(i: Any) -> str:
        return "x = " + ", ".join(f"{part.flat[i]:.6g}" for part in points)

    if not (fine := abs(a) < 1e100).all():
        raise InputError(f"the diffusion is not finite and below 1e100 at {place(fine.argmin())}")
    zero = a == 0
    first = a.flat[zero.argmin()] or 1
    angles = np.angle(a / first) if np.iscomplexobj(a) else np.pi * (a * np.sign(first) < 0)
    if np.ptp(angles) > np.pi - 1e-9:
        i, j = angles.argmin(), angles.argmax()
        raise MathError(
            f"the diffusion changes sign, so the equation is not elliptic: it is {a.flat[i]:.3g} "
            f"at {place(i)} and {a.flat[j]:.3g} at {place(j)}"
        )
    if zero.any():
        raise MathError(
            f"the diffusion vanishes at {place(zero.argmax())}, so the equation is not elliptic"
        )


def _limit(a: Source, side: int) -> complex:
    """The diffusion's limit at an end, from inside."""
    found = complex(a(float(np.nextafter(side, 0.5))))
    if not 1e-10 < abs(found / a(abs(side - 2.0**-10))) < 1e3:
        raise MathError(
            f"the diffusion vanishes or is unbounded at x = {side}, so that end takes no data: "
            "only the plain neumann condition"
        )
    return found


def _end_value(face: Face, side: int) -> complex:
    found = complex(face.data(np.array([float(side)]))[0])
    constant(found, face.values.name)
    return found if found.imag else found.real


def _parts(given: Any) -> list[Any]:
    """The items of a list, or of a text that commas or semicolons part outside its brackets."""
    if not isinstance(given, str):
        return list(given) if np.iterable(given) and not callable(given) else [given]
    parts, depth = [""], 0
    if (text := given.strip())[:1] + text[-1:] in ("()", "[]") and _is_list(text[1:-1]):
        given = text[1:-1]
    for sign in given:
        depth += (sign == "(") - (sign == ")")
        if sign in ",;" and not depth:
            parts.append("")
        else:
            parts[-1] += sign
    return [part.strip() for part in parts]


def _is_list(text: str) -> bool:
    """Whether no bracket closes before it opens, so that a pair around the text is one pair."""
    depths = accumulate((sign == "(") - (sign == ")") for sign in text)
    return min(depths, default=0) >= 0 and any(sign in text for sign in ",;")


def _faces(side: int, conditions: Any, values: Any, dim: int) -> list[Face]:
    end, columns = ("left", "right")[side], []
    for given, what in ((conditions, "condition"), (0 if values is None else values, "value")):
        if len(parts := _parts(given)) not in (1, dim):
            allowed = f"one {what}" + f", or one for each of the {dim} axes" * (dim > 1)
            raise InputError(f"the {end} end takes {allowed}, not {len(parts)}")
        columns.append(parts * (dim // len(parts)))
    faces = []
    for condition, g in zip(*columns, strict=True):
        kind, colon, rest = str(condition).partition(":")
        kind, data = kind.strip().lower(), as_coefficient(g, f"the {end} value", dim)
        if kind == "robin" and colon:
            alpha = complex(constant(rest, f"the ALPHA of the {end} end"))
            faces.append(Face(alpha if alpha.imag else alpha.real, data))
        elif kind in _NAMED and not colon:
            faces.append(Face(_NAMED[kind], data, 1 if _NAMED[kind] is None else 2 * side - 1))
        else:
            raise InputError(
                f"{condition!r:.40} is no condition for this equation: "
                "use dirichlet, neumann or robin:ALPHA"
            )
    return faces
