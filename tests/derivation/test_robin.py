"""Robin ends, judged on the functions of each level and not on the identities in s."""

import json
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from wavesym import (
    InputError,
    MathError,
    Matrix,
    Transform,
    WavesymWarning,
    bank,
    certify,
    derive,
    export,
    load,
    save,
)
from wavesym.exact import rank, vstack
from wavesym.floats.arrays import to_array
from wavesym.galerkin import FastTransform, condition_number
from wavesym.galerkin.gram.assembly import squared_norms
from wavesym.interval.robin import S, critical_values, limit, side_at
from wavesym.plot.averages import on_the_interval
from wavesym.testing import properties

MOMENTS = {"cdf2.2": 2, "cdf3.5": 5, "cdf4.6": 6}
ALPHA, BETA = Fraction(7, 2), Fraction(-3)


@cache
def derived(name, length=1):
    return derive(name, left=f"robin:{ALPHA}", right=f"robin:{BETA}", length=length)


@pytest.mark.sampled
@pytest.mark.parametrize(("name", "length"), [*((name, 1) for name in MOMENTS), ("cdf2.2", 3)])
def test_every_function_meets_its_conditions_and_every_wavelet_has_its_moments(name, length):
    basis = derived(name, length)
    functions = basis.functions(basis.coarsest + 2)
    assert any(functions(0))
    assert functions(0, 1) == tuple(ALPHA * u for u in functions(0))
    assert functions(length, 1) == tuple(-BETA * u for u in functions(length))
    wavelets = basis.wavelets(basis.coarsest)
    assert not any(x for n in range(MOMENTS[name]) for x in wavelets.moment(n))


def test_sympy_differentiates_the_closed_forms_to_the_condition():
    x = sympy.Symbol("x")
    for form in derived("cdf3.5").wavelets(4)[:3].closed_form(x):
        piece = next(value for value, where in form.args if where.subs(x, sympy.Rational(1, 999)))
        assert (piece.diff(x) - sympy.Rational(7, 2) * piece).subs(x, 0) == 0


@pytest.mark.sampled
@pytest.mark.parametrize("name", MOMENTS)
def test_the_conditioning_is_neumanns(name):
    neumann = derive(name, "neumann", coarsest=derived(name).coarsest)
    assert condition_number(derived(name), 9) <= 1.5 * condition_number(neumann, 9)


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("name", "alpha"),
    [
        *product([*MOMENTS, "cdf3.3", "hermite3"], ["1/1000", "-1/2", "-20", "20", "100", "1000"]),
        *product(MOMENTS, ["1000000"]),
    ],
)
def test_the_conditioning_is_neumanns_for_many_alpha(name, alpha):
    basis = derive(name, f"robin:{alpha}")
    properties.meets_boundary_conditions(basis)
    neumann = derive(name, "neumann", coarsest=basis.coarsest)
    assert condition_number(basis, 9) <= 1.5 * condition_number(neumann, 9)


@pytest.mark.parametrize("name", MOMENTS)
def test_alpha_zero_gives_neumanns_spaces(name):
    neumann, robin = derive(name, "neumann"), derived(name)
    assert derive(name, "robin:0") == neumann
    at_zero = replace(robin, left=limit(robin.left), right=limit(robin.right))
    for kind in ("scaling_functions", "wavelets"):
        rows = [getattr(x, kind)(robin.coarsest + 1).coefficients for x in (neumann, at_zero)]
        assert rank(vstack(rows)) == rank(rows[0]) == rank(rows[1])


@cache
def multiwavelet():
    return derive("hermite3", left="dirichlet", right="robin:2")


@pytest.mark.parametrize("check", properties.PROPERTIES)
def test_the_general_properties_hold_for_a_multiwavelet_with_one_robin_end(check):
    check(multiwavelet())


def test_transforms_and_norms_follow_the_levels():
    basis = derived("cdf2.2", 3)
    level = basis.coarsest + 2
    values = [Fraction(n * n % 7) for n in range(basis.size(level))]
    coefficients = Transform(basis, level).forward(values)
    fine = Matrix([values]) @ basis.scaling_functions(level).coefficients
    assert Matrix([coefficients]) @ basis.functions(level).coefficients == fine
    fast = FastTransform(basis, level).forward(np.array(values, float))
    assert fast == pytest.approx(np.array(coefficients, float), abs=1e-10)
    last = basis.wavelets(level + 2)[-1:]
    assert squared_norms(basis, level + 3)[-1] == pytest.approx(last.inner_products(last)[0, 0])
    with pytest.raises(InputError, match="coefficients and not samples"):
        Transform(basis, level, samples=True)


