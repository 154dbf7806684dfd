"""Weak forms that users compose, against scikit-fem, exact products and beam formulas."""

import math

import numpy as np
import pytest
import skfem
from scipy.sparse.linalg import spsolve

from wavesym import InputError, MathError, derive, preset
from wavesym.galerkin import (
    Load,
    Problem,
    Term,
    assemble,
    multilevel_matrix,
    solve_biharmonic,
    solve_problem,
)


def test_the_matrix_of_hats_is_that_of_finite_elements():
    terms = [Term("1/(1 + x)", 1, 1), Term("x^2", 1), Term("I * cos(x)", 0, 1), Term("exp(x)")]
    problem = Problem(terms, [Load("x"), Load("sin(x)", 1)], "dirichlet", "dirichlet")
    basis = derive("cdf2.2", "dirichlet")
    matrix, loads = assemble(problem, 4, basis=basis, multilevel=False)
    mesh = skfem.Basis(skfem.MeshLine(np.linspace(0, 1, 17)), skfem.ElementLineP1(), intorder=14)

    def form(u, v, w):
        x, du, dv = w.x[0], u.grad[0], v.grad[0]
        return du * dv / (1 + x) + x**2 * du * v + 1j * np.cos(x) * u * dv + np.exp(x) * u * v

    theirs = skfem.BilinearForm(form, dtype=complex).assemble(mesh).toarray()[1:-1, 1:-1]
    right = skfem.LinearForm(lambda v, w: w.x[0] * v + np.sin(w.x[0]) * v.grad[0]).assemble(mesh)
    at_nodes = np.array([basis.scaling_functions(4)(f"{i}/16") for i in range(1, 16)], float).T
    assert matrix.toarray() == pytest.approx(at_nodes @ theirs @ at_nodes.T, abs=1e-11)
    assert loads == pytest.approx(at_nodes @ right[1:-1], abs=1e-12)


@pytest.mark.sampled
@pytest.mark.parametrize("name", ["cdf4.6-clamped", "hermite3-clamped"])
@pytest.mark.parametrize(("trial", "test"), [(0, 0), (1, 0), (1, 2), (2, 2)])
def test_a_callable_one_gives_the_exact_inner_products(name, trial, test):
    terms = [Term(lambda x: 1.0, trial, test), Term(1e-40, 2, 2)]
    found = assemble(Problem(terms, (), "clamped", "clamped"), 7, basis=name)[0]
    exact = multilevel_matrix(name, 7, (test, trial))
    assert abs(found - exact).max() < 1e-11 * abs(exact).max()


def test_the_assembled_equations_give_the_solvers_coefficients():
    terms = [Term("1 + x", 1, 1), Term(2, 1), Term(3, at=1)]
    problem = Problem(terms, [Load("exp(x)"), Load(1, at="1/2")], left={0: 2})
    matrix, loads = assemble(problem, 6, basis="cdf2.2-dirichlet-free")
    u = solve_problem(problem, 6, basis=preset("cdf2.2-dirichlet-free"))
    assert spsolve(matrix.tocsc(), loads) == pytest.approx(u.coefficients, abs=1e-11)
    assert u(0) == pytest.approx(2)


def test_the_biharmonic_equation_is_a_case():
    problem = Problem([Term(1, 2, 2)], [Load("exp(x)")], {0: 1, 1: "2*I"}, "clamped")
    x, named = np.linspace(0, 1, 7), solve_biharmonic("exp(x)", 4, left_values="1,2*I")
    assert solve_problem(problem, 4)(x) == pytest.approx(named(x), abs=1e-13)


def test_a_tapered_cantilever_on_a_spring():
    """Its tip's compliance is the integral of (1 - x)^2 / (1 + x), and the spring is parallel."""
    beam = Problem([Term("1 + x", 2, 2), Term(5, at=1)], [Load(1, at=1)], left="clamped")
    compliance = 4 * math.log(2) - 5 / 2
    assert solve_problem(beam, 12)(1) == pytest.approx(1 / (5 + 1 / compliance), rel=1e-11)


def test_forms_without_a_stiffness():
    assert solve_problem(Problem([Term(1)], [Load("x^3")]), 2)(0.3) == pytest.approx(0.027)
    growth = Problem([Term(1, 1), Term(-1)], left={0: 1})
    assert solve_problem(growth, 6)(1) == pytest.approx(math.e)


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: Problem([]), InputError, "needs a term"),
        (lambda: Problem([Load(1)]), InputError, "expected a Term"),
        (lambda: Term(1, 5), InputError, "past the limit of 4"),
        (lambda: Term(1, at=2), InputError, "outside"),
        (lambda: Problem([Term(1, 1, 1)], left="neumann"), InputError, "only lower ones"),
        (lambda: Problem([Term(1, 1, 1)], [Load(1, 1, at=0)]), InputError, "no meaning"),
        (lambda: Problem([Term(1, 2, 2)], left="dirichlet"), MathError, "singular"),
        (lambda: Problem([Term("x - 1/3", 1, 1)], (), [0], [0]), MathError, "changes sign"),
    ],
)
def test_refusals(make, error, message):
    with pytest.raises(error, match=message):
        solve_problem(make(), 3)
