"""The public strategies and properties, on random banks, and on bases broken on purpose."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wavesym import InputError, MathError, Matrix, certify, derive, family, testing, to_sympy

FAMILIES = [("cdf2.2", "dirichlet"), ("cdf3.3", "free"), ("hermite3", "clamped")]


@pytest.mark.sweep
@settings(max_examples=15)
@given(testing.banks())
def test_drawn_banks_are_certified(bank):
    assert certify(bank)


@settings(max_examples=15)
@given(testing.bases(testing.banks(max_steps=1)))
def test_any_bank_under_any_conditions(basis):
    for holds in testing.PROPERTIES:
        holds(basis)


@pytest.mark.sampled
@pytest.mark.parametrize(("name", "bc"), FAMILIES)
@settings(max_examples=4)
@given(data=st.data())
def test_a_familys_symbols_agree_with_its_members(name, bc, data):
    whole = family(name, bc, interior=1)
    basis = data.draw(testing.members(whole))
    at = {t: to_sympy(value) for t, value in whole.parameters_of(basis).items()}
    testing.reconstructs(basis)
    assert whole.right.B_L.xreplace(at) == to_sympy(basis.right.primal.B_L)
    dual = to_sympy(basis.left.dual.B_L)
    assert whole.left.dual_B_L.xreplace(at)[: dual.rows, :] == dual


def test_a_member_must_meet_the_conditions():
    hats = family("cdf2.2", "dirichlet", n_phi=3)
    with pytest.raises(MathError, match="dependent"):
        hats.member([1] * 8)
    with pytest.raises(InputError, match="8 parameters"):
        hats.member([1])
    assert hats.parameters_of(derive("cdf2.2")) is None


def with_left(basis, **changes):
    return replace(basis, left=replace(basis.left, **changes))


def nudged(basis):
    side = basis.left.primal
    return with_left(
        basis,
        primal=replace(side, B=side.B + Matrix([[1]] * side.B.height).placed(0, side.B.width)),
    )


@pytest.mark.parametrize(
    ("holds", "spoil"),
    [
        (testing.is_certified, nudged),
        (testing.has_vanishing_moments, nudged),
        (testing.meets_boundary_conditions, lambda b: with_left(b, vanishing_derivatives=(1,))),
        (testing.reproduces_polynomials, lambda b: with_left(b, vanishing_derivatives=())),
        (
            testing.reconstructs,
            lambda b: with_left(b, dual=replace(b.left.dual, B=b.left.dual.B * 2)),
        ),
    ],
)
def test_each_property_can_fail(holds, spoil):
    basis = derive("cdf3.3", "dirichlet")
    holds(basis)
    with pytest.raises(AssertionError):
        holds(spoil(basis))
