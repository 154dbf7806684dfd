"""Families as people write them. Each must give the table that Burt and Adelson's formulas do."""

import warnings
from pathlib import Path

import pytest
import sympy

from wavesym import (
    InputError,
    LimitError,
    WavesymWarning,
    bank,
    certify,
    derive,
    load,
    parameter,
    to_sympy,
)
from wavesym.design import complete
from wavesym.filters.parameter import substituted

pytestmark = pytest.mark.filterwarnings("ignore::wavesym.WavesymWarning")

FAMILY = load(Path(__file__).parent.parent / "store" / "samples" / "v2-family-bank.json")
A, DUAL = ([str(tap[0, 0]) for tap in f] for f in (FAMILY.a, FAMILY.dual_a))
PYTHON = f"a = [{', '.join(A)}]\ndual_a = [{', '.join(DUAL)}]".replace("^", "**")
PRINTED = """a = [0.25 - 0.5t, 0.25, t, 0.25, 0.25 - 0.5t]
p = (2t - 1)(4t - 3); q = 4t - 3; r = -(8t² - 18t + 5)
dual_a = [p, q, r, 8t + 2, r, q, p] / (8(4t - 1))"""
TEXTS = {
    "python": PYTHON,
    "sympy": "import sympy as sp\nt = sp.Symbol('t')\n" + PYTHON,
    "matlab": "syms t real\n" + PYTHON.replace("**", "^").replace("]", "];"),
    "printed": PRINTED,
    "scaled": f"a = [1 - 2*t, 1, 4*t, 1, 1 - 2*t]\ndual_a = 2 * [{', '.join(DUAL)}]",
    "latex": f"a = {FAMILY.a.latex()}\n\\tilde a = {FAMILY.dual_a.latex()}",
    "json": '{"a": '
    + str(A).replace("'", '"')
    + ', "dual_a": '
    + str(DUAL).replace("'", '"')
    + "}",
    "sheet": "k,a,dual_a\n"
    + "\n".join(f"{k},{x},{y}" for k, x, y in zip(range(-3, 4), ["", *A, ""], DUAL, strict=True)),
}


@pytest.mark.sampled
@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
def test_pasted_text_gives_the_family(text):
    assert bank(text) == FAMILY
    assert bank(text).domain.near is None


@pytest.mark.parametrize(
    ("written", "name", "heading"),
    [("\u03b1", "alpha", ""), ("\\lambda", "lambda", ""), ("w0", "w0", "parameter = w0\n")],
)
def test_the_parameter_may_have_other_names(written, name, heading):
    text = heading + PRINTED.replace("t", written)
    assert bank(text) == substituted(FAMILY, parameter(name))


def test_python_values_give_the_family():
    whole = complete(FAMILY)
    for convert in (to_sympy, str, lambda x: x):
        for own in (FAMILY, whole):
            taps = {name: [convert(tap[0, 0]) for tap in f] for name, f in own.filters.items()}
            assert bank(**taps) == own
    assert bank(a=FAMILY.a, dual_a=FAMILY.dual_a) == FAMILY


@pytest.mark.sweep
def test_a_multiwavelet_in_sympy_matrices_derives():
    from wavesym.design import dual

    family = dual("hermite3", 2, parameter="t")
    found = bank(**{k: [to_sympy(tap) for tap in family.filters[k]] for k in ("a", "dual_a")})
    assert (found.a, found.dual_a) == (family.a, family.dual_a)
    assert certify(derive(found, "dirichlet", near=family.domain.near))


def test_only_the_reading_that_is_kept_is_told():
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always", WavesymWarning)
        bank(PRINTED)
    assert [str(x.message).partition(",")[0] for x in told] == [
        "no start index was given: took a from -2",
        "t is read as a parameter",
    ]


def test_a_wrong_tap_is_kept_for_the_certificate():
    failure = certify(bank(PRINTED.replace("18t", "17t"))).failures[0]
    assert failure.name in ("filter identity", "dual_a defines one function")


def test_a_letter_with_a_value_is_no_parameter():
    assert bank("t = 1/2\n" + PYTHON).dual_a == bank("cdf2.2").dual_a


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        ("a = [1/4, l/2, 1/4]", InputError, "'l' is not defined"),
        ("a = [t/2, 1/2, u - t/2]", InputError, "'u' is not defined"),
        ("a = [sin(t)/2, 1/2, 1/2 - t/2]", InputError, "nothing is run"),
        ("a = sqrt(2) * [t/2, 1/2, 1/2 - t/2]", InputError, "rational coefficients"),
        ("a = [t^40/2, 1/2, 1/2 - t^40/2]", LimitError, "degree in t"),
        ([sympy.Symbol("x"), sympy.Symbol("y"), 1], InputError, "one parameter, not x and y"),
        ([sympy.Symbol("__import__('os')"), 1], InputError, "cannot name a parameter"),
        ([sympy.exp(sympy.Symbol("x")), 1], InputError, "not 'exp'"),
    ],
)
def test_what_is_no_family_is_refused(given, error, words):
    with pytest.raises(error, match=words):
        bank(given)
