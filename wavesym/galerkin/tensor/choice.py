"""The basis of each axis, and the size of their product, worked out before anything is formed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np

from wavesym import limits
from wavesym.derivation.spline_presets import COARSEST
from wavesym.errors import InputError, LimitError
from wavesym.galerkin.solvers.defaults import fitted
from wavesym.galerkin.solvers.splines import Splines
from wavesym.galerkin.tensor.axis import Axis
from wavesym.galerkin.tensor.fields import Field
from wavesym.galerkin.tensor.forms import WeakForm
from wavesym.interval import Basis
from wavesym.interval.conditions import NAMED

FUNCTIONS = 10_000_000
"""In a product. An eigenproblem may have as many in all its vectors together."""

SPARSE_LEVEL = 16

POINTS = 2**29
"""Of the quadrature of a coefficient or a source that is no sum of products."""


def default_family(form: WeakForm, level: int, *, sparse: bool) -> str | None:
    """A jump in the diffusion makes kinks, which hats and continuous cubics (None) can follow.

    Otherwise a high order pays. But a product's size grows with that of the coarsest level to the
    power D, so sparse products and many dimensions take lower orders, as low levels must.
    """
    if form.diffusion.jumps:
        return None if form.dim == 2 else "bspline2"
    highest = 6 if form.dim <= 3 and not sparse else 4 if form.dim <= 5 else 3
    fitting = (n for n in (4, 6) if n <= highest and COARSEST[n] <= level - sparse)
    return f"bspline{max(fitting, default=3)}"


def chosen_bases(form: WeakForm, given: Any) -> tuple[Basis, ...]:
    """A basis for each axis, from a bank, a basis, or a list of those by axis."""
    each = list(given) if isinstance(given, list | tuple) else [given] * form.dim
    if len(each) != form.dim:
        raise InputError(f"give one basis, or one for each of the {form.dim} axes, not {len(each)}")
    known: dict[tuple[int, str, str], Basis] = {}
    bases = []
    for k, own in enumerate(each):
        left, right = ("dirichlet" if form.alphas[k, s] is None else "free" for s in (0, 1))
        if (key := (id(own), left, right)) not in known:
            known[key] = fitted(own, 1, NAMED[left], NAMED[right])
        bases.append(known[key])
    return tuple(bases)


def product_size(bases: Sequence[Basis], level: int, *, sparse: bool) -> int:
    """The number of functions.

    >>> from wavesym import preset
    >>> product_size([preset("cdf2.2-dirichlet")] * 5, 6, sparse=True)
    142143
    """
    if not sparse:
        return math.prod(basis.size(level) for basis in bases)
    levels = range(max(basis.coarsest for basis in bases), level + 1)
    by_sum = np.ones(1, object)
    for basis in bases:
        added = np.diff(np.array([0, *map(basis.size, levels)], object))
        by_sum = np.convolve(by_sum, added)[: len(levels)]
    return int(by_sum.sum())


def checked_axes(
    bases: Sequence[Basis], level: int, *, sparse: bool, fields: Sequence[Field], vectors: int = 1
) -> tuple[Axis, ...]:
    """The axes of a level, unless their product is past a limit. Equal axes are one object."""
    lowest = max(basis.coarsest for basis in bases)
    if level < lowest:
        raise InputError(f"level {level} is below the basis's coarsest level, {lowest}")
    sampled = [field for field in fields if not field.is_separable]
    for field in sampled if sparse else ():
        field.require_separable()

    def excess(j: int) -> str:
        if sparse and j > SPARSE_LEVEL:
            return f"is past the limit of level {SPARSE_LEVEL} for a sparse product"
        if (size := product_size(bases, j, sparse=sparse)) * vectors > FUNCTIONS:
            each = f" in each of {vectors} vectors" * (vectors > 1)
            return f"needs {size:,} functions{each}, past the limit of {FUNCTIONS:,}"
        splines = [Splines(basis.phi, j) for basis in bases]
        if sampled and math.prod(max(16, s.cells) * max(4, s.degree) for s in splines) > POINTS:
            why = f"since {sampled[0].name} is no sum of products"
            return f"needs more than the limit of {POINTS:,} quadrature points, {why}"
        return ""

    if level > limits.LEVEL or excess(level):
        largest = next(j for j in count(lowest) if excess(j)) - 1
        what = excess(level) if level <= limits.LEVEL else "is far past the limit of size"
        advice = f"the largest level that fits is {largest}"
        if largest < lowest:
            advice = "no level of this basis fits, so take a lower order, such as --basis bspline3"
        more = ", and --sparse goes further" * (not sparse and not sampled)
        raise LimitError(f"level {level} in {len(bases)} dimensions {what}: {advice}{more}")
    axes = {id(basis): Axis(basis, level) for basis in bases}
    return tuple(axes[id(basis)] for basis in bases)
