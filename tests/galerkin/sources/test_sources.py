"""Sources of each kind, against numpy's values and solutions in closed form."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, reject
from hypothesis import strategies as st

from wavesym import InputError, WavesymError
from wavesym.galerkin import solve_model
from wavesym.galerkin.sources.panels import evaluate
from wavesym.galerkin.sources.source import as_source

X = (np.arange(40) + 0.37) / 40
t = sympy.Symbol("t")


def integrated(source):
    """What the solvers integrate, at X."""
    return evaluate(source.panels, X, 0 * X)


@pytest.mark.parametrize(
    ("source", "values", "closed"),
    [
        ("-x^2 + 2**3*x", -(X**2) + 8 * X, True),
        ("sin(50*pi*x) * cos(x)^2", np.sin(50 * np.pi * X) * np.cos(X) ** 2, True),
        ("sqrt(2) * exp((1 + I)*x) / 2^x", 2**0.5 * np.exp((1 + 1j) * X) / 2**X, True),
        ("x * chi(1/3, 0.6) - 1", X * (X > 1 / 3) * (X < 0.6) - 1, True),
        ("1 / (1 + x)", 1 / (1 + X), False),
        ("exp(-100*(x - 1/2)^2)", np.exp(-100 * (X - 0.5) ** 2), False),
        ("sqrt(x - 1/2) * chi(1/2, 1)", np.sqrt(np.maximum(X - 0.5, 0)), False),
        ("sin(x)^100", np.sin(X) ** 100, False),
        (Fraction(1, 4), 0 * X + 0.25, True),
        (t * sympy.cosh(t), X * np.cosh(X), True),
        (sympy.Piecewise((t, t < sympy.S.Half), (2, True)), np.where(X < 0.5, X, 2), True),
        (abs(t - sympy.Rational(1, 3)), abs(X - 1 / 3), True),
        (sympy.log(1 + t), np.log1p(X), False),
        (np.tanh, np.tanh(X), False),
        (lambda x: math.cos(x) if x < 0.3 else 0, np.cos(X) * (X < 0.3), False),
    ],
)
def test_a_source_has_its_values(source, values, closed):
    f = as_source(source)
    assert (f.closed_form is not None, f.tolerance) == (closed, 0 if closed else 1e-12)
    assert abs(integrated(f) - values).max() < 1e-11 * abs(values).max()
    assert f(X) == pytest.approx(values)


def test_jumps_are_told_from_kinks():
    f = as_source("(x - 1/4) * chi(1/4, 2/3)")
    assert (f.breaks, f.jumps) == ((Fraction(1, 4), Fraction(2, 3)), (Fraction(2, 3),))
    assert as_source(lambda x: x > 2 / 7).jumps == (Fraction(2, 7),)


@pytest.mark.parametrize(
    ("source", "true"),
    [
        ("1 / (1 + x)", lambda x: (1 + x) * np.log1p(x) - 2 * np.log(2) * x),
        ("1 / sqrt(x)", lambda x: 4 / 3 * (x**1.5 - x)),
    ],
)
def test_quadrature_meets_its_tolerance(source, true):
    """For u'' = f hats are exact at the nodes, so the loads make the whole error there."""
    u, nodes = solve_model(1, 0, source, 4), np.linspace(0, 1, 17)
    assert u(nodes) == pytest.approx(true(nodes), abs=1e-12)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("y + 1", "column 1"),
        ("2x", "column 2"),
        ("x.real", "column 2"),
        ("9^9^9^9", "past the limit"),
        ("(" * 500 + "x" + ")" * 500, "limit"),
        ("x+" * 6000 + "x", "limit"),
        ("1/0", "division by zero"),
        ("chi(1/2, 1/4)", "a <= b"),
        ("chi(x, 1)", "without x"),
        ("exp(1000*x)", "below 1e100"),
        ("1/x", "cannot be integrated near x = 0"),
        (t * sympy.Symbol("s"), "one variable"),
        (lambda x: math.log(x - 0.5), "no number at x"),
        (lambda x: x * np.nan, "not finite"),
        ([1, 2], "a source is"),
    ],
    ids=range(15),
)
def test_refusals(source, message):
    with pytest.raises(InputError, match=message):
        as_source(source)


def test_a_text_is_never_run(tmp_path):
    with pytest.raises(InputError):
        as_source(f"open({str(tmp_path / 'made')!r}, 'w')")
    assert not list(tmp_path.iterdir())


FORMULAS = st.recursive(
    st.sampled_from(["x", "0", "2", "pi", "I", "1/3", "chi(1/4, 2/3)"]),
    lambda inner: (
        st.builds("({}){}({})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, st.sampled_from(["sin", "cos", "exp", "sqrt", "-"]), inner)
    ),
    max_leaves=5,
)


@pytest.mark.filterwarnings("ignore::wavesym.WavesymWarning")
@given(FORMULAS)
def test_what_is_integrated_is_the_formula_evaluated_in_floats(text):
    try:
        f = as_source(text)
    except WavesymError:
        reject()
    assert integrated(f) == pytest.approx(f(X), rel=1e-7, abs=1e-7)
