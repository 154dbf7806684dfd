"""The refinable vector function that a mask defines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from wavesym import limits
from wavesym.errors import InputError, MathError
from wavesym.exact import Laurent, Matrix, Scalar, circle_count
from wavesym.filters import Bank, Filter, matching_filter, sum_rules
from wavesym.filters.moments import moment, reduced_autocorrelation, shifted, without_sum_rules
from wavesym.refinable.cell import Cell, cell
from wavesym.refinable.smoothness import Smoothness, smoothness


@dataclass(frozen=True, repr=False)
class Refinable:
    """The scaling function that a mask defines by phi = 2 sum mask(k) phi(2x - k).

    It answers questions about phi itself. `Functions.of` gives its values and integrals.

    Parameters
    ----------
    mask : Filter
        A scalar or a matrix mask.
    scale : number
        The first non-zero entry of the integral of phi.

    Raises
    ------
    InputError
        If the mask is no `Filter`.

    Examples
    --------
    >>> hat = Refinable(Filter(["1/4", "1/2", "1/4"], -1))
    >>> hat.support, hat.sum_rules, hat.smoothness
    ((-1, 1), 2, <smoothness 3/2>)
    """

    mask: Filter
    scale: Scalar = Fraction(1)

    def __post_init__(self) -> None:
        if not isinstance(self.mask, Filter):
            raise InputError(f"a mask is a Filter, such as bank(name).a, not {self.mask!r:.40}")

    @classmethod
    def dual_of(cls, bank: Bank) -> Refinable:
        """The dual function of a `bank`, scaled so that its integral times phi's is 1."""
        dual_a = bank.require("dual_a")
        product = (moment(dual_a, 0).T @ moment(bank.a, 0))[0, 0]
        if product == 0:
            raise MathError("the integrals of phi and of its dual are orthogonal")
        return cls(dual_a, 1 / product)

    @property
    def multiplicity(self) -> int:
        """r, the number of components."""
        return self.mask.multiplicity

    @property
    def sum_rules(self) -> int:
        """The order m of the sum rules: the shifts reproduce the polynomials of degree below m."""
        return sum_rules(self.mask)

    @property
    def smoothness(self) -> Smoothness:
        """The mask's smoothness exponent in L2, between certified bounds."""
        return smoothness(self.mask)

    @property
    def support(self) -> tuple[int, int]:
        """The shortest interval with integer ends outside which phi vanishes.

        For a phi that is not in L2 it is the mask's support, which holds phi's.
        """
        if self.multiplicity == 1 or not self.smoothness.exceeds(0):
            return self.mask.support
        shifts = cell(self.mask).shifts
        return -shifts[-1], 1 - shifts[0]

    @property
    def is_spline(self) -> bool:
        """Whether phi is a piecewise polynomial."""
        return self.smoothness.exceeds(0) and cell(self.mask).pieces is not None

    def reflected(self) -> Refinable:
        """phi(-x)."""
        return Refinable(self.mask.reflected(), self.scale)

    def cell(self, derivative: int = 0) -> Cell:
        """The shifts of a `derivative` of phi that meet [0, 1], at scale 1 (Algorithm 2, S1).

        Its `shifts` lists them, and its `halves` are A_0 and A_1 of step S2. It raises `MathError`
        unless that derivative is in L2.
        """
        derivative = limits.whole(derivative, "a derivative")
        if not self.smoothness.exceeds(derivative):
            what = f"derivative {derivative} of the function" if derivative else "the function"
            verdict = "is not in L2" if self.has_stable_shifts() else "cannot be shown to be in L2"
            raise MathError(
                f"{what} {verdict}: the smoothness exponent of its mask is {self.smoothness}, "
                f"and must exceed {derivative}"
            )
        return cell(self.mask, derivative)

    def moments(self, count: int, shifts: Sequence[int] = (0,)) -> Matrix:
        """Row n, below `count`, holds the integrals of x^n phi(x - k) for k in `shifts`."""
        central = [moment(self.mask, n).T * self.scale for n in range(count)]
        return shifted(central, shifts).placed(0, self.multiplicity * len(shifts))

    def polynomials(self, shifts: Sequence[int]) -> Matrix:
        """Row n, below `sum_rules`, holds the weights of phi(x - k) in x^n, for k in `shifts`."""
        rows = shifted(matching_filter(self.mask), shifts) / self.scale
        return rows.placed(0, self.multiplicity * len(shifts))

    def has_stable_shifts(self) -> bool | None:
        """Whether the integer shifts are stable. None for a vector phi that is not in L2.

        They are unless some combination with coefficients v z^k, `|z| = 1`, vanishes on a cell.
        A rough scalar phi is first averaged over unit intervals, which keeps the answer. Cohen's
        criterion settles it at once where a scalar mask has no zero on the unit circle but -1.
        """
        a, r = self.mask, self.multiplicity
        if r == 1 and self.sum_rules and _vanishes_only_at_minus_one(a):
            return True
        while not smoothness(a).exceeds(0):
            if r > 1 or len(a.taps) > 2 * len(self.mask.taps) + 8:
                return None
            a @= Filter(["1/2", "1/2"])
        values = cell(a).span.T
        symbol = Laurent([values[i : i + r] for i in range(0, values.height, r)])
        return (symbol @ symbol.adjoint()).is_invertible_on_circle()

    def __repr__(self) -> str:
        return f"<refinable function of {self.mask!r}>"

    def _repr_latex_(self) -> str:
        return rf"$\phi = 2 \sum_k a(k)\, \phi(2x - k), \quad a = {self.mask.latex()}$"


def _vanishes_only_at_minus_one(a: Filter) -> bool:
    """Whether a scalar mask has no other zero on the unit circle."""
    if a.definition and a.definition.autocorrelation is not None:
        rest = reduced_autocorrelation(a, sum_rules(a))
    else:
        rest = without_sum_rules(a.exact or a.sharp, sum_rules(a))
    return len(rest.taps) == 1 or not circle_count(rest.polynomial(), Fraction(1))[0]
