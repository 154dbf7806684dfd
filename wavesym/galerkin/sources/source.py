"""The right-hand side f of an equation on [0, 1]."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from wavesym.errors import InputError
from wavesym.floats.arrays import Array, Map
from wavesym.galerkin.sources import formula, interpolation
from wavesym.galerkin.sources.closed_form import ClosedForm, mp
from wavesym.galerkin.sources.panels import Panel, cancelling, evaluate, rounded
from wavesym.galerkin.sources.points import at_points
from wavesym.text.expression import Expression, parse


@dataclass(frozen=True, repr=False, eq=False)
class Source:
    """A source, which can be called at points.

    With a `closed_form` its loads are exact and the true solution is known. Without one,
    `tolerance` is the estimated relative error of its quadrature. Its formula changes at `breaks`,
    and its value at `jumps`.
    """

    name: str
    closed_form: ClosedForm | None
    tolerance: float
    is_real: bool
    breaks: tuple[Fraction, ...]
    jumps: tuple[Fraction, ...]
    panels: tuple[Panel, ...]
    as_given: Map | None = None

    def __call__(self, x: Any) -> Any:
        def values(x: Array, rest: Array) -> Array:
            return self.as_given(x) if self.as_given else evaluate(self.panels, x, rest)

        return at_points(values, x, real=self.is_real)

    def __repr__(self) -> str:
        how = "in closed form" if self.closed_form else "by quadrature"
        return f"<source {self.name[:50]}{'...' * (len(self.name) > 50)}, {how}>"


def as_source(given: Any) -> Source:
    """The source that an EXPR text, a number, a sympy expression or a Python callable stands for.

    >>> as_source("x * chi(0, 1/3)").jumps
    (Fraction(1, 3),)
    >>> as_source("1 / (1 + x)")
    <source 1 / (1 + x), by quadrature>
    """
    if isinstance(given, Source):
        return given
    if isinstance(given, str):
        try:
            tree = parse(given)
            return replace(_of_tree(given, tree), as_given=partial(_tree_values, tree))
        except InputError as error:
            if not str(error).startswith("column"):
                raise
            raise type(error)(f"the source, {error}") from None
    if isinstance(given, numbers.Number):
        constant = formula.constant(given, "the source")
        return _of_closed_form(str(given), ClosedForm.smooth({mp.mpf(0): [constant]}))
    if hasattr(given, "free_symbols"):
        from wavesym.galerkin.sources import from_sympy

        if (converted := from_sympy.tree(given)) is not None:
            return _of_tree(str(given), converted)
        return _of_function(str(given), partial(_called, from_sympy.function(given)))
    if callable(given):
        return _of_function(getattr(given, "__name__", "function"), partial(_called, given))
    raise InputError(
        f"a source is a text, a number, a sympy expression or a callable, not {given!r:.40}"
    )


def _of_tree(name: str, tree: Expression) -> Source:
    breaks = formula.break_points(tree)
    if (closed := formula.closed_form(tree)) is not None:
        source = _of_closed_form(name, closed)
        if not cancelling(source.panels):
            return source
    return _of_function(name, partial(_tree_values, tree), breaks)


def _of_closed_form(name: str, f: ClosedForm) -> Source:
    panels = rounded(f)
    for panel in panels:
        if not panel.bound < 1e100:
            raise InputError(f"the source is not below 1e100 on [{panel.low}, {panel.high}]")
    jumps = tuple(x for x in interpolation.jumps(panels, 1e-13) if x in f.breaks)
    return Source(name, f, 0.0, f.is_real, f.breaks[1:-1], jumps, panels)


def _of_function(name: str, f: Map, breaks: tuple[Fraction, ...] = ()) -> Source:
    panels, error = interpolation.interpolated(f, breaks)
    jumps = interpolation.jumps(panels, 1e-4)
    if not set(jumps) <= set(breaks):
        breaks = tuple(sorted({*breaks, *jumps}))
        panels, error = interpolation.interpolated(f, breaks)
    interpolation.warn_of_error(error)
    is_real = not any(np.iscomplexobj(p) for panel in panels for p in panel.terms.values())
    return Source(
        name, None, max(error, interpolation.TOLERANCE), is_real, breaks, jumps, panels, f
    )


def _tree_values(tree: Expression, x: Array) -> Array:
    with np.errstate(all="ignore"):
        return formula.values(tree, x)


def _called(f: Callable[[Any], Any], x: Array) -> Array:
    """A user's function at many points, whether it takes arrays or single floats."""
    with np.errstate(all="ignore"):
        try:
            if (found := np.asarray(f(x.copy()), complex)).shape == x.shape:
                return found
        except (TypeError, ValueError, AttributeError, NameError):
            pass
        return np.array([_called_once(f, float(point)) for point in x], complex)


def _called_once(f: Callable[[Any], Any], x: float) -> complex:
    try:
        return complex(f(x))
    except (TypeError, ValueError, ArithmeticError, NameError) as error:
        raise InputError(f"the source gives no number at x = {x:.6g}: {error}") from error
