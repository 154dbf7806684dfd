"""A filter bank, and the identity that makes it biorthogonal."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass, replace
from fractions import Fraction

from wavesym import limits
from wavesym.errors import InputError, LimitError, MathError
from wavesym.exact import (
    Balls,
    Domain,
    Field,
    Matrix,
    RationalFunction,
    Scalar,
    domain_of,
    notation,
)
from wavesym.filters.filter import Filter

FILTER_NAMES = ("a", "b", "dual_a", "dual_b")
_LATEX_NAMES = {"a": "a", "b": "b", "dual_a": r"\tilde a", "dual_b": r"\tilde b"}


@dataclass(frozen=True, repr=False)
class Bank:
    """The filters of a wavelet on the whole line: the mask, the wavelet filter and their duals.

    They define phi = 2 sum a(k) phi(2x - k) and psi = 2 sum b(k) phi(2x - k), and the duals
    likewise (Section 2 of the paper). Only the shapes are checked here: `certify` judges the
    mathematics. `bank` makes one from a name, from text or from taps in another convention.

    Parameters
    ----------
    a : Filter
        The mask. If it is scalar, it sums to 1.
    b, dual_a, dual_b : Filter, optional
        The wavelet filter, and the duals of both. To derive a basis, `b` or `dual_a` is enough.
    orthogonal_derivative : int, optional
        The claim that the wavelets' derivatives of this order are orthogonal across levels
        (Theorem 2.2). Such a bank needs no duals.
    name : str
        A label, which takes no part in comparisons.
    labels : tuple
        Set by the reader of files, so that a fault is worded as the file would. It holds each
        filter's name here, its name there, and whether it stood in a list padded with zeros.

    Raises
    ------
    InputError
        If a filter is zero, if the taps differ in shape, or past a limit of size.

    Examples
    --------
    >>> hat = Filter(["1/4", "1/2", "1/4"], -1)
    >>> Bank(hat, dual_a=Filter(["-1/8", "1/4", "3/4", "1/4", "-1/8"], -2), name="mine")
    <bank 'mine': a on [-1, 1], dual_a on [-2, 2]>
    >>> _.identity_defect() is None
    True
    """

    a: Filter
    b: Filter | None = None
    dual_a: Filter | None = None
    dual_b: Filter | None = None
    orthogonal_derivative: int | None = None
    name: str = dataclasses.field(default="", compare=False)
    labels: tuple[tuple[str, str, bool], ...] = dataclasses.field(default=(), compare=False)

    def __post_init__(self) -> None:
        if self.a is None:
            raise InputError("a bank needs the mask a")
        for name, f in self.filters.items():
            _check_filter(name, f, self.a)
        if self.orthogonal_derivative is not None:
            m = limits.whole(
                self.orthogonal_derivative, "orthogonal_derivative", most=limits.FILTER_LENGTH
            )
            object.__setattr__(self, "orthogonal_derivative", m)

    @property
    def filters(self) -> dict[str, Filter]:
        """The filters that the bank has, by name."""
        return {name: f for name in FILTER_NAMES if (f := getattr(self, name)) is not None}

    def require(self, name: str) -> Filter:
        """The filter of that name, which must be there."""
        if name not in self.filters:
            raise MathError(f"{self.name or 'the bank'} has no filter {name}")
        return self.filters[name]

    @property
    def multiplicity(self) -> int:
        """r, the number of components of phi. It is 1 except for a multiwavelet."""
        return self.a.multiplicity

    @property
    def domain(self) -> Domain:
        """Where the taps lie: in a number field, among balls, or among rational functions."""
        return domain_of(self)

    @property
    def field(self) -> Field:
        """The domain, which must be the rationals or a number field."""
        return self.domain.field

    def reflected(self) -> Bank:
        """The bank of phi(-x) and psi(-x), whose left end is this bank's right end."""
        flipped = [f and f.reflected() for f in (self.b, self.dual_a, self.dual_b)]
        return replace(
            self, a=self.a.reflected(), b=flipped[0], dual_a=flipped[1], dual_b=flipped[2]
        )

    def swapped(self) -> Bank:
        """The bank with primal and dual exchanged."""
        return Bank(self.require("dual_a"), self.dual_b, self.a, self.b)

    def identity_defect(self) -> Defect | None:
        """The first place where the biorthogonal filter identity fails, among the filters here."""
        for dual, primal in (("dual_a", "a"), ("dual_b", "b"), ("dual_a", "b"), ("dual_b", "a")):
            if dual not in self.filters or primal not in self.filters:
                continue
            if not (misses := identity_residuals(self, dual, primal)).is_zero():
                tap = misses[misses.start]
                entry = tap.nonzero()[0]
                place = entry if self.multiplicity > 1 else None
                return Defect(dual, primal, misses.start, place, tap[entry])
        return None

    def __repr__(self) -> str:
        supports = ", ".join(f"{n} on [{f.start}, {f.end}]" for n, f in self.filters.items())
        return f"<bank{f' {self.name!r}' if self.name else ''}: {supports}>"

    def __str__(self) -> str:
        lines = [
            f"{n:>6} = " + str(f).replace("\n", "\n" + " " * 9) for n, f in self.filters.items()
        ]
        return "\n".join(filter(None, [*lines, notation.field_text(self.domain)]))

    def latex_lines(self) -> list[str]:
        """One aligned equation for each filter."""
        return [f"{_LATEX_NAMES[name]} &= {f.latex()}" for name, f in self.filters.items()]

    def _repr_latex_(self) -> str:
        return notation.latex_display(self.latex_lines(), self.domain)


