"""Banks on the line, against published values and laws over the catalogue."""

from fractions import Fraction

import pytest
from hypothesis import given

from wavesym import Bank, Filter, InputError, LimitError, MathError, analyze, certify, derive, sqrt
from wavesym.design import complete, named
from wavesym.design.catalogue import ENTRIES
from wavesym.testing import banks

HAT = Filter(["1/4", "1/2", "1/4"], -1)


@pytest.mark.parametrize(
    ("name", "side", "exponent", "within"),
    [
        ("cdf2.2", "dual", "0.440765", "1e-6"),  # the paper
        ("hermite3", "primal", "2.5", "0"),  # the paper
        ("hermite3", "dual", "0.824926", "1e-6"),  # the Marburg Software Library
        ("dghm", "primal", "1.5", "0"),  # Strela's MWMP prints 1.4999
        ("bior4.4", "primal", "2.1226", "2e-4"),  # Strela's MWMP
        ("bior4.4", "dual", "1.4101", "2e-4"),
        # The rest were computed independently of wavesym.
        ("db2", "primal", "1", "0"),
        ("db3", "primal", "1.415037", "1e-6"),
        ("db4", "primal", "1.775565", "1e-6"),
        ("cdf2.4", "dual", "1.175132", "1e-6"),
        ("cdf3.3", "dual", "0.175132", "1e-6"),
        ("cdf3.5", "dual", "0.793134", "1e-6"),
        ("cdf4.6", "dual", "0.344084", "1e-6"),
        ("cdf3.1", "dual", "-0.559235", "1e-6"),
        ("cdf4.4", "dual", "-0.206866", "1e-6"),
    ],
)
def test_smoothness_exponents(name, side, exponent, within):
    low, high = getattr(analyze(name), side).smoothness.enclosure
    assert 0 <= high - low < Fraction(1, 10**9)
    assert abs(low - Fraction(exponent)) <= Fraction(within)


@pytest.mark.parametrize(("n", "m"), [(1, 1), (1, 5), (2, 2), (2, 8), (3, 7), (4, 6), (5, 9)])
def test_the_orders_of_a_cdf_bank_are_those_of_its_name(n, m):
    found = analyze(f"cdf{n}.{m}")
    assert (found.primal.sum_rules, found.primal.vanishing_moments) == (n, m)
    assert (found.dual.sum_rules, found.dual.vanishing_moments) == (m, n)
    assert found.primal.smoothness.exact == n - Fraction(1, 2)
    assert found.primal.psi_symmetry.signs == ((-1) ** n,)
    assert found.biorthogonal


@pytest.mark.parametrize("name", [name for entry in ENTRIES for name in entry.examples])
def test_every_bank_of_the_catalogue_has_the_filter_identity(name):
    bank = named(name)
    assert bank.identity_defect() is None
    assert len(bank.filters) == (1 if name.startswith("bspline") else 4)


def test_db2_is_daubechies_closed_form():
    root = sqrt(3)
    taps = [tap[0, 0] * 8 for tap in named("db2").a]
    assert taps == [1 + root, 3 + root, 3 - root, 1 - root]


def test_aliases():
    assert named("legall") == named("cdf5/3") == named("bior2.2") == named("CDF2.2")
    assert named("rbio2.4") == named("cdf2.4").swapped()
    assert named("bior4.4") == named("cdf9/7") != named("cdf4.4")


@pytest.mark.parametrize(
    ("name", "message"),
    [("hermit3", "nearest names are hermite3"), ("cdf2.3", "both even or both odd")],
)
def test_a_wrong_name_gets_help(name, message):
    with pytest.raises(InputError, match=message):
        named(name)


@pytest.mark.parametrize(("name", "exponent"), [("cdf3.1", "-0.559235"), ("cdf4.4", "-0.206866")])
def test_a_dual_that_is_not_in_l2_is_refused(name, exponent):
    assert analyze(name).biorthogonal
    assert not certify(name)
    with pytest.raises(MathError, match=f"the dual is not in L2.*{exponent}"):
        derive(name)