def test_the_drawn_functions_are_the_exact_ones_and_their_duals():
    basis = derive("cdf3.5", "robin:40")
    primal, dual = (on_the_interval(basis, 4, 11, dual=x) for x in (False, True))
    exact = np.array(basis.functions(4).cut(0, Fraction(1, 2048)).moment(0), float) * 2048
    assert primal.values[:, 0] == pytest.approx(exact, abs=1e-6)
    products = primal.values @ dual.values.T
    assert products / products.diagonal() == pytest.approx(np.eye(len(products)), abs=2e-3)


def test_a_singular_level_is_refused_and_the_default_keeps_clear_of_it():
    (critical,) = critical_values(derived("cdf2.2").left)
    bc = f"robin:{critical * 8}"
    assert derive("cdf2.2", bc).coarsest == 5
    with pytest.raises(MathError, match="level 3 is singular"):
        derive("cdf2.2", bc, coarsest=3)
    with pytest.warns(WavesymWarning, match="close to a singular one"):
        basis = derive("cdf2.2", bc, coarsest=4)
    early = replace(basis, coarsest=3, recombination=None)
    assert certify(early).failures[0].name == "no level is singular"
    square = early._at(3).square()
    assert rank(square) < square.height


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("name", "bc", "error", "words"),
    [
        ("haar", "robin:1", MathError, "not smooth enough"),
        ("db2", "robin:1", MathError, "not smooth enough"),
        (bank("cdf2.4").swapped(), "robin:1", MathError, "not smooth enough"),
        ("db3", "robin:1", InputError, "taps are rational"),
        ("cdf2.2", "robin:-1e15", InputError, "coarsest level that this ALPHA needs"),
        ("cdf2.2", "robin:", InputError, "is a rational"),
        ("cdf2.2", "robin:1/0", InputError, "is a rational"),
        ("cdf2.2", "robin:pi", InputError, "is a rational"),
        ("cdf2.2", "robin:1e999", InputError, "past the limit"),
    ],
)
def test_refusals_give_the_reason(name, bc, error, words):
    with pytest.raises(error, match=words):
        derive(name, bc)


@pytest.mark.parametrize("name", ["robin.json", "robin.csv"])
def test_a_table_reads_back_whole(name, tmp_path):
    save(derived("cdf3.5"), tmp_path / name)
    assert load(tmp_path / name) == derived("cdf3.5")


@given(st.data())
def test_a_changed_coefficient_of_any_power_of_s_fails(data):
    basis = derived("cdf2.2")
    name = data.draw(st.sampled_from(["primal", "dual"]))
    side = basis.right.sides[name]
    key = data.draw(st.sampled_from(["A_L", "A", "B_L", "B", *["A_c"] * (name == "primal")]))
    M = getattr(side, key)
    i, j, power = (data.draw(st.integers(0, n - 1)) for n in (*M.shape, 3))
    change = Matrix([[S**power / 1000]]).placed(j, M.width).lowered(i, M.height)
    right = replace(basis.right, **{name: replace(side, **{key: M + change})})
    assert not certify(replace(basis, right=right))


def test_a_false_claim_about_the_condition_fails():
    basis = derived("cdf2.2")
    doubled = {name: side_at(side, 2 * S) for name, side in basis.left.sides.items()}
    failures = certify(replace(basis, left=replace(basis.left, **doubled))).failures
    assert [check.name for check in failures] == ["u'(0) = s u(0) for every function"]


def test_exports_for_programs_hold_the_coefficients_of_s():
    basis, names = derived("cdf2.2"), {}
    exec(export(basis, "python"), names)
    end = names["left"]
    s, dual = end["robin"][0][0] / 2**5, end["dual"]
    top = sum(np.array(dual[key]) * s**n for n, key in enumerate(["A_L", "A_L_s1", "A_L_s2"]))
    found = top / sum(q * s**n for n, q in enumerate(dual["denominator"][0]))
    assert found.tolist() == basis.dual_level_matrices(5)[0].top[:, : len(found)].tolist()
    listed = json.loads(export(basis, "json", digits=17))["left"]["primal"]["A_s1"]
    assert np.array(listed, float) == pytest.approx(to_array(Matrix(end["primal"]["A_s1"])))
    for kind in ("c", "matlab"):
        assert "B_s1" in export(basis, kind)
    assert r"\frac{s + 1}{2}" in export(basis, "latex")
    assert "(s + 1)/2" in export(basis, "markdown")
