"""Sparse products against Kronecker products formed in full, series and manufactured solutions."""

import math

import numpy as np
import pytest
from manufactured import equation, solved

from wavesym import InputError, preset
from wavesym.galerkin import multilevel_matrix, solve_elliptic
from wavesym.galerkin.sources.coefficient import as_coefficient
from wavesym.galerkin.tensor.axis import MASS, Axis, Piece
from wavesym.galerkin.tensor.fields import Factor, Field
from wavesym.galerkin.tensor.ladder import Ladder
from wavesym.signal.basis_transform import FastTransform

U = "exp(x)*sin(3*x + 2*y) + x**2*y"


def test_it_is_the_galerkin_solution_in_the_products_of_the_basis_own_wavelets():
    """The same equations, cut from Kronecker products of the multilevel matrices."""
    basis, level = preset("cdf2.2-dirichlet"), 5
    M, K, B = (multilevel_matrix(basis, level, d).toarray() for d in ((0, 0), (1, 1), (0, 1)))
    above = np.repeat(range(4), [3, 4, 8, 16])
    kept = (np.add.outer(above, above) <= 3).ravel()
    A = np.kron(K + 3 * B, M) + np.kron(M, K) + 2 * np.kron(M, M)
    at_knots = FastTransform(basis, level, samples=False).inverse(np.eye(31), axis=0)
    loads, x = at_knots.sum(axis=0) / 32, np.zeros(31**2)
    x[kept] = np.linalg.solve(A[kept][:, kept], np.kron(loads, loads)[kept])
    u = solve_elliptic(1, level, dim=2, sparse=True, basis=basis, convection="3, 0", reaction=2)
    knots = np.arange(1, 32) / 32
    assert u.size == kept.sum() == sum(map(math.prod, u.index_set.values()))
    assert np.allclose(u.on_grid(knots, knots), at_knots @ x.reshape(31, 31) @ at_knots.T, 0, 1e-12)


@pytest.mark.parametrize(("name", "level"), [("bspline6-dirichlet-free", 9), ("cdf2.2-free", 10)])
def test_the_sweeps_of_high_levels_are_the_triangles_of_the_matrix(name, level):
    axis = Axis(preset(name), level)
    ladder = Ladder(axis, axis.basis.coarsest, ((1, Piece(None, 1, 1)),))
    functions, x = ladder.loads(np.eye(axis.size)), np.random.default_rng(0).random((axis.size, 2))
    assert np.allclose(functions @ (axis.matrix(MASS) @ (functions.T @ x)), x, 0, 1e-9)
    form = ((1j, Piece(Factor("f", np.exp), 1, 0)),)
    whole, sweep = functions @ (axis.matrix(form) @ functions.T), ladder.sweep(form)
    above = np.repeat(range(len(ladder.edges) - 1), np.diff(ladder.edges))
    down = above[:, None] <= above
    for part, mask in (("whole", True), ("down", down), ("up", ~down)):
        assert np.allclose(sweep(part, x), whole * mask @ x, 0, 1e-7)


@pytest.mark.parametrize("order", [2, 4])
def test_the_sparse_rate_with_variable_coefficients_and_every_kind_of_face(order):
    problem = equation(U, 2, "1 + x*y", ("y", "1"), "x", "robin:2,dirichlet", "dirichlet,neumann")
    coarse, fine = (solved(problem, j, sparse=True, basis=f"bspline{order}")[1] for j in (5, 7))
    assert np.log2(coarse / fine) / 2 == pytest.approx(order - 0.1, abs=0.2)


def bump(dim):
    """The product of x (1 - x) e^x, for which -u'' = x (3 + x) e^x. It is no eigenfunction."""
    names = [f"x{k + 1}" for k in range(dim)]
    terms = ["*".join(f"{x}*({'3+' if x == y else '1-'}{x})" for x in names) for y in names]
    source = f"exp({'+'.join(names)}) * ({' + '.join(terms)})"
    return {"source": source, "dim": dim}, lambda *x: math.prod(t * (1 - t) * np.exp(t) for t in x)


@pytest.mark.parametrize(
    ("dim", "order", "levels"), [(3, 4, (5, 6)), (5, 4, (3, 4)), (6, 3, (4, 5))]
)
def test_the_sparse_rate_off_the_mesh_in_many_dimensions(dim, order, levels):
    coarse, fine = (solved(bump(dim), level, sparse=True)[1] for level in levels)
    assert np.log2(coarse / fine) == pytest.approx(order - 0.1, abs=0.25)


def test_five_dimensions_at_level_6():
    keywords, true = bump(5)
    u = solve_elliptic(level=6, sparse=True, **keywords)
    assert u.size == 649_025
    assert u([0.5] * 5) == pytest.approx(true(*[0.5] * 5), rel=1e-6)


def test_complex_and_indefinite_problems():
    problem = equation(U, 2, "2 + I", ("1", "0"), "-90", "robin:-2*I", "dirichlet")
    assert solved(problem, 6, sparse=True)[1] < 1e-7


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("exp(x + y - 2*z)", 1),
        ("(x + y)^2", 3),
        ("(1 + x + y + z)^4", 35),
        ("sin(pi*(x + y + z))", 4),
        ("cosh(x - y) - sinh(x + z^2)", 4),
        ("exp(-((x - 1/2)^2 + y^2)/0.1)", 1),
        ("2^(x + y)/((1 + x)*(2 + z))", 1),
        ("sqrt(x*y) + log(3*x*z) + abs(-y*z)", 4),
        ("chi(0, 1/2)*chi(1/3, 1, y)*exp(I*(x + z))", 1),
        ("x*y - x*y", 2),
    ],
)
def test_sums_of_products_are_found(text, count):
    given, x = as_coefficient(text, "f", 3), np.random.default_rng(0).random((3, 50))
    products = Field.of(given).products()
    total = sum(w * math.prod(f(t) for f, t in zip(fs, x, strict=True) if f) for w, fs in products)
    assert len(products) == count
    assert np.allclose(total, given(*x), 0, 1e-12)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"source": "1 + sin(x*y)"}, "the source as a sum of products .* column 5 mixes"),
        ({"diffusion": "1/(1 + x + y)"}, "the diffusion as a sum of products"),
        ({"left_values": "exp(x*y*z + y*z)"}, "the left value as a sum of products"),
        ({"source": lambda x, y, z: x}, "Python function"),
        ({"source": "(x + y + z)^30"}, "more than 256 products"),
        ({"source": "(x - y)^40*(1 + 0*z)"}, "cancel"),
        ({"source": "sqrt((x - 2)*(y - 2))"}, "cancel|complex"),
        ({"right_values": "1, 0, 0"}, "differ where they meet"),
        ({"level": 17, "dim": 2}, "largest level that fits is 16"),
        ({"level": 12, "dim": 5}, "functions, past the limit .* largest level that fits is 8"),
    ],
)
def test_what_it_cannot_take_is_refused_with_the_reason(options, words):
    with pytest.raises(InputError, match=words):
        solve_elliptic(**{"source": 1, "level": 4, "dim": 3, "sparse": True} | options)
