"""The certificate of a bank or of a whole basis."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields, replace
from functools import lru_cache, partial

from wavesym import progress
from wavesym.design.lookup import BankLike, opened
from wavesym.errors import InputError, MathError
from wavesym.exact import RATIONALS, Balls, Matrix, RationalFunctions, is_invertible
from wavesym.filters import Bank, Filter
from wavesym.filters.parameter import Setting, placed_near
from wavesym.interval import Basis, End, SquaredNorms
from wavesym.interval.levels import Level
from wavesym.interval.norms import generator_gram
from wavesym.refinable import Refinable
from wavesym.verify.certificate import Certificate, Check
from wavesym.verify.containment import claims_edge_filters, containment_checks
from wavesym.verify.enclosed import TIGHT, enclosed_bank_checks, enclosed_certificate
from wavesym.verify.end import end_checks
from wavesym.verify.family import family_certificate
from wavesym.verify.line import bank_checks
from wavesym.verify.primal import is_primal_only, judged_bank, primal_checks
from wavesym.verify.robin import level_checks, robin_checks


def certify(subject: BankLike | Basis, *, near: Setting | None = None) -> Certificate:
    """Run every check on a bank or a basis, as it is given.

    Parameters
    ----------
    subject : Bank, Basis, Filter, str, path or pywt.Wavelet
        A string is the name of a catalogue bank or of a preset, or else the path of a file.
    near : str, Fraction or mapping, optional
        For a family in a parameter, the value such as "t=3/5" around which its members are proved
        valid. The default is the value near which it was derived.

    Returns
    -------
    Certificate
        It is true if every check holds. A failed check raises nothing. That of a family has the
        proved `interval` too, and that of a subject in balls its `bound` and `distance`.

    Raises
    ------
    InputError
        If a name, a file or a `pywt.Wavelet` cannot be read: see `bank`.

    Examples
    --------
    >>> certify("cdf4.4").failures[0].name
    'the dual phi is in L2'
    """
    try:
        subject = Bank(subject) if isinstance(subject, Filter) else opened(subject)
    except MathError as error:
        return Certificate((Check("the taps make an exact bank", False, detail=str(error)),))
    if not isinstance(subject, Bank | Basis):
        raise InputError(f"a Bank or a Basis can be certified, not {type(subject).__name__}")
    if isinstance(domain := (subject := placed_near(subject, near)).domain, RationalFunctions):
        return family_certificate(subject, domain, _certificate)
    is_labelled = isinstance(subject, Bank) and subject.labels  # The cache does not tell labels.
    return (_certificate.__wrapped__ if is_labelled else _certificate)(subject)


@lru_cache(maxsize=32)
def _certificate(subject: Bank | Basis) -> Certificate:
    with progress.step("certifying"):
        if isinstance(balls := subject.domain, Balls):
            if isinstance(subject, Basis) and claims_edge_filters(subject):
                checks = partial(containment_checks, subject, balls)
                return enclosed_certificate(checks, balls, contains=True)
            return enclosed_certificate(partial(_checks, subject), balls)
        return Certificate(tuple(_checks(subject)))


def _checks(subject: Bank | Basis) -> list[Check]:
    if isinstance(subject, Bank):
        return (enclosed_bank_checks if isinstance(subject.domain, Balls) else bank_checks)(subject)
    checks = [c for c in _certificate(judged_bank(subject)) if c.name != TIGHT or not c.holds]
    if all(check.holds for check in checks):
        checks.append(_belonging(subject))
    if all(check.holds for check in checks):
        for name, end in subject.ends.items():
            checks += _end_certificate(name, end, subject.bank.orthogonal_derivative)
        checks += level_checks(subject)
    if all(check.holds for check in checks):
        checks += _interval_checks(subject)
    return checks


@lru_cache(maxsize=64)
def _end_certificate(name: str, end: End, m: int | None) -> tuple[Check, ...]:
    """Bases that differ only in their length or their coarsest functions share this."""
    checks = end_checks(end, m) if end.robin is None else robin_checks(end)
    return tuple(replace(check, end=name) for check in checks)


def _belonging(basis: Basis) -> Check:
    """Whether both ends are built on the bank's filters, with a dual wherever one is claimed."""
    problem = ""
    for (name, end), bank in zip(
        basis.ends.items(), (basis.bank, basis.bank.reflected()), strict=True
    ):
        if (end.primal.phi, end.primal.b) != (Refinable(bank.a), bank.b):
            problem = f"the {name} end has other filters"
        elif end.robin is not None and (end.vanishing_derivatives or basis.domain != RATIONALS):
            problem = (
                f"beside a Robin {name} end all else must be rational, with no other condition"
            )
        elif end.dual is None:
            if basis.left.dual or basis.right.dual:
                problem = f"the {name} end has no dual"
        elif not bank.dual_a or (end.dual.phi, end.dual.b) != (
            Refinable.dual_of(bank),
            bank.dual_b,
        ):
            problem = f"the {name} end has other dual filters"
    return Check("the ends belong to the bank", not problem, detail=problem)


