"""What can be said of a bank on the line: its orders, symmetry, smoothness and Riesz range."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction

from wavesym.design.catalogue import as_bank
from wavesym.design.completion import completed_if_biorthogonal
from wavesym.errors import MathError
from wavesym.exact import Balls, RationalFunctions, over
from wavesym.filters import (
    Bank,
    Filter,
    Symmetry,
    mask_symmetry,
    vanishing_moments,
    wavelet_symmetry,
)
from wavesym.filters.enclosed import digits_for, exact_bank, working_balls
from wavesym.filters.moments import moment
from wavesym.refinable import Functions, Refinable, Smoothness
from wavesym.verify.certificate import Certificate, Check
from wavesym.verify.enclosed import true_taps
from wavesym.verify.line import (
    completion_failure,
    derivative_orthogonal_checks,
    identity_check,
    mask_check,
)


@dataclass(frozen=True)
class Generators:
    """What `analyze` finds of the primal or of the dual functions of a bank.

    Attributes
    ----------
    sum_rules : int
        The shifts of phi reproduce the polynomials of lower degree.
    vanishing_moments : int or None
        Those of psi. None, like all else about psi, if there is no wavelet filter.
    smoothness : Smoothness
        The mask's exponent. It is phi's own if `stable`, and else a lower bound.
    stable : bool or None
        Whether the shifts of phi are stable; None if that is not decided.
    phi_support, psi_support : tuple
        The ends of an interval outside which the function vanishes.
    phi_symmetry, psi_symmetry : Symmetry or None
        It prints as, say, "even about 1/2".

    Examples
    --------
    >>> from wavesym import analyze
    >>> primal = analyze("cdf3.5").primal
    >>> primal.sum_rules, primal.vanishing_moments, primal.smoothness
    (3, 5, <smoothness 5/2>)
    """

    sum_rules: int
    vanishing_moments: int | None
    smoothness: Smoothness
    stable: bool | None
    phi_support: tuple[int, int]
    psi_support: tuple[Fraction, Fraction] | None
    phi_symmetry: Symmetry | None
    psi_symmetry: Symmetry | None

    @classmethod
    def of(cls, a: Filter, b: Filter | None) -> Generators:
        """The properties of a mask `a` and its wavelet filter `b`."""
        phi = Refinable(a)
        return cls(
            phi.sum_rules,
            None if b is None else vanishing_moments(a, b),
            phi.smoothness,
            phi.has_stable_shifts(),
            phi.support,
            None if b is None else Functions.of(Bank(a, b), "psi").support,
            mask_symmetry(a),
            None if b is None else wavelet_symmetry(a, b),
        )

    def described(self) -> dict[str, str]:
        """Each property in words."""
        psi = self.psi_support
        return {
            "sum rules": str(self.sum_rules),
            "vanishing moments": "-" if psi is None else str(self.vanishing_moments),
            "smoothness": ("" if self.stable else "at least ") + str(self.smoothness),
            "stable shifts": {True: "yes", False: "no", None: "not decided"}[self.stable],
            "support of phi": f"[{self.phi_support[0]}, {self.phi_support[1]}]",
            "support of psi": "-" if psi is None else f"[{psi[0]}, {psi[1]}]",
            "symmetry of phi": str(self.phi_symmetry or "none"),
            "symmetry of psi": "-" if psi is None else str(self.psi_symmetry or "none"),
        }


@dataclass(frozen=True)
class RieszRange:
    """The open interval (`twice_order` - `lower`, `upper`) of Sobolev exponents."""

    twice_order: int
    lower: Smoothness
    upper: Smoothness

    @property
    def inside(self) -> tuple[Fraction, Fraction]:
        """The end points, or rationals just inside them where they are irrational."""
        return self.twice_order - self.lower.enclosure[0], self.upper.enclosure[0]

    def __str__(self) -> str:
        return f"({self.lower.text(taken_from=self.twice_order)}, {self.upper})"


@dataclass(frozen=True, repr=False)
class Analysis:
    """What `analyze` finds of a bank on the line. Printing it gives the command's report.

    Attributes
    ----------
    bank : Bank
        The bank that was analysed.
    biorthogonal : bool
        Whether the filter identity holds.
    primal, dual : Generators or None
        None if that mask is absent, or defines no function.
    conditions : Certificate
        Those of Theorem 2.1, or of Theorem 2.2 for a derivative-orthogonal bank.
    riesz_range : RieszRange or None
        The open interval of the tau for which the wavelets are a Riesz basis of H^tau. Its `inside`
        gives the ends as fractions.

    Examples
    --------
    >>> print(analyze("cdf2.2").riesz_range)
    (-0.440765, 3/2)
    """

    bank: Bank
    biorthogonal: bool
    primal: Generators | None
    dual: Generators | None
    conditions: Certificate
    riesz_range: RieszRange | None

    def __str__(self) -> str:
        sides = {"primal": self.primal, "dual": self.dual}
        columns = [{"": name} | side.described() for name, side in sides.items() if side]
        widths = [max(map(len, column.values())) + 3 for column in columns]
        table = [
            f"{key:<20}" + "".join(c[key].ljust(w) for c, w in zip(columns, widths, strict=True))
            for key in (columns[0] if columns else ())
        ]
        checks = str(self.conditions).splitlines()[:-1]
        if self.riesz_range:
            low, high = self.riesz_range.inside
            in_l2 = "" if low < 0 < high else "; L2 is not among them"
            checks.append(f"A Riesz basis of H^tau for tau in {self.riesz_range}{in_l2}")
        parts = [str(self.bank), "\n".join(line.rstrip() for line in table), "\n".join(checks)]
        return "\n\n".join(filter(None, parts))

    def __repr__(self) -> str:
        return f"<analysis of {self.bank.name or 'a bank'}: Riesz range {self.riesz_range}>"

    def _repr_html_(self) -> str:
        from html import escape

        return f"<pre>{escape(str(self))}</pre>"


class _BallConditions(Certificate):
    @property
    def verdict(self) -> str:
        return f"In balls, {len(self.checks) - len(self.failures)} of {len(self.checks)} hold"


def analyze(bank: Bank | Filter | str, *, digits: int | None = None) -> Analysis:
    """The orders, symmetry, smoothness and Riesz range of a bank on the line.

    Parameters
    ----------
    bank : Bank, Filter or str
        The filters, a mask, or a name of the catalogue. A bank is completed first if it can be.
    digits : int, optional
        Give the filters in balls with that many digits. The properties of an exact bank are
        decided exactly all the same.

    Returns
    -------
    Analysis
        The properties of each side, and the conditions of Theorem 2.1 or 2.2 of the paper.

    Raises
    ------
    InputError
        If the bank is unknown or holds a parameter.

    Examples
    --------
    >>> analysis = analyze("cdf2.2")
    >>> analysis.dual.smoothness.decimals(10), str(analysis.riesz_range)
    (('0.4407654450', '0.4407654451'), '(-0.440765, 3/2)')
    >>> analyze("db2", digits=8).bank.a
    Filter(['0.34150635', '0.59150635', '0.15849365', '-0.091506351'], start=0)
    """
    if isinstance(domain := (bank := as_bank(bank)).domain, RationalFunctions):
        raise domain.not_a_field()
    if (digits := digits_for(bank, digits)) is None:
        return _analysis(bank)
    balls = working_balls(bank.filters.values(), digits)
    if isinstance(domain, Balls):
        Certificate(tuple(true_taps(bank))).require()
    found = _analysis((exact := exact_bank(bank)) or over(bank, balls))
    checks = found.conditions.checks
    conditions = found.conditions if exact else _BallConditions(checks)
    return replace(found, bank=over(found.bank, balls), conditions=conditions)


def _analysis(bank: Bank) -> Analysis:
    m = bank.orthogonal_derivative
    incomplete = []
    try:
        bank = completed_if_biorthogonal(bank)
    except MathError as error:
        incomplete = [] if bank.identity_defect() else [completion_failure(error)]
    checks = [_labelled("(i)", mask_check("a", bank.a))]
    primal = Generators.of(bank.a, bank.b) if checks[0].holds else None
    dual = riesz = None
    if bank.dual_a:
        checks += [_labelled("(ii)", mask_check("dual_a", bank.dual_a))]
        dual = Generators.of(bank.dual_a, bank.dual_b) if checks[1].holds else None
        checks += [_labelled("(1)", identity_check(bank))]
    checks += incomplete
    if primal and m is not None:
        checks += derivative_orthogonal_checks(bank, m)
        riesz = RieszRange(2 * m, primal.smoothness, primal.smoothness)
    elif primal and dual and all(check.holds for check in checks):
        riesz = RieszRange(0, dual.smoothness, primal.smoothness)
        checks += _function_conditions(bank, riesz, primal, dual)
    conditions = Certificate(tuple(checks))
    if conditions and primal and dual and m is None:  # Biorthogonal shifts are stable.
        primal, dual = replace(primal, stable=True), replace(dual, stable=True)
    biorthogonal = bank.dual_a is not None and bank.identity_defect() is None and not incomplete
    return Analysis(bank, biorthogonal, primal, dual, conditions, riesz if conditions else None)


def _labelled(label: str, check: Check) -> Check:
    return replace(check, name=f"{label} {check.name}")


def _function_conditions(
    bank: Bank, riesz: RieszRange, primal: Generators, dual: Generators
) -> list[Check]:
    """Conditions (2) to (4) of Theorem 2.1, for every tau between -sm(dual_a) and sm(a)."""
    low, high = riesz.inside
    paired = not (moment(bank.a, 0).T @ moment(bank.require("dual_a"), 0)).is_zero()
    orders = primal.vanishing_moments or 0, dual.vanishing_moments or 0
    return [
        Check("(2) the integrals of phi and its dual can have the product 1", paired),
        Check("(2) phi is in H^tau and its dual in H^-tau", low < high, detail=f"tau in {riesz}"),
        Check("(3) biorthogonal shifts, as sm(a) + sm(dual_a) > 0", paired and low < high),
        Check(
            "(4) the vanishing moments of psi exceed -tau, and the dual's exceed tau",
            -orders[0] <= min(low, -Fraction(1, 2)) and max(high, Fraction(1, 2)) <= orders[1],
            detail=f"they are {orders[0]} and {orders[1]}",
        ),
    ]
