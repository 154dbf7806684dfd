"""Deriving in balls, by the route that guesses zeros."""

import json
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from wavesym import (
    Bank,
    Choices,
    Filter,
    InputError,
    Matrix,
    Transform,
    analyze,
    bank,
    certify,
    derive,
    export,
    save,
)
from wavesym.design.catalogue import PYWAVELETS
from wavesym.exact import Balls, enclose, midpoint, over, radius, widest
from wavesym.exact.domains.values import leaves
from wavesym.galerkin import condition_numbers, multilevel_operator, single_scale_matrix


def entries(basis):
    return [x for M in leaves(basis) if isinstance(M, Matrix) for x in M.entries()]


def decimals(node):
    if isinstance(node, dict):
        node = [x for key, x in node.items() if key != "enclosure"]
    if isinstance(node, list):
        return [x for part in node for x in decimals(part)]
    return [Decimal(node)] if isinstance(node, str) and node.lstrip("-")[0].isdigit() else []


def missing_a_sum_rule():
    """A dual of the hat function that is 1e-90 of the way from cdf2.4's to cdf2.2's."""
    four, two = bank("cdf2.4"), bank("cdf2.2")
    return Bank(four.a, dual_a=four.dual_a + (two.dual_a - four.dual_a) / 10**90)


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("db3", {"bc": "dirichlet"}),
        ("db3", {"left": "clamped", "norm": "H1", "length": 2}),
        ("db3", {"orthogonal": False}),
        ("bior4.4", {}),
        ("dghm", {}),
        *(
            pytest.param(name, {"bc": bc}, marks=pytest.mark.sweep)
            for name in ("db4", "sym4")
            for bc in ("dirichlet", "neumann")
        ),
    ],
)
def test_the_balls_contain_the_exact_entries(name, options):
    exact, balls = derive(name, **options), derive(name, **options, digits=30)
    assert not isinstance(exact.domain, Balls) and 0 < widest(balls) < 1e-37
    for x, ball in zip(entries(exact), entries(balls), strict=True):
        assert all(abs(end - midpoint(ball)) <= radius(ball) for end in enclose(x, 300))


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("name", "bc"), [("db6", "dirichlet"), pytest.param("bior5.5", "free", marks=pytest.mark.sweep)]
)
def test_every_printed_digit_agrees_with_a_run_at_twice_the_digits(name, bc):
    once, twice = (derive(name, bc, digits=n) for n in (30, 60))
    tables = (decimals(json.loads(export(basis, "json"))) for basis in (once, twice))
    for short, long in zip(*tables, strict=True):
        unit = Fraction(10) ** short.as_tuple().exponent
        assert abs(Fraction(short) - Fraction(long)) <= (unit / 2 if unit < 1e-29 else 0)
    for options in ({}, {"digits": 30}, {"digits": 25, "normalisation": "sqrt2"}):
        first, second = (
            export(x, "matlab", **options).partition("struct()")[2] for x in (once, twice)
        )
        assert first == second


def test_a_sum_rule_that_is_missed_by_a_hair_is_not_credited(run):
    near = missing_a_sum_rule()
    assert analyze(near, digits=30).dual.sum_rules == 2
    save(derive(near, "dirichlet", digits=30), "table.json")
    assert "left end: 2 vanishing moments" in run("verify", "table.json").output
    assert json.loads(run("analyze", "table.json", "--json").output)["dual"]["sum_rules"] == 2


def test_an_identity_that_is_missed_by_a_hair_fails_in_balls_too():
    db3 = bank("db3")
    off = Bank(db3.a, db3.b, db3.dual_a, db3.dual_b * (1 + Fraction(1, 10**80)))
    assert certify(over(off, Balls(128))).failures[0].name == "filter identity"


def test_the_transform_in_balls_reconstructs_and_has_vanishing_moments():
    transform = Transform(derive("sym6", digits=20), size=32)
    cubic = [k**3 - 7 * k for k in range(32)]
    coefficients = transform.forward(cubic)
    assert transform.inverse(coefficients) == cubic and widest(coefficients) < 1e-15
    assert not any(coefficients[transform.parts[-1]])


def test_gram_matrices_of_a_basis_in_balls_are_those_of_the_exact_basis():
    exact, balls = (derive("db3", "dirichlet", digits=n) for n in (None, 30))
    for level, derivatives in ((exact.coarsest, (1, 0)), (6, (1, 0)), (6, (1, 1))):
        found, true = (single_scale_matrix(x, level, derivatives).toarray() for x in (balls, exact))
        assert np.allclose(found, true, rtol=0, atol=1e-9)
    x = np.cos(np.arange(exact.size(6)))
    assert np.allclose(multilevel_operator(balls, 6, 1) @ x, multilevel_operator(exact, 6, 1) @ x)


@pytest.mark.sweep
def test_a_long_orthogonal_basis_has_the_condition_number_one():
    """Its boundary functions are combinations of shifts that cancel to more than a double holds."""
    found = condition_numbers(derive("db14"), 7)
    assert found.mass == pytest.approx(1, abs=1e-10) and found.stiffness is None


def test_the_general_route_makes_a_coiflet_orthogonal_too():
    basis = derive("coif2", orthogonal=True, choices=(Choices(), Choices()))
    names = [check.name for check in certify(basis) if check.holds]
    assert "orthogonal functions" in names and certify(basis).distance is None


@pytest.mark.parametrize("digits", [0, 1001, 2.5, "30", True])
def test_digits_must_be_a_whole_number_within_the_limit(digits):
    for function in (derive, analyze):
        with pytest.raises(InputError, match="number of digits"):
            function("db2", digits=digits)


def test_a_mask_that_cannot_be_refined_gives_no_more_digits_than_it_has():
    taps = [tap.over(Balls(100)) for tap in bank("db3").a]
    with pytest.raises(InputError, match="do not give 60 digits"):
        derive(Bank(Filter(taps), dual_a=Filter(taps)), "dirichlet", digits=60)


@pytest.mark.sweep
def test_every_bank_of_pywavelets_is_analysed():
    for name in PYWAVELETS:
        found = analyze(name)
        assert found.biorthogonal and found.primal.vanishing_moments == found.dual.sum_rules
        assert found.riesz_range is not None or name[-3:] == "3.1"