@dataclass(frozen=True)
class Defect:
    """2 sum_k dual(k) primal(k - 2 shift)^T is off by `residual`, at `entry` if r > 1."""

    dual: str
    primal: str
    shift: int
    entry: tuple[int, int] | None
    residual: Scalar

    def __str__(self) -> str:
        target = "delta(n)" if self.dual[-1] == self.primal else "0"
        place = f", entry {self.entry}," if self.entry else ""
        return (
            f"the identity 2 sum_k {self.dual}(k) {self.primal}(k - 2n)^T = {target} fails "
            f"at shift n = {self.shift}{place} by {notation.brief(self.residual)}"
        )


def identity_residuals(bank: Bank, dual: str, primal: str) -> Filter:
    """By shift n, how far 2 sum_k dual(k) primal(k - 2n)^T is from what the identity asks."""
    products = (bank.filters[dual] @ bank.filters[primal].adjoint()).phase(0) * 2
    if dual[-1] == primal:
        products -= Filter([Matrix.identity(bank.multiplicity)])
    return products


def _check_filter(name: str, f: object, a: Filter) -> None:
    if not isinstance(f, Filter):
        raise InputError(f"{name} must be a Filter, such as Filter(['1/2', '1/2'], start=0)")
    r = a.multiplicity
    if f.shape != (r, r) or not r:
        raise InputError(f"{name} has {f.shape[0]} x {f.shape[1]} taps, not {r or 1} x {r or 1}")
    if f.is_zero():
        raise InputError(f"every tap of {name} is zero")
    limits.at_most(r, limits.MULTIPLICITY, "the multiplicity")
    limits.at_most(
        r * len(f.taps), limits.FILTER_LENGTH, f"the length of {name} (taps times components)"
    )
    limits.at_most(abs(f.start), limits.FILTER_START, f"the distance of {name}'s start from 0")
    bound = 10**limits.ENTRY_DIGITS
    for k, tap in () if isinstance(f.domain, Balls) else f.items():
        for x in tap.entries():
            if isinstance(x, RationalFunction):
                what = f"the degree in {x.domain.name} of {name}({k})"
                limits.at_most(x.degree, limits.PARAMETER_DEGREE, what)
                parts = [c for part in x.coefficients for c in part]
            else:
                parts = [x] if isinstance(x, Fraction) else list(x.coordinates)
            if any(max(abs(c.numerator), c.denominator) >= bound for c in parts):
                raise LimitError(
                    f"{name}({k}) has an entry past the size limit of {limits.ENTRY_DIGITS} digits"
                )
