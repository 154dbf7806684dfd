"""u^(2m) + alpha u = f, against beam tables, manufactured solutions and convergence rates."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy

from wavesym import InputError, LimitError, MathError, WavesymWarning, derive, preset
from wavesym.galerkin import solve_biharmonic, solve_model

X = np.linspace(0, 1, 23)


@pytest.mark.parametrize(
    ("left", "right", "x", "deflection"),
    [
        ("clamped", "clamped", "1/2", 1 / 384),
        ("0,2", "0,2", "1/2", 5 / 384),
        ("dirichlet", "dirichlet", "1/2", 5 / 384),
        ("clamped", "free", 1, 1 / 8),
        ("2,3", "clamped", 0, 1 / 8),
        ("clamped", "dirichlet", "1/2", 1 / 192),
        ("clamped", "neumann", 1, 1 / 24),
    ],
)
def test_a_uniformly_loaded_beam(left, right, x, deflection):
    u = solve_biharmonic(1, 4, left=left, right=right)
    assert u(x) == pytest.approx(deflection, rel=1e-13)
    assert (u.method, u.iterations) == ("orthogonality: the matrix is the identity", 0)


def test_an_equation_of_order_6_needs_no_iteration():
    u = solve_model(3, 0, -720, 4)
    assert (u("1/2"), u.iterations) == (pytest.approx(1 / 64), 0)
    assert "coarsest" in u.method


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("bank", "order", "rate"),
    [
        ("cdf2.2", 1, 2),
        ("hermite3", 1, 4),
        ("cdf3.5", 1, 3),
        ("cdf4.6", 1, 4),
        ("hermite3", 2, 4),
        ("cdf4.6", 2, 4),
    ],
)
def test_convergence_rates(bank, order, rate):
    basis = derive(bank, range(order), norm=f"H{order}")
    coarse, fine = (
        solve_model(order, (-1) ** order, "exp(x) * sin(9*x)", level, basis=basis).relative_l2_error
        for level in (7, 8)
    )
    assert math.log2(coarse / fine) == pytest.approx(rate, abs=0.05)


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("order", "alpha", "name"),
    [(1, -1, None), (1, -1e4, None), (2, 1, None), (1, -1, "cdf3.5-dirichlet"), (1, -1, "hmw2019")],
)
def test_the_iteration_count_levels_off(order, alpha, name):
    """On the single-scale basis it would grow at least 16 times in four levels."""
    found = [
        solve_model(order, alpha, "exp(x)", n, basis=name and preset(name)) for n in (8, 12, 16)
    ]
    first, middle, last = (u.iterations for u in found)
    assert 0 < last <= min(1.15 * middle, 1.6 * first, 60)
    assert found[-1].relative_l2_error < 1e-7


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("order", "alpha", "left", "right", "level"),
    [
        (1, -4, (0,), (1,), 13),
        (1, -500, (0,), (0,), 13),
        (1, -1, (1,), (1,), 13),
        (1, 3, (0,), (0,), 13),
        (1, 30, (1,), (0,), 14),
        (2, 0, (0, 1), (2, 3), 7),
        (2, 5, (0, 2), (1, 3), 7),
        (2, 7, (2, 3), (2, 3), 7),
        (2, -2000, (0, 1), (0, 1), 7),
        (3, -1, (0, 1, 2), (0, 3, 4), 5),
        (4, 1, (0, 1, 2, 3), (0, 2, 4, 6), 3),
    ],
)
def test_a_manufactured_solution_with_its_boundary_data(order, alpha, left, right, level):
    x = sympy.Symbol("x")
    true = sympy.exp(x) * sympy.cos(2 * x) + x**2
    u = solve_model(
        order,
        alpha,
        true.diff(x, 2 * order) + alpha * true,
        level,
        left=left,
        right=right,
        left_values=[true.diff(x, d).subs(x, 0) for d in left],
        right_values=[true.diff(x, d).subs(x, 1) for d in right],
    )
    values, slopes = (sympy.lambdify(x, g)(X) for g in (true, true.diff(x)))
    assert u(X) == pytest.approx(values, abs=1e-7)
    assert u(X, derivative=1) == pytest.approx(slopes, abs=2e-3)
    assert u.true_solution(X) == pytest.approx(values, abs=1e-13)
    assert u.relative_l2_error < 1e-7


def test_complex_data():
    u = solve_model(1, -1, 0, 12, left_values="I", right_values="I * exp(1)")
    assert u(X) == pytest.approx(1j * np.exp(X), abs=1e-7)


def test_only_a_definite_problem_counts_iterations():
    definite, indefinite = (solve_model(1, alpha, "1", 8) for alpha in (-30, 30))
    assert ("conjugate gradients" in definite.method, definite.iterations > 0) == (True, True)
    assert ("indefinite" in indefinite.method, indefinite.iterations) == (True, None)


@pytest.mark.sampled
@pytest.mark.parametrize("alpha", [-1, -99, -1e3, -1e6])
def test_the_default_basis_is_well_conditioned_for_every_alpha(alpha):
    assert solve_model(1, alpha, "1", 10).condition_number < 10


@pytest.mark.parametrize(
    ("left", "name"), [("dirichlet", "cdf2.2-dirichlet-free"), ("neumann", "cdf2.2-free")]
)
def test_a_large_alpha_takes_the_searched_preset_for_its_ends(left, name):
    u = solve_model(1, -1e4, "exp(x)", 12, left=left, right="neumann")
    assert u.basis == preset(name)
    assert u.relative_l2_error < 1e-5


def test_the_coefficients_are_those_of_the_wavelet_basis():
    """They solve the exact Galerkin equations of -u'' = 1, in which the loads are integrals."""
    basis = preset("hmw2019")
    u, functions = solve_model(1, 0, -1, 4, basis=basis), basis.functions(4)
    stiffness = np.array(functions.inner_products(functions, (1, 1)).tolist(), float)
    at_nodes = np.array([functions(Fraction(i, 16)) for i in range(1, 16)], float)
    assert stiffness @ u.coefficients == pytest.approx(at_nodes.sum(axis=0) / 16, abs=1e-11)


@pytest.mark.parametrize(
    ("order", "alpha", "ends", "message"),
    [
        (1, 0, "neumann", "singular.*a constant"),
        (2, 0, "free", "singular"),
        (1, "pi^2", "dirichlet", "resonance"),
        (1, 4 * math.pi**2, "neumann", "resonance"),
        (2, "-16*pi^4", "0,2", "resonance"),
    ],
)
def test_a_problem_without_one_solution_is_named(order, alpha, ends, message):
    with pytest.raises(MathError, match=message):
        solve_model(order, alpha, "1", 5, left=ends, right=ends)


@pytest.mark.parametrize(
    ("alpha", "note"), [(9.8696, "near resonance"), (-1e8, "boundary layers"), (1e4, "waves")]
)
def test_warnings(alpha, note):
    with pytest.warns(WavesymWarning, match=note):
        solve_model(1, alpha, "1", 6)


@pytest.mark.parametrize(
    ("changed", "error", "message"),
    [
        ({"order": 0}, InputError, "from 1 up"),
        ({"order": 5}, LimitError, "past the limit of 4"),
        ({"level": 10**6}, LimitError, "past the limit of 20"),
        ({"left": "clamped"}, InputError, "just one of the two"),
        ({"right": "2"}, InputError, "below 2"),
        ({"left_values": "1,2"}, InputError, "takes 1 value"),
        ({"left": "neumann", "basis": preset("hmw2019")}, InputError, "left end is dirichlet"),
        ({"order": 2, "basis": preset("hmw2019")}, MathError, "in H2"),
    ],
)
def test_refusals(changed, error, message):
    with pytest.raises(error, match=message):
        solve_model(**{"order": 1, "alpha": -1, "source": "1", "level": 4, **changed})
