"""The routes for scalar masks in balls, against Algorithm 2 in a field and published values."""

from fractions import Fraction

import pytest

from wavesym import Filter, Refinable, bank
from wavesym.exact import Balls, over, widest
from wavesym.refinable import bracket, cell_gram
from wavesym.refinable.values import values_at

BALLS = Balls(256)


def bare(f):
    """The balls of a filter, without what is known of it exactly."""
    return Filter(over(f, BALLS).taps, f.start)


@pytest.mark.parametrize(
    ("name", "derivatives"),
    [("db3", (0, 0)), ("db3", (1, 1)), ("cdf2.4", (1, 0)), ("bior4.4", (2, 1)), ("cdf3.5", (2, 0))],
)
def test_cell_integrals_in_balls_hold_those_of_algorithm_2(name, derivatives):
    masks = bank(name).a, bank(name).dual_a
    found = cell_gram(*(Refinable(bare(f)) for f in masks), derivatives)
    assert found == cell_gram(*map(Refinable, masks), derivatives) and widest(found) < 1e-60


@pytest.mark.parametrize("name", ["db2", "db4", "bior4.4", "cdf2.2"])
def test_bare_balls_give_the_exact_masks_smoothness_and_values(name):
    exact, found = Refinable(bank(name).a), Refinable(bare(bank(name).a))
    assert found.smoothness.text(12) == exact.smoothness.text(12)
    assert found.sum_rules == exact.sum_rules and found.has_stable_shifts()
    assert values_at(found, 0) == values_at(exact, 0)


def test_a_daubechies_mask_has_the_rational_facts_of_its_autocorrelation():
    phi = Refinable(bank("db10").a)
    assert all(isinstance(c, Fraction) for c in phi.smoothness.polynomial.coefficients)
    assert phi.smoothness.text(12) == Refinable(bare(phi.mask)).smoothness.text(12)
    assert phi.smoothness.polynomial == Refinable(bank("sym10").a).smoothness.polynomial
    assert bracket(phi) == Filter([1]) and not widest(bracket(phi))
