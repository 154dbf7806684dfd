"""Derivative-orthogonal wavelets and duals."""

from dataclasses import replace
from fractions import Fraction

import pytest

from wavesym import Bank, Filter, Functions, MathError, Matrix, Refinable, analyze, certify, derive
from wavesym.design import derivative_orthogonal, dual, dual_family, named


def test_the_hermite_mask_gives_the_papers_example_1():
    bank = derivative_orthogonal(named("hermite3").a, 2)
    assert bank.b == Filter([Matrix.identity(2) / 2], 1)
    assert analyze(bank).riesz_range.inside == (Fraction(3, 2), Fraction(5, 2))


@pytest.mark.parametrize(
    ("order", "m", "taps"),
    [(2, 0, [1, -6, 10, -6, 1]), (2, 1, [1]), (3, 1, [1, -5, 5, -1]), (4, 2, [1, -4, 1])],
)
def test_spline_wavelets_that_were_computed_independently(order, m, taps):
    b = derivative_orthogonal(f"bspline{order}", m).b
    assert [tap[0, 0] / b[b.start][0, 0] for tap in b] == taps


@pytest.mark.parametrize(
    ("name", "m"),
    [("bspline4", 0), ("bspline5", 2), ("hermite3", 0), ("hermite3", 1), ("dghm", 1), ("db3", 1)],
)
def test_derivatives_are_orthogonal_by_direct_integration(name, m):
    bank = derivative_orthogonal(name, m)
    assert Functions.of(bank, "psi").bracket(Functions.of(bank), (m, m)).is_zero()
    assert certify(bank)
    found = analyze(bank).primal
    assert (found.psi_symmetry is None) == (found.phi_symmetry is None)
    assert found.vanishing_moments >= found.sum_rules - 2 * m


@pytest.mark.parametrize(
    ("mask", "m", "part"),
    [
        ("bspline3", 2, "at least 4 sum rules"),
        ("bspline2", 2, "smoothness above 2"),
        (Filter(["1/8", "2/8", "2/8", "2/8", "1/8"]), 0, "stable shifts"),
    ],
)
def test_the_part_of_theorem_2_2_that_fails_is_named(mask, m, part):
    with pytest.raises(MathError, match=part):
        derivative_orthogonal(mask, m)


def test_a_users_own_b_is_judged():
    good = derivative_orthogonal("bspline3", 1)
    (failure,) = certify(replace(good, b=good.b @ Filter([1, 0, 1]))).failures
    assert "unit circle" in failure.name
    assert "orthogonal" in certify(replace(good, b=good.b.shifted(1))).failures[0].name


@pytest.mark.parametrize(
    ("name", "m", "bc"),
    [
        ("hermite3", 1, "dirichlet"),
        ("bspline3", 1, "dirichlet"),
        ("bspline4", 2, "clamped"),
        ("bspline2", 0, "free"),
        ("bspline3", 1, "free"),
    ],
)
def test_levels_are_orthogonal_on_the_interval(name, m, bc):
    basis = derive(derivative_orthogonal(name, m), bc)
    J = basis.coarsest
    sizes = [basis.size(J), basis.size(J + 1)]
    gram = basis.gram(J + 2, (m, m))
    assert all((i < size) == (j < size) for i, j in gram.nonzero() for size in sizes)
    assert not basis.has_dual


def test_clamped_hermite_cubics_have_a_diagonal_gram_matrix():
    basis = derive(derivative_orthogonal("hermite3", 2), "clamped", coarsest=1)
    assert basis.gram(4, (2, 2)).nonzero() == [(i, i) for i in range(30)]


def test_their_second_derivatives_are_the_legendre_multiwavelet():
    """Both pairs are linear on each half of [0, 1], so four values tell them apart."""
    cubics, legendre = derivative_orthogonal("hermite3", 2), named("legendre2")
    ours, theirs = (Functions.of(bank, "psi") for bank in (cubics, legendre))
    points = [Fraction(k, 8) for k in (1, 3, 5, 7)]
    rows = [
        {tuple(x / row[0] for x in row) for row in zip(*(f(p, d) for p in points), strict=True)}
        for f, d in ((ours, 2), (theirs, 0))
    ]
    assert rows[0] == rows[1]


def test_clamped_ends_are_a_wavelet_short_for_first_derivatives():
    with pytest.raises(MathError, match=r"left end \(clamped\) is 1 local wavelet short and the"):
        derive(derivative_orthogonal("hermite3", 1), "clamped")


def test_the_hats_dual_is_cdf():
    assert dual("bspline2", 4) == named("cdf2.4")


@pytest.mark.sweep
def test_the_hermite_dual_is_lengthened_until_it_is_in_l2():
    bank = dual("hermite3", 4)
    found = analyze(bank).dual
    assert (bank.dual_a.support, found.sum_rules) == ((-4, 4), 4)
    assert found.phi_symmetry.signs == (1, -1)
    assert certify(derive(bank, "dirichlet"))


def test_every_member_of_a_family_of_duals_has_the_identity_and_the_sum_rules():
    duals = dual_family("bspline4", 4)
    (t,) = duals.parameters
    for value in (Fraction(0), Fraction(3, 7)):
        mask = duals.mask([value])
        assert Bank(named("bspline4").a, dual_a=mask).identity_defect() is None
        assert Refinable(mask).sum_rules >= 4
        assert all(tap.subs(t, value)[0, 0] == mask[k][0, 0] for k, tap in duals.taps.items())


def test_a_mask_with_dependent_shifts_has_no_dual():
    with pytest.raises(MathError, match="common factor"):
        dual(Filter(["1/8", "2/8", "2/8", "2/8", "1/8"]), 2)
