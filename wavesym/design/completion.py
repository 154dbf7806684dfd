"""Completing a bank: the wavelet filters of a biorthogonal pair of masks, or the duals of a, b."""

from __future__ import annotations

from dataclasses import replace

from wavesym.design.enclosed import wavelet_filter
from wavesym.design.kernels import normalised, shortest_kernel
from wavesym.design.orthogonal_completion import orthogonal_completion, self_dual
from wavesym.errors import InputError, MathError
from wavesym.exact import Matrix, balancing
from wavesym.filters import Bank, Filter, mask_defect
from wavesym.filters.faults import diagnosis
from wavesym.refinable import Refinable, bracket


def complete(bank: Bank) -> Bank:
    """The bank with all four filters, from `a` and `dual_a`, or from `a` and `b`.

    For scalar masks b(k) = (-1)^(1 - k) dual_a(1 - k). For r > 1 the rows of b are as short as
    can be, symmetric where the masks are, and orthogonal to each other as far as that allows.
    An orthogonal mask gets orthogonal wavelets.

    Parameters
    ----------
    bank : Bank
        It has `a`, and `dual_a` or `b`. The filters that it has are kept.

    Returns
    -------
    Bank
        The filters `a`, `b`, `dual_a` and `dual_b`, which satisfy the filter identity.

    Raises
    ------
    MathError
        If the given filters break the identity, are too few, or have no finitely supported dual.

    Examples
    --------
    >>> complete(Bank(Filter(["1/2", "1/2"]), dual_a=Filter(["1/2", "1/2"]))).b
    Filter(['-1/2', '1/2'], start=0)
    """
    if not isinstance(bank, Bank):
        raise InputError(f"a Bank can be completed, not {type(bank).__name__}")
    require_identity(bank)
    if bank.b is None and bank.dual_b is not None and bank.dual_a is not None:
        return replace(complete(bank.swapped()).swapped(), name=bank.name)
    if bank.b is None and bank.dual_a is None:
        if bank.dual_b:
            raise MathError("a and dual_b do not determine a bank: give dual_a or b too")
        raise MathError(
            f"{bank.name or 'this'} is a mask alone: it needs a dual (wavesym design dual) "
            "or a derivative-orthogonal wavelet (wavesym design derivative-orthogonal)"
        )
    if set(bank.filters) == {"a", "dual_a"} and bank.a.definition and bank.multiplicity == 1:
        b, dual_b = wavelet_filter(bank.require("dual_a")), wavelet_filter(bank.a)
        return replace(bank, b=b, dual_b=dual_b)
    if len(bank.filters) < 4:
        b = bank.b or _wavelet_filter(bank.a, bank.require("dual_a"))
        dual_a, dual_b = _duals(bank.a, b)
        bank = replace(bank, b=b, dual_a=bank.dual_a or dual_a, dual_b=bank.dual_b or dual_b)
        require_identity(bank)
    return bank


def completed_if_biorthogonal(bank: Bank) -> Bank:
    """A mask alone and a derivative-orthogonal bank have nothing to complete."""
    return complete(bank) if bank.orthogonal_derivative is None and len(bank.filters) > 1 else bank


def require_identity(bank: Bank) -> None:
    """Refuse a bank whose identity fails, and say what would work."""
    if bank.identity_defect():
        raise MathError(diagnosis(bank))


def _wavelet_filter(a: Filter, dual_a: Filter) -> Filter:
    if a.multiplicity == 1:
        return wavelet_filter(dual_a)
    phi = Refinable(a)
    in_l2 = mask_defect(a) is None and phi.smoothness.exceeds(0)
    gram = bracket(phi) if in_l2 else Filter([Matrix.identity(a.multiplicity)])
    if in_l2 and len(gram.taps) == 1 and dual_a == self_dual(a, gram[0]):
        b = normalised(orthogonal_completion(a, gram[0]))
    else:
        b = shortest_kernel(dual_a.adjoint(), a, gram)
    norms = (b @ gram @ b.adjoint())[0] * 2
    return Filter([balancing(norms, gram[0][0, 0])]) @ b


def _duals(a: Filter, b: Filter) -> tuple[Filter, Filter]:
    """The inverse of the polyphase matrix, which must be a Laurent polynomial."""
    adjugate, determinant = Filter.stacked([a, b]).polyphase().adjugate()
    if determinant.is_zero() or len(determinant.taps) > 1:
        raise MathError(
            "a and b have no finitely supported dual: the determinant of their polyphase matrix "
            "is no monomial (if b is derivative-orthogonal, give orthogonal_derivative)"
        )
    inverse = adjugate.shifted(-determinant.start) / (2 * determinant.taps[0][0, 0])
    r, both = a.multiplicity, inverse.adjoint()
    whole = Filter.from_row(both.row(), r, 2 * both.start)
    return (
        Filter([tap[:r] for tap in whole], whole.start),
        Filter([tap[r:] for tap in whole], whole.start),
    )
