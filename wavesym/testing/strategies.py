"""Hypothesis strategies that draw valid banks, boundary conditions and bases."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from wavesym.derivation import Family, derive
from wavesym.derivation.derive import usable_bank
from wavesym.design.catalogue import as_bank
from wavesym.errors import InputError
from wavesym.exact import Matrix, inverse
from wavesym.filters import Bank, Filter, sum_rules
from wavesym.interval import Basis
from wavesym.refinable import Refinable

try:
    from hypothesis import strategies as st
except ImportError:
    raise InputError("this needs Hypothesis: pip install 'wavesym[testing]'") from None

SEEDS = ("haar", "cdf2.2", "cdf2.4", "cdf3.5", "rbio2.4", "hermite3", "legendre2")


def rationals(bound: int = 2, denominator: int = 8) -> st.SearchStrategy[Fraction]:
    """Draw small fractions.

    Parameters
    ----------
    bound, denominator : int
        The largest size, and the largest denominator.

    Returns
    -------
    hypothesis.strategies.SearchStrategy of Fraction

    Examples
    --------
    >>> from hypothesis import find
    >>> find(rationals(), lambda x: x > 1)
    Fraction(2, 1)
    """
    return st.fractions(-bound, bound, max_denominator=denominator)


def _matrices(height: int, width: int) -> st.SearchStrategy[Matrix]:
    row = st.lists(rationals(), min_size=width, max_size=width)
    return st.lists(row, min_size=height, max_size=height).map(lambda rows: Matrix(rows, width))


@st.composite
def _invertible(draw: st.DrawFn, size: int) -> Matrix:
    """Any invertible matrix is a permutation times a lower times a unit upper triangular one."""
    rows, order = draw(_matrices(size, size)).tolist(), draw(st.permutations(range(size)))
    span = range(size)
    lower = Matrix(
        [[rows[i][j] if j < i else (i == j) * (rows[i][i] or 1) for j in span] for i in span]
    )
    upper = Matrix([[rows[i][j] if j > i else int(i == j) for j in span] for i in span])
    return (lower @ upper)[list(order)]


def _lifted(bank: Bank, weights: Matrix, order: int, shift: int) -> Bank:
    """b + s(z^2) a and dual_a - s(z^2)^* dual_b, with s(z) = weights z^shift (1 - z)^order.

    That keeps the identity and `order` vanishing moments. s shrinks until the dual is in L2.
    """
    s = Filter([weights], 2 * shift)
    for _ in range(order):
        s @= Filter([1, 0, -1]).times_identity(bank.multiplicity)
    while True:
        s /= 4
        dual_a = bank.require("dual_a") - s.adjoint() @ bank.require("dual_b")
        if Refinable(dual_a).smoothness.exceeds(0):
            return Bank(bank.a, bank.require("b") + s @ bank.a, dual_a, bank.dual_b)


def _moved(bank: Bank, shift: int, wavelet_shift: int, phi: Matrix, psi: Matrix) -> Bank:
    """The bank of `phi` times phi(x - shift), and of `psi` times a shifted psi."""

    def pair(a: Filter, b: Filter, S: Matrix, T: Matrix) -> tuple[Filter, Filter]:
        back = Filter([inverse(S)], shift)
        return Filter([S]) @ a @ back, Filter([T], 2 * wavelet_shift) @ b @ back

    a, b = pair(bank.a, bank.require("b"), phi, psi)
    return Bank(
        a, b, *pair(bank.require("dual_a"), bank.require("dual_b"), inverse(phi).T, inverse(psi).T)
    )


@st.composite
def banks(draw: st.DrawFn, seeds: Sequence[Bank | str] | Bank = SEEDS, max_steps: int = 2) -> Bank:
    """Draw biorthogonal banks with both scaling functions in L2.

    A seed goes through random lifting steps on either side, a shift, and a change of basis among
    the components of phi and of psi. Most results are not symmetric.

    Parameters
    ----------
    seeds : Bank, str, or a list of them
        The banks to start from, by default seven of the catalogue.
    max_steps : int
        The most lifting steps.

    Returns
    -------
    hypothesis.strategies.SearchStrategy of Bank

    Examples
    --------
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3, deadline=None)
    ... @given(banks("cdf2.2"))
    ... def test(bank):
    ...     assert bank.identity_defect() is None
    >>> test()
    """
    seed = seeds if isinstance(seeds, Bank | str) else draw(st.sampled_from(seeds))
    bank = replace(usable_bank(seed), name="")
    r, shifts = bank.multiplicity, st.integers(-2, 2)
    for on_dual in draw(st.lists(st.booleans(), max_size=max_steps)):
        bank = bank.swapped() if on_dual else bank
        order = draw(st.integers(1, sum_rules(bank.require("dual_a"))))
        centre = (bank.require("b").start + bank.require("b").end - bank.a.start - bank.a.end) // 4
        bank = _lifted(
            bank, draw(_matrices(r, r)), order, centre - order // 2 + draw(st.integers(-1, 0))
        )
        bank = bank.swapped() if on_dual else bank
    return _moved(bank, draw(shifts), draw(shifts), draw(_invertible(r)), draw(_invertible(r)))


def boundary_conditions(bank: Bank | str) -> st.SearchStrategy[tuple[int, ...]]:
    """Draw any set of vanishing derivatives that the order of a bank's sum rules allows.

    Parameters
    ----------
    bank : Bank or str
        A bank, or a name of the catalogue.

    Returns
    -------
    hypothesis.strategies.SearchStrategy of tuple of int

    Examples
    --------
    >>> from hypothesis import find
    >>> find(boundary_conditions("cdf2.2"), lambda orders: len(orders) > 1)
    (0, 1)
    """
    orders = st.integers(0, sum_rules(as_bank(bank).a) - 1)
    return st.sets(orders).map(lambda found: tuple(sorted(found)))


@st.composite
def bases(draw: st.DrawFn, source: st.SearchStrategy[Bank] | Bank | str | None = None) -> Basis:
    """Draw the default basis of a bank, with any boundary condition at each end.

    Parameters
    ----------
    source : Bank, str or a strategy of banks, optional
        By default `banks()`.

    Returns
    -------
    hypothesis.strategies.SearchStrategy of Basis

    Examples
    --------
    >>> from hypothesis import given, settings
    >>> from wavesym.testing import reconstructs
    >>> @settings(max_examples=3, deadline=None)
    ... @given(bases("cdf2.2"))
    ... def test(basis):
    ...     reconstructs(basis)
    >>> test()
    """
    source = banks() if source is None else source
    bank = draw(source) if isinstance(source, st.SearchStrategy) else as_bank(source)
    conditions = boundary_conditions(bank)
    return derive(bank, left=draw(conditions), right=draw(conditions))


@st.composite
def members(draw: st.DrawFn, family: Family) -> Basis:
    """Draw valid members of a family, at small rational values of its parameters.

    Parameters
    ----------
    family : Family
        What `wavesym.family` returns.

    Returns
    -------
    hypothesis.strategies.SearchStrategy of Basis

    Examples
    --------
    >>> from hypothesis import given, settings
    >>> from wavesym import family
    >>> @settings(max_examples=3, deadline=None)
    ... @given(members(family("cdf2.2", "dirichlet")))
    ... def test(basis):
    ...     assert not any(basis.wavelets(3).moment(1))
    >>> test()
    """
    values = []
    for end in (family.left, family.right):
        height, width = end.V.shape
        square, rest = draw(_invertible(height)), draw(_matrices(height, width - height))
        values += [
            x for row, more in zip(square.tolist(), rest.tolist(), strict=True) for x in row + more
        ]
    return family.member(values)
