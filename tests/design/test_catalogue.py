"""The catalogue against PyWavelets' tables, and its masks in balls against their equations."""

import pickle
from fractions import Fraction

import pytest
import pywt

from wavesym import InputError, LimitError, MathError, Matrix, export
from wavesym.design import enclosed, named
from wavesym.design.catalogue import PYWAVELETS
from wavesym.exact import Balls, magnitude, over, widest
from wavesym.exact.domains.newton import isolated_zero

COMMON = ["db6", "db21", "sym5", "sym8", "sym13", "coif2", "coif5", "bior5.5", "rbio5.5", "bior6.8"]


def test_every_discrete_name_of_pywavelets_but_dmey_is_listed():
    assert sorted([*PYWAVELETS, "dmey"]) == sorted(pywt.wavelist(kind="discrete"))


@pytest.mark.sampled
@pytest.mark.parametrize(
    "name", [n if n in COMMON else pytest.param(n, marks=pytest.mark.sweep) for n in PYWAVELETS]
)
@pytest.mark.filterwarnings("ignore:.*is in L2")
def test_the_export_has_the_four_lists_of_pywavelets(name):
    exec(export(name, "pywt"), module := {})
    pairs = zip(module["wavelet"].filter_bank, pywt.Wavelet(name).filter_bank, strict=True)
    for ours, theirs in pairs:
        assert ours == pytest.approx(theirs, abs=2e-11, rel=0)


@pytest.mark.parametrize("name", COMMON)
def test_the_equations_hold_to_the_precision_that_is_asked_for(name):
    """Nothing here is a guess: the balls are strict, and only their sizes are looked at."""
    bank = over(named(name), Balls(2000, strict=True))
    assert widest(bank) < Fraction(1, 2**2000)
    a, dual = bank.a, bank.dual_a
    residuals = [a.moment(0)[0, 0] - 1]
    residuals += [a.alternated().moment(n)[0, 0] for n in range(a.definition.sum_rules)]
    products = (dual @ a.adjoint()).phase(0)
    residuals += [2 * tap[0, 0] - (k == 0) for k, tap in products.items()]
    if name.startswith("coif"):
        residuals += [a.moment(n)[0, 0] for n in range(1, a.definition.sum_rules)]
    assert max(map(magnitude, residuals)) < Fraction(1, 2**1800)
    assert magnitude(a.alternated().moment(a.definition.sum_rules)[0, 0]) > Fraction(1, 100)


@pytest.mark.parametrize(
    ("name", "mask"),
    [
        ("db2", lambda: enclosed.daubechies(2)),
        ("db5", lambda: enclosed.daubechies(5)),
        ("sym4", lambda: enclosed.daubechies(4, enclosed.SYMLET_ROOTS[4])),
        ("coif1", lambda: enclosed.coiflet(1)),
    ],
)
def test_the_balls_contain_the_exact_taps(name, mask):
    assert mask() == named(name).a


def test_the_stated_autocorrelations_are_true():
    for f in named("sym7").filters.values():
        assert f @ f.adjoint() == f.definition.autocorrelation


def test_a_bank_in_balls_can_be_refined_after_pickling():
    bank = pickle.loads(pickle.dumps(named("coif2")))
    assert widest(over(bank, Balls(3000))) < Fraction(1, 2**3000)


def test_krawczyks_test_refuses_a_double_zero():
    with pytest.raises(MathError, match="Krawczyk"):
        isolated_zero(lambda x: (x @ x, x * 2), Matrix([[1]]), 20, 64)


@pytest.mark.parametrize(
    ("name", "error", "reason"),
    [
        ("dmey", MathError, "does not reconstruct exactly"),
        ("sym21", InputError, "orders 2 to 20"),
        ("db0", InputError, "positive"),
        ("bior5.7", InputError, "the spline bank is cdf5.7"),
        ("coif22", LimitError, "132, past the limit of 128"),
        ("db999999999", LimitError, "past the limit of 128"),
    ],
)
def test_refusals(name, error, reason):
    with pytest.raises(error, match=reason):
        named(name)
