"""Matrices and condition numbers, against closed forms, exact arithmetic and dense eigenvalues."""

import json
import math

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from wavesym import InputError, LimitError, derive, preset, save
from wavesym.floats.spectrum import multilevel_factors
from wavesym.galerkin import (
    condition_number,
    condition_numbers,
    multilevel_matrix,
    multilevel_operator,
    single_scale_matrix,
    solve_helmholtz,
    solve_model,
)
from wavesym.galerkin.gram.assembly import squared_norms
from wavesym.galerkin.solvers.defaults import orthogonal_basis

BASES = {
    "the paper's": lambda: preset("hmw2019"),
    "searched": lambda: preset("cdf2.2-dirichlet-free"),
    "quadratic": lambda: derive("cdf3.5", left="neumann", right="dirichlet"),
    "multiwavelet": lambda: derive("dghm", "dirichlet"),
    "algebraic": lambda: derive("db3", "dirichlet"),
    "no dual": lambda: orthogonal_basis(2, (0, 1), ()),
    "on [0, 3]": lambda: derive("cdf2.2", "dirichlet", length=3),
}


def floats(matrix):
    return np.array([[float(x) for x in row] for row in matrix.tolist()])


def dense_condition(matrix):
    scale = np.diag(matrix) ** -0.5
    eigenvalues = np.linalg.eigvalsh(matrix * scale * scale[:, None])
    return eigenvalues[-1] / eigenvalues[0]


@pytest.fixture(scope="module", params=BASES)
def basis(request):
    return BASES[request.param]()


def test_hats_have_the_textbook_matrices():
    hats, h = derive("cdf2.2", "dirichlet"), 1 / 16
    beside = np.eye(15, k=1) + np.eye(15, k=-1)
    mass, stiffness = (single_scale_matrix(hats, 4, (d, d)) for d in (0, 1))
    assert sparse.issparse(mass)
    assert mass.toarray() == pytest.approx((4 * np.eye(15) + beside) * h / 6)
    assert stiffness.toarray() == pytest.approx((2 * np.eye(15) - beside) / h)


@pytest.mark.sampled
@pytest.mark.parametrize("derivatives", [(0, 0), (1, 1), (1, 0)])
def test_the_multilevel_matrix_is_the_exact_one_rounded(basis, derivatives):
    level = basis.coarsest + 2
    functions = basis.functions(level)
    exact = floats(functions.inner_products(functions, derivatives))
    found = multilevel_matrix(basis, level, derivatives).toarray()
    assert abs(found - exact).max() < 1e-13 * abs(exact).max()


@pytest.mark.sampled
@pytest.mark.parametrize("derivative", [0, 1])
def test_the_operator_and_the_diagonal_agree_with_the_matrix(basis, derivative):
    matrix = multilevel_matrix(basis, 9, (derivative, derivative))
    operator = multilevel_operator(basis, 9, derivative)
    x = np.random.default_rng(0).standard_normal(matrix.shape[0])
    assert isinstance(operator, LinearOperator)
    assert abs(operator @ x - matrix @ x).max() < 1e-10 * abs(matrix @ x).max()
    assert squared_norms(basis, 9, derivative) == pytest.approx(matrix.diagonal(), rel=1e-10)


@pytest.mark.sampled
def test_condition_numbers_agree_with_all_the_eigenvalues(basis):
    """The sizes are past those at which wavesym itself takes all eigenvalues."""
    level = next(n for n in range(5, 10) if basis.size(n) > 350)
    found = condition_numbers(basis, level)
    expected = [
        dense_condition(assemble(basis, level, (d, d)).toarray())
        for assemble in (multilevel_matrix, single_scale_matrix)
        for d in (0, 1)
    ]
    figures = [found.mass, found.stiffness, found.single_scale_mass, found.single_scale_stiffness]
    assert figures == pytest.approx(expected, rel=1e-5)


def test_the_single_scale_figures_have_closed_forms():
    found, angle = condition_numbers(preset("hmw2019"), 10), math.pi / 2**10
    assert found.single_scale_mass == pytest.approx((2 + math.cos(angle)) / (2 - math.cos(angle)))
    assert found.single_scale_stiffness == pytest.approx(math.tan(angle / 2) ** -2)