def test_the_stretched_box_has_the_identity_but_unstable_shifts():
    """The box on [0, 3] is the classical counterexample."""
    box = Filter(["1/2", 0, 0, "1/2"])
    found = analyze(Bank(box, dual_a=box))
    assert found.biorthogonal
    assert found.primal.stable is False
    assert found.riesz_range is None
    with pytest.raises(MathError, match="shifts of phi are not stable"):
        derive(Bank(box, dual_a=box))


def test_completing_the_hermite_masks_gives_the_wavelets_of_dahmen_han_jia_and_kunoth():
    known = named("hermite3")
    ours = complete(Bank(known.a, dual_a=known.dual_a))
    for i, published in enumerate([(35, 3, -128, -396, 186, 0), (-13, -1, 48, 148, 0, 366)]):
        row = ours.b.row().tolist()[i]
        assert [x / row[0] for x in row[:6]] == [Fraction(x, published[0]) for x in published]
    assert analyze(ours).primal.psi_symmetry.signs == (1, -1)


@pytest.mark.sweep
@given(banks(max_steps=1))
def test_completion_restores_a_bank_from_either_half(bank):
    assert complete(Bank(bank.a, bank.b)) == bank
    assert certify(complete(Bank(bank.a, dual_a=bank.dual_a)))


@pytest.mark.sweep
@given(banks(max_steps=1))
def test_vanishing_moments_are_the_other_sides_sum_rules(bank):
    for found in (analyze(bank), analyze(bank.reflected())):
        assert found.primal.vanishing_moments == found.dual.sum_rules
        assert found.dual.vanishing_moments == found.primal.sum_rules


def test_a_wrong_start_is_named():
    with pytest.raises(MathError, match="if dual_a starts at -2, not at 0"):
        derive(Bank(HAT, dual_a=Filter(named("cdf2.2").dual_a.taps)))


@pytest.mark.parametrize(
    "make",
    [
        lambda: named("cdf2.200000"),
        lambda: named("db65"),
        lambda: named("legendre9"),
        lambda: Bank(Filter([1] * 129)),
        lambda: Bank(HAT.shifted(10**6)),
        lambda: Bank(Filter([Fraction(1, 10**100), 1])),
        lambda: derive("haar", length=10**9),
        lambda: derive("haar", coarsest=10**9),
        lambda: derive("haar").gram(30),
    ],
)
def test_past_a_limit(make):
    with pytest.raises(LimitError, match="limit"):
        make()


@pytest.mark.parametrize(
    "names", [("a", "b"), ("a", "b", "dual_a"), ("a", "b", "dual_b"), ("a", "dual_a", "dual_b")]
)
def test_a_part_of_a_bank_is_judged_with_the_filters_that_it_determines(names):
    """1 + z^2 keeps a wavelet filter orthogonal to the other mask, but vanishes on the circle."""
    good = {name: named("cdf2.2").filters[name] for name in names}
    bad = {name: f @ Filter([1, 0, 1]) if name[-1] == "b" else f for name, f in good.items()}
    assert certify(Bank(**good))
    assert not certify(Bank(**bad))
    assert not analyze(Bank(**bad)).biorthogonal


def test_a_derivative_orthogonal_b_without_its_order_gets_a_hint():
    bank = Bank(HAT, Filter([1], 1))
    assert "orthogonal_derivative = 1" in certify(bank).failures[0].detail


def test_other_zeros_on_the_circle_need_not_make_the_shifts_unstable():
    """A zero at exp(2 pi i / 3) is neither paired with its negative nor part of a cycle."""
    assert analyze(HAT @ Filter(["1/3"] * 3)).primal.stable is True
    assert analyze(HAT @ Filter([1, -1, 1])).primal.stable is False
