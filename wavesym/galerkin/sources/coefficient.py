"""A function on [0, 1]^D as a user gives it: a text, a number, a sympy expression or a callable."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from wavesym.errors import InputError
from wavesym.floats.arrays import Array
from wavesym.galerkin.sources import formula
from wavesym.galerkin.sources.closed_form import ClosedForm, mp, value
from wavesym.text.expression import Expression, parse


@dataclass(frozen=True, repr=False, eq=False)
class Coefficient:
    """A function of `dim` variables, which errors call by its `name`, such as "the diffusion".

    It has a syntax `tree` unless it was `given` as a number, or as something that EXPR cannot say.
    `as_source` makes one of a single variable ready for integration.
    """

    name: str
    dim: int
    given: Any
    tree: Expression | None = None
    function: Callable[..., Any] | None = None

    @property
    def text(self) -> str:
        if self.function is self.given:
            return str(getattr(self.given, "__name__", "function"))
        return str(self.given)

    @cached_property
    def axes(self) -> frozenset[int]:
        """Those on which it may depend."""
        if self.tree is not None:
            return formula.axes_of(self.tree)
        return frozenset(range(self.dim if self.function else 0))

    @cached_property
    def closed_form(self) -> ClosedForm | None:
        """As a function of its one variable, if it has no more and is of that kind."""
        if self.function or len(self.axes) > 1:
            return None
        if self.tree is None:
            return ClosedForm.smooth({mp.mpf(0): [formula.constant(self.given, self.name)]})
        with _naming(self.name):
            return formula.closed_form(self.tree)

    @cached_property
    def constant(self) -> complex | None:
        """Its value if it names no variable. A real one is a float."""
        if self.axes or self.closed_form is None:
            return None
        found = complex(formula.constant(value(self.closed_form.pieces[0], 0), self.name))
        return found if found.imag else found.real

    def breaks(self, axis: int) -> tuple[Fraction, ...]:
        """Where its formula is known to change along an axis."""
        with _naming(self.name):
            return () if self.tree is None else formula.break_points(self.tree, axis)

    def compact(self, *x: Array) -> Array:
        """The values, in an array that broadcasts to the shape of the coordinates."""
        if self.function:
            found = _called(self.function, x, self.name)
        elif self.tree is None or not self.axes:
            found = np.array(self.constant)
        else:
            with _naming(self.name):
                found = formula.values(self.tree, *x)
        return found.real if np.iscomplexobj(found) and not found.imag.any() else found

    def __call__(self, *x: Array) -> Array:
        """The values at the points whose coordinates broadcast. They are real if they can be."""
        return np.broadcast_to(self.compact(*x), np.broadcast_shapes(*map(np.shape, x)))

    def __repr__(self) -> str:
        return f"<{self.name} {self.text[:50]}{'...' * (len(self.text) > 50)}>"


def as_coefficient(given: Any, name: str, dim: int = 1) -> Coefficient:
    """The function that a user's text, number, sympy expression or callable stands for.

    >>> a = as_coefficient("1 + x * chi(0, 1/2, y)", "the diffusion", 2)
    >>> a(np.array([[0.5], [1]]), np.array([0.25, 0.75])).tolist(), a.breaks(1)
    ([[1.5, 1.0], [2.0, 1.0]], (Fraction(1, 2),))
    """
    if isinstance(given, Coefficient):
        return given
    if isinstance(given, str):
        variables = [variable for variable, axis in formula.AXES.items() if axis < dim]
        with _naming(name):
            return Coefficient(name, dim, given, parse(given, (*variables, "pi", "I")))
    if isinstance(given, numbers.Number):
        formula.constant(given, name)
        return Coefficient(name, dim, given)
    if hasattr(given, "free_symbols"):
        from wavesym.galerkin.sources import from_sympy

        if (tree := from_sympy.tree(given, name, dim)) is not None:
            return Coefficient(name, dim, given, tree)
        return Coefficient(name, dim, given, function=from_sympy.function(given, name, dim))
    if callable(given):
        return Coefficient(name, dim, given, function=given)
    kinds = "a text, a number, a sympy expression or a callable"
    raise InputError(f"a {name.removeprefix('the ')} is {kinds}, not {given!r:.40}")


@contextmanager
def _naming(name: str) -> Iterator[None]:
    """Say whose column an error is in."""
    try:
        yield
    except InputError as error:
        if not str(error).startswith("column"):
            raise
        raise type(error)(f"{name}, {error}") from None


def _called(f: Callable[..., Any], x: tuple[Array, ...], name: str) -> Array:
    """A user's function at many points, whether it takes arrays or single floats."""
    x = tuple(np.broadcast_arrays(*x))
    with np.errstate(all="ignore"):
        try:
            found = np.asarray(f(*(np.array(part) for part in x)))
            if found.shape == x[0].shape:
                return found.astype(float if found.dtype.kind in "biuf" else complex, copy=False)
        except (TypeError, ValueError, AttributeError, NameError):
            pass
        points = zip(*(part.ravel().tolist() for part in x), strict=True)
        return np.reshape([_called_once(f, point, name) for point in points], x[0].shape)


def _called_once(f: Callable[..., Any], point: tuple[float, ...], name: str) -> complex:
    try:
        return complex(f(*point))
    except (TypeError, ValueError, ArithmeticError, NameError) as error:
        place = ", ".join(f"{x:.6g}" for x in point)
        raise InputError(f"{name} gives no number at x = {place}: {error}") from error
