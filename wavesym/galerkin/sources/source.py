"""A function on [0, 1] that is ready to be integrated: a source, or a coefficient."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np

from wavesym.errors import InputError
from wavesym.floats.arrays import Array, Map
from wavesym.galerkin.sources import interpolation
from wavesym.galerkin.sources.closed_form import ClosedForm, Precise, mp
from wavesym.galerkin.sources.coefficient import Coefficient, as_coefficient
from wavesym.galerkin.sources.filon import STILL
from wavesym.galerkin.sources.formula import peaks
from wavesym.galerkin.sources.panels import Panel, cancelling, evaluate, overlaps, rounded
from wavesym.galerkin.sources.points import at_points


@dataclass(frozen=True, repr=False, eq=False)
class Source:
    """A source or a coefficient, which can be called at points.

    With a `closed_form` its integrals are exact and the true solution is known. Without one,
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
            return self.as_given(x) + 0j if self.as_given else evaluate(self.panels, x, rest)

        return at_points(values, x, real=self.is_real)

    @cached_property
    def precise_constant(self) -> Precise | None:
        """Its value, if it is known to have just one."""
        if self.closed_form is None or len(pieces := self.closed_form.pieces) > 1:
            return None
        p = pieces[0].get(mp.mpf(0), [0])
        return None if any(pieces[0]) or len(p) > 1 else mp.convert(p[0])

    @cached_property
    def constant(self) -> complex | None:
        """The same in floats. A real one is a float."""
        if (value := self.precise_constant) is None:
            return None
        return complex(value).real if self.is_real else complex(value)

    def times(self, polynomial: Sequence[Panel]) -> Source:
        """The product with a piecewise polynomial."""
        panels = []
        for f, g in overlaps(self.panels, polynomial):
            q = g.terms.get(STILL, [0.0])
            panels.append(replace(f, terms={r: np.convolve(p, q) for r, p in f.terms.items()}))
        return replace(
            self,
            closed_form=None,
            is_real=self.is_real and all(g.is_real for g in polynomial),
            panels=tuple(panels),
            as_given=partial(_product, self, polynomial),
        )

    def __repr__(self) -> str:
        how = "in closed form" if self.closed_form else "by quadrature"
        return f"<source {self.name[:50]}{'...' * (len(self.name) > 50)}, {how}>"


def _product(f: Source, polynomial: Sequence[Panel], x: Array) -> Array:
    return np.asarray(f(x) * evaluate(polynomial, x, np.zeros_like(x)))


def as_source(given: Any, what: str = "the source", pinned: Sequence[int] = ()) -> Source:
    """The source that an EXPR text, a number, a sympy expression or a Python callable stands for.

    Errors call it `what`. It need not be integrable at the ends `pinned`, where the functions
    that it meets vanish.

    >>> as_source("x * chi(0, 1/3)").jumps
    (Fraction(1, 3),)
    >>> as_source("1 / (1 + x)")
    <source 1 / (1 + x), by quadrature>
    """
    if isinstance(given, Source):
        return given
    f = as_coefficient(given, what)
    if (closed := f.closed_form) is not None:
        source = of_closed_form(f.text, closed, f.name)
        if not cancelling(source.panels):
            return replace(source, as_given=f)
    try:
        return _by_quadrature(f, ())
    except InputError:
        if not pinned:
            raise
    return _by_quadrature(f, pinned)


def of_closed_form(name: str, f: ClosedForm, what: str = "the source") -> Source:
    panels = rounded(f)
    for panel in panels:
        if not panel.bound < 1e100:
            raise InputError(f"{what} is not below 1e100 on [{panel.low}, {panel.high}]")
    jumps = tuple(x for x in interpolation.jumps(panels, 1e-13) if x in f.breaks)
    return Source(name, f, 0.0, f.is_real, f.breaks[1:-1], jumps, panels)


def _by_quadrature(f: Coefficient, pinned: Sequence[int]) -> Source:
    breaks, hints = f.breaks(0), [] if f.tree is None else peaks(f.tree)
    panels, error = interpolation.interpolated(f, breaks, f.name, pinned, hints)
    jumps = interpolation.jumps(panels, 1e-4)
    if not set(jumps) <= set(breaks):
        breaks = tuple(sorted({*breaks, *jumps}))
        panels, error = interpolation.interpolated(f, breaks, f.name, pinned, hints)
    interpolation.warn_of_error(error, f.name)
    is_real = all(panel.is_real for panel in panels)
    tolerance = max(error, interpolation.TOLERANCE)
    return Source(f.text, None, tolerance, is_real, breaks, jumps, panels, f)
