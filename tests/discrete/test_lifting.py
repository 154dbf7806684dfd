"""Lifting steps: published constants, and products that are worked out apart from `Lifting`."""

import json
from fractions import Fraction

import numpy as np
import pytest
import pywt

from wavesym import Bank, Filter, InputError, MathError, bank, lift


def constants(lifting):
    return [step.weights[0] for step in lifting.steps]


@pytest.mark.parametrize("digits", [None, 20])
def test_the_nine_seven_pair_has_the_constants_of_jpeg_2000(digits):
    """Alpha, beta, gamma, delta and K of the standard's irreversible transform."""
    published = [-1.586134342059924, -0.052980118572961, 0.882911075530934, 0.443506852043971]
    lifting = lift("cdf9/7", digits)
    assert [float(x) for x in constants(lifting)] == pytest.approx(published, rel=0, abs=1e-15)
    assert float(lifting.scale) == pytest.approx(1.230174104914001, rel=0, abs=1e-15)
    assert [step.kind for step in lifting.steps] == ["predict", "update"] * 2


def test_small_banks_have_their_textbook_steps():
    assert constants(lift("legall")) == [Fraction(-1, 2), Fraction(1, 4)]
    assert constants(lift("haar")) == [-1, Fraction(1, 2)]
    assert lift("dd4.2").steps[0].weights == [Fraction(n, 16) for n in (1, -9, -9, 1)]


@pytest.mark.parametrize("name", ["cdf2.6", "rbio2.4", "cdf4.8", "dd6.4", "bior5.5", "bior6.8"])
def test_a_symmetric_bank_of_odd_lengths_has_symmetric_steps(name):
    assert all(step.is_symmetric for step in lift(name).steps)


def check_steps(name):
    """The steps on a periodic signal in floats give PyWavelets' numbers, but for scale and sign."""
    lifting, x = lift(name), np.random.default_rng(0).random(256)
    halves = {"update": x[::2].copy(), "predict": x[1::2].copy()}
    for step in lifting.steps:
        source = halves["update" if step.kind == "predict" else "predict"]
        for j, weight in enumerate(step.weights, step.taps.start):
            halves[step.kind] += float(weight) * np.roll(source, -j)
    coarse, details = pywt.dwt(x, name, "periodization")
    K = float(lifting.scale)
    assert np.allclose(halves["update"] / K * 2**0.5, coarse, rtol=0, atol=1e-9)
    ours = halves["predict"] * K / 2**0.5
    assert min(abs(ours - details).max(), abs(ours + details).max()) < 1e-9


@pytest.mark.parametrize("name", ["db2", "db3", "coif1", "sym6", "bior1.5", "bior3.1", "rbio3.5"])
def test_the_steps_do_what_the_filters_do(name):
    check_steps(name)


@pytest.mark.sweep
@pytest.mark.parametrize("name", ["db12", "db20", "sym20", "coif6", "bior3.9", "rbio5.5"])
def test_long_filters_have_steps_that_floats_can_apply(name):
    check_steps(name)


def test_a_bank_whose_division_ends_in_the_wrong_place():
    """The even taps of dual_a have no term at 0, and its odd taps are a single one."""
    dual_a = Filter(["1/4", "1/2", 0, 0, "1/4"], -2)
    lifting = lift(Bank(Filter([1], -1), dual_a=dual_a))
    assert lifting.filters()[0] == dual_a


def test_what_has_no_steps_is_refused():
    with pytest.raises(InputError, match="multiwavelet"):
        lift("hermite3")
    with pytest.raises(InputError, match="digits"):
        lift("haar", 0)
    with pytest.raises(MathError, match="identity"):
        lift(Bank(bank("legall").a, dual_a=bank("cdf4.6").dual_a))


def test_the_command(run):
    assert "s[k] += 0.443507 (d[k-1] + d[k])" in run("lift", "bior4.4", "--digits", 6).stdout
    assert json.loads(run("lift", "legall", "--json").stdout) == {
        "steps": [
            {"kind": "predict", "start": 0, "taps": ["-1/2", "-1/2"]},
            {"kind": "update", "start": -1, "taps": ["1/4", "1/4"]},
        ],
        "scale": "1",
    }
    assert "theta" in json.loads(run("lift", "bior4.4", "--json").stdout)["field"]
    assert "mask alone" in run("lift", "hat", status=1).stderr
