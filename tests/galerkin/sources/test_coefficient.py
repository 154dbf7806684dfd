"""The functions of EXPR against numpy's, in one variable and in several."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

from wavesym import InputError
from wavesym.galerkin.sources.coefficient import as_coefficient
from wavesym.galerkin.sources.panels import evaluate
from wavesym.galerkin.sources.source import as_source

X = np.linspace(0.013, 0.987, 40)


@pytest.mark.parametrize(
    ("text", "values", "closed"),
    [
        ("sinh(2*x) + cosh(1 - x) * tanh(2)", np.sinh(2 * X) + np.cosh(1 - X) * np.tanh(2), True),
        ("abs(1 - 3*x)^3 * log(2) + abs(3 + 4*I)", abs(1 - 3 * X) ** 3 * np.log(2) + 5, True),
        ("abs(abs(x - 1/2) - 1/4)", abs(abs(X - 1 / 2) - 1 / 4), True),
        ("log(x) * tanh(50 * (x - 1/2))", np.log(X) * np.tanh(50 * (X - 1 / 2)), False),
        ("abs(sin(7*x)) + log(x - 2)", abs(np.sin(7 * X)) + np.log(X - 2 + 0j), False),
        ("chi(0, 1/9, x^2) + abs(x + I)", (X < 1 / 3) + abs(X + 1j), False),
    ],
)
def test_the_values_and_what_is_integrated(text, values, closed):
    f = as_source(text)
    assert (f.closed_form is not None) == closed
    assert f(X) == pytest.approx(values, abs=1e-13)
    assert evaluate(f.panels, X, 0 * X) == pytest.approx(values, abs=1e-9)


def test_kinks_and_jumps_are_known():
    assert as_source("1 / (1 + abs(3*x - 1))").breaks == (Fraction(1, 3),)
    assert as_source("chi(0, 1/9, x^2)").jumps == (Fraction(1, 3),)


@pytest.mark.parametrize(
    "given",
    [
        "x1 * exp(y) + 2",
        sympy.Symbol("x") * sympy.exp(sympy.Symbol("x2")) + 2,
        lambda x, y: x * np.exp(y) + 2,
        lambda x, y: float(x) * np.e ** float(y) + 2,
    ],
)
def test_two_variables_on_an_open_grid(given):
    found = as_coefficient(given, "the reaction", 2)(X[:, None], X)
    assert found.dtype == float
    assert found == pytest.approx(np.outer(X, np.exp(X)) + 2)


@pytest.mark.parametrize("given", ["log(0)", "z", sympy.Symbol("z")])
def test_a_refusal_names_the_coefficient(given):
    with pytest.raises(InputError, match="the reaction"):
        as_coefficient(given, "the reaction", 2)(X, X)