def _first_roomy(basis: Basis) -> Level:
    level = Level(basis.left, basis.right, 1)
    while not level.is_roomy():
        level = level.finer
    return level


def _interval_checks(basis: Basis) -> Iterator[Check]:
    left, right = basis.left.primal, basis.right.primal
    have, need = left.wavelet_count + right.wavelet_count, left.r * (left.n_psi + right.n_psi - 1)
    detail = f"the ends have {have} boundary wavelets, not {need}" * (have != need)
    yield Check("as many wavelets as each level adds", have == need, detail=detail)
    if have != need:
        return
    if is_primal_only(basis):
        yield from primal_checks(basis, _first_roomy(basis))
    elif not basis.has_dual:
        level = _first_roomy(basis)
        is_prime = (left.b.exact or left.b).is_left_prime()
        yield Check("the rows of b have no common factor", is_prime, matrix="b")
        yield Check("fine levels are invertible", level.is_basis(), matrix="[A_j; B_j]")
    fits = basis.coarsest >= basis.J_0
    detail = f"the coarsest level, {basis.coarsest}, is below J_0 = {basis.J_0}" * (not fits)
    yield Check("coarse levels are invertible", fits, matrix="[A_j; B_j]", detail=detail)
    if fits and (R := basis.recombination) is not None:
        size = basis.size(basis.coarsest)
        detail = f"it is {R.height} x {R.width}, but level {basis.coarsest} has {size} functions"
        detail *= R.shape != (size, size)
        fits = not detail and is_invertible(R)
        yield Check("the recombination is invertible", fits, matrix="recombination", detail=detail)
    if fits and basis.squared_norms is not None:
        yield from _orthogonality(basis, basis.squared_norms)


def _orthogonality(basis: Basis, stored: SquaredNorms) -> Iterator[Check]:
    for name, end in basis.ends.items():
        gram = generator_gram(end.primal)[0]
        residual = {"the Gram matrix less its diagonal": gram - Matrix.diagonal_of(gram.diagonal())}
        yield replace(Check.of_zero("orthogonal functions", residual), end=name)
    found, residuals = SquaredNorms.of(basis.left.primal, basis.right.primal), {}
    for key in (field.name for field in fields(stored)):
        claimed, true = (Matrix([getattr(norms, key)]) for norms in (stored, found))
        width = max(claimed.width, true.width)
        residuals[f"the error of {key}"] = claimed.placed(0, width) - true.placed(0, width)
    yield Check.of_zero("squared norms", residuals)
    if basis.recombination is None:  # Once the ends are apart, more cells add nothing new.
        cells = min(basis.length << basis.coarsest, _first_roomy(basis).cells)
        basis = replace(basis, length=cells, coarsest=0)
    gram = basis.gram(basis.coarsest)
    residual = {"their Gram matrix less its diagonal": gram - Matrix.diagonal_of(gram.diagonal())}
    yield Check.of_zero("orthogonal coarsest functions", residual)