def test_a_multilevel_matrix_has_sparse_factors():
    matrix = multilevel_matrix(derive("cdf3.5", "dirichlet"), 11, (1, 1))
    assert multilevel_factors(matrix).nnz < 3 * matrix.nnz


@pytest.mark.parametrize("bank", ["db2", "db3", "dghm"])
def test_an_orthogonal_basis_has_mass_condition_one(bank):
    found = condition_numbers(derive(bank, "free"), 8)
    assert (found.mass, found.stiffness) == (pytest.approx(1), None)


@pytest.mark.sweep
@pytest.mark.parametrize("bank", ["db4", "bior4.4"])
def test_cond_reads_a_table_with_algebraic_entries(run, bank):
    basis = derive(bank, "dirichlet")
    save(basis, "basis.json")
    found = json.loads(run("cond", "basis.json", "--level", 7, "--json").stdout)
    for key, d in (("mass", 0), ("stiffness", 1)):
        expected = dense_condition(multilevel_matrix(basis, 7, (d, d)).toarray())
        assert found[key] == pytest.approx(expected)


def test_example_1_is_orthogonal_in_its_second_derivatives():
    assert condition_number(orthogonal_basis(2, (0, 1), (0, 1)), 9, 2) == pytest.approx(1)


@pytest.mark.parametrize(
    ("bank", "bc", "why"), [("cdf2.2", "free", "is singular"), ("db2", "dirichlet", "needs phi")]
)
def test_cond_says_why_there_is_no_stiffness(run, bank, bc, why):
    save(derive(bank, bc), "basis.json")
    assert why in run("cond", "basis.json", "--level", 5).stdout
    assert json.loads(run("cond", "basis.json", "--level", 5, "--json").stdout)["stiffness"] is None


def test_cond_refuses_a_table_with_a_wrong_entry(run, tmp_path):
    save(preset("hmw2019"), "basis.json")
    table = json.loads((tmp_path / "basis.json").read_text())
    table["left"]["primal"]["B_L"][0][0] = "1/3"
    (tmp_path / "basis.json").write_text(json.dumps(table))
    assert "fails" in run("cond", "basis.json", "--level", 5, status=1).stderr


@pytest.mark.parametrize(
    ("subject", "level", "message"),
    [("hmw2019", 17, "limit"), ("hmw2019", 1, "coarsest level"), ("cdf2.2", 5, "not a basis")],
)
def test_cond_refuses(run, subject, level, message):
    assert message in run("cond", subject, "--level", level, status=2).stderr


def test_assembly_refuses():
    with pytest.raises(LimitError, match="the level is 21"):
        single_scale_matrix(preset("hmw2019"), 21)
    with pytest.raises(InputError, match="a pair"):
        multilevel_matrix(preset("hmw2019"), 4, 1)
    with pytest.raises(InputError, match="not a basis"):
        multilevel_operator("cdf2.2", 5)


@pytest.mark.sampled
@pytest.mark.parametrize(
    "figure",
    [
        lambda basis: condition_numbers(basis, np.int8(5)).mass,
        lambda basis: condition_number(basis, np.uint8(5), np.int8(1)),
        lambda basis: single_scale_matrix(basis, np.int8(9), (np.int8(1), np.int8(1)))[0, 0],
        lambda basis: multilevel_matrix(basis, np.int8(9)).sum(),
        lambda basis: (multilevel_operator(basis, np.int8(8), np.int8(1)) @ np.ones(255))[0],
        lambda basis: solve_model(np.int8(1), np.int8(-1), 1, np.int8(8), basis=basis)(0.5),
        lambda basis: solve_helmholtz(9, 1, np.int8(8), radiation="modified", basis=basis)(0.5),
    ],
)
def test_a_basis_may_be_a_name_or_a_path(figure, tmp_path):
    save(preset("hmw2019"), path := tmp_path / "basis.json")
    assert figure("hmw2019") == figure(path) == figure(preset("hmw2019")) != 0
