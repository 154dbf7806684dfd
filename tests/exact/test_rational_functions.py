"""Q(t) against sympy, and against the same computation at a rational point."""

import pickle
import random
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from wavesym import InputError, LimitError, MathError, Matrix, sqrt, to_sympy
from wavesym.exact import (
    Polynomial,
    RationalFunctions,
    characteristic_polynomial,
    circle_count,
    inverse,
    kernel,
)
from wavesym.filters.parameter import substituted
from wavesym.text.expression import formula

DOMAIN = RationalFunctions("t")
t, T = DOMAIN.parameter, sympy.Symbol("t")
coefficients = st.lists(st.integers(-9, 9), min_size=1, max_size=4)


def polynomial(c, x):
    return sum((k * x**n for n, k in enumerate(c)), 0 * x)


def random_matrix(height, width):
    draw = random.Random(height).randint
    return Matrix(
        [
            [(draw(-3, 3) + draw(-3, 3) * t) / (t + 1 + i % 2) for _ in range(width)]
            for i in range(height)
        ]
    )


@given(coefficients, coefficients.filter(any), st.integers(1, 12))
def test_a_formula_is_sympys_and_reads_back(top, bottom, scale):
    f = polynomial(top, t) / polynomial(bottom, t) / scale
    assert sympy.cancel(to_sympy(f) - polynomial(top, T) / polynomial(bottom, T) / scale) == 0
    assert formula(str(f), DOMAIN) == f == pickle.loads(pickle.dumps(f))


def test_constants_are_fractions():
    assert type((t + 1) / (2 * t + 2)) is Fraction
    assert (Matrix([[t, 1]]) - Matrix([[t, 0]])).field.degree == 1


@pytest.mark.parametrize("size", [3, 11])
def test_linear_algebra_commutes_with_substitution(size):
    M, point = random_matrix(size, size), Fraction(2, 7)
    for compute in (inverse, characteristic_polynomial, lambda M: kernel(M[:, 1:])):
        assert substituted(compute(M), point) == compute(substituted(M, point))


def test_factors_are_found_over_the_functions():
    factors = {Polynomial([-t, 0, 1]), Polynomial([1 / (t + 1), 1])}
    first, second = factors
    assert set((first * second * second).factors()) == factors


def test_order_is_decided_at_the_near_value():
    low, high = (RationalFunctions("t", Fraction(n)).parameter for n in (-2, -1))
    assert low < Fraction(-3, 2) < high
    assert hash(low) != hash(high)
    assert [circle_count(Polynomial([x, 1]), Fraction(1)) for x in (low, high)] == [(0, 1), (1, 0)]
    with pytest.raises(InputError, match="--near t=VALUE"):
        abs(t)
    with pytest.raises(MathError, match="t = -2 is a pole"):
        abs(1 / (low + 2))
    with pytest.raises(InputError, match="choose a member"):
        float(low)


@pytest.mark.parametrize(
    ("text", "error", "words"),
    [
        ("(t^1000)^1000", LimitError, "degree"),
        ("(10^900*t + 1)^1000", LimitError, "bits"),
        ("1/(t - t)", InputError, "division by zero"),
        ("t^(1/2)", InputError, "no square root"),
        ("2^t", InputError, "exponent"),
        ("2^(1/2)", InputError, "rational coefficients"),
        ("s + t", InputError, "not 's'"),
        ("__import__('os')", InputError, "expected a number"),
    ],
)
def test_bad_formulas_are_refused(text, error, words):
    with pytest.raises(error, match=words):
        formula(text, DOMAIN)


def test_other_domains_do_not_mix_in():
    for other in (sqrt(2), RationalFunctions("s").parameter):
        with pytest.raises(InputError):
            Matrix([[t, other]])


@pytest.mark.parametrize(
    ("name", "latex"), [("t1", "t_{1}"), ("alpha", r"{\alpha}"), ("a_b", r"\mathrm{a\_b}")]
)
def test_names_are_typeset(name, latex):
    assert RationalFunctions(name).parameter.latex() == latex
