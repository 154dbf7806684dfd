"""All dual masks of a mask that have a given support and order of sum rules: an affine family."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from wavesym import limits
from wavesym.design.completion import complete
from wavesym.errors import InputError
from wavesym.exact import (
    RATIONALS,
    Matrix,
    Scalar,
    hstack,
    kernel,
    notation,
    scalar,
    solve,
    to_sympy,
    vstack,
)
from wavesym.filters import Bank, Filter, mask_symmetry
from wavesym.refinable import Refinable


@dataclass(frozen=True, repr=False)
class DualFamily:
    """The dual masks `base` + t1 `directions[0]` + t2 `directions[1]` + ... of the mask `a`.

    Every member is biorthogonal to `a` and has at least `sum_rules` sum rules. Not every
    member is in L2. `dual_family` makes such a family.

    Attributes
    ----------
    a : Filter
        The primal mask.
    sum_rules : int
        The least order of a member's sum rules.
    base : Filter
        The member at which every parameter is 0.
    directions : tuple of Filter
        What each parameter multiplies.

    Examples
    --------
    >>> from wavesym.design import dual_family
    >>> duals = dual_family("bspline4", 4)
    >>> duals.parameters, duals.mask([0]) == duals.base
    ((t1,), True)
    """

    a: Filter
    sum_rules: int
    base: Filter
    directions: tuple[Filter, ...]

    @property
    def parameters(self) -> tuple[Any, ...]:
        """The sympy symbols t1, t2, ..."""
        import sympy

        return tuple(sympy.Symbol(f"t{n + 1}") for n in range(len(self.directions)))

    @property
    def support(self) -> tuple[int, int]:
        """The first and the last index that a member's mask may use."""
        filters = (self.base, *self.directions)
        return min(f.start for f in filters), max(f.end for f in filters)

    @property
    def taps(self) -> dict[int, Any]:
        """Each tap as a sympy matrix in the parameters."""
        terms = list(zip(self.parameters, self.directions, strict=True))
        return {
            k: sum((t * to_sympy(f[k]) for t, f in terms), to_sympy(self.base[k]))
            for k in range(self.support[0], self.support[1] + 1)
        }

    def mask(self, values: Sequence[Scalar | int | str]) -> Filter:
        """The dual mask at those values of the parameters."""
        if len(values) != len(self.directions):
            raise InputError(f"the family has {len(self.directions)} parameters, not {len(values)}")
        return sum((f * scalar(t) for t, f in zip(values, self.directions, strict=True)), self.base)

    def member(self, values: Sequence[Scalar | int | str]) -> Bank:
        """The completed bank at those values. Whether its dual is in L2, `certify` tells."""
        return complete(Bank(self.a, dual_a=self.mask(values)))

    def __repr__(self) -> str:
        low, high = self.support
        return f"<dual masks on [{low}, {high}] with {len(self.directions)} parameters>"

    def __str__(self) -> str:
        shown = {k: tap[0] if len(tap) == 1 else tap.tolist() for k, tap in self.taps.items()}
        return "\n".join(f"dual_a({k}) = {tap}" for k, tap in shown.items())

    def _repr_latex_(self) -> str:
        import sympy

        lines = (
            rf"\tilde a({k}) &= {sympy.latex(tap[0] if len(tap) == 1 else tap)}"
            for k, tap in self.taps.items()
        )
        return notation.latex_display(list(lines), RATIONALS)


def _windows(a: Filter) -> Iterator[list[tuple[range, Matrix]]]:
    """For each length in turn, the supports to try, each with a basis of the masks on it.

    A mask is one row: its own rows side by side, each with its taps side by side.
    """
    r, symmetry = a.multiplicity, mask_symmetry(a)
    longest = limits.DESIGNED_LENGTH // r
    if symmetry is None:
        for n in range(1, longest + 1):
            middle = (a.start + a.end + 1 - n) // 2
            starts = (middle, middle + 1, middle - 1, middle + 2, middle - 2)
            yield [(range(k, k + n), Matrix.identity(r * r * n)) for k in starts]
        return
    c, signs, seen = symmetry.centres, symmetry.signs, 0
    for radius in (Fraction(n, 2) for n in range(longest)):
        around = range(int(min(c) * 2 - max(c) - radius) - 1, int(max(c) * 2 - min(c) + radius) + 2)
        free = [
            (i, k, j)
            for i in range(r)
            for k in around
            for j in range(r)
            if abs(k + c[j] - 2 * c[i]) <= radius
        ]
        if len(free) == seen:
            continue
        seen, window = len(free), range(min(k for _, k, _ in free), max(k for _, k, _ in free) + 1)
        if len(window) > longest:
            return
        rows = []
        for i, k, j in free:
            if k <= (image := int(4 * c[i] - 2 * c[j] - k)):
                rows.append([0] * (r * r * len(window)))
                for place, sign in ((k, 1), (image, signs[i] * signs[j])):
                    rows[-1][r * (len(window) * i + place - window.start) + j] += sign
        yield [(window, Matrix([row for row in rows if any(row)], r * r * len(window)))]


def _family(a: Filter, order: int, window: range, basis: Matrix) -> DualFamily | None:
    """Biorthogonality is linear in the dual. So are its sum rules, since the coefficients of x^n
    in the dual's shifts are the moments of phi's.
    """
    r, phi = a.multiplicity, Refinable(a)
    coarse = range(min(0, (window.start - a.end) // 2), max(0, (window.stop - a.start) // 2) + 1)
    products = a.block(coarse, window).T * 2
    unit = Matrix.identity(r).placed(-r * coarse.start, products.width)
    blocks, right = [Matrix.identity(r).kron(products)], [unit.reshaped(1, r * unit.width)]
    halving = Matrix.diagonal_of([Fraction(1, 2**n) for n in range(order)])
    for parity in (0, 1):
        moments = phi.moments(order, [(parity - k) // 2 for k in window])
        chosen = Matrix.diagonal_of([2 * ((k - parity) % 2 == 0) for k in window])
        weights = [chosen @ moments[:, i::r].T for i in range(r)]
        blocks.append(vstack(weights).kron(Matrix.identity(r)))
        right.append((halving @ phi.moments(order, [parity])).reshaped(1, r * order))
    system = basis @ hstack(blocks)
    if (found := solve(system, hstack(right))) is None:
        return None
    rows = vstack([found, kernel(system)]) @ basis
    base, *directions = (
        Filter.from_row(rows[[n]].reshaped(r, r * len(window)), r, window.start)
        for n in range(rows.height)
    )
    return DualFamily(a, order, base, tuple(directions))


def dual_families(a: Filter, order: int) -> Iterator[list[DualFamily]]:
    """The families of each length that has any, shortest first; symmetric where `a` is."""
    for windows in _windows(a):
        found = [_family(a, order, *window) for window in windows if window[1].height]
        if families := [family for family in found if family]:
            yield families
