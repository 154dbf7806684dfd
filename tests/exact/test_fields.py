"""One table of laws, run over the rationals and over number fields. sympy is the outside route."""

import copy
import pickle
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from wavesym.errors import InputError, MathError
from wavesym.exact import (
    Banded,
    Field,
    Laurent,
    Matrix,
    Polynomial,
    characteristic_polynomial,
    circle_count,
    closure,
    echelon,
    enclose,
    from_coordinates,
    gram_schmidt,
    invariant_subspaces,
    inverse,
    is_invertible,
    kernel,
    rank,
    solve,
    solve_least_norm,
    solve_stein,
    sqrt,
    to_sympy,
    vstack,
)

CUBIC = Field.isolated([Fraction(c) for c in (-2, 0, 0, 1)], Fraction(1), Fraction(2))
GENERATORS = {
    "Q": Fraction(5, 3),
    "Q(sqrt3)": sqrt(3),
    "Q(cbrt2)": from_coordinates(CUBIC, [0, 1]),
    "Q(sqrt2+sqrt3)": sqrt(2) + sqrt(3),
}
pytestmark = pytest.mark.parametrize("theta", GENERATORS.values(), ids=GENERATORS)
few = settings(max_examples=10)


def numbers(theta):
    small = st.integers(-2, 2)
    return st.builds(lambda a, b, c: (a + b * theta + c * theta**2) / 2, small, small, small)


def matrices(theta, height, width):
    row = st.lists(numbers(theta), min_size=width, max_size=width)
    return st.lists(row, min_size=height, max_size=height).map(lambda rows: Matrix(rows, width))


@few
@given(data=st.data())
def test_arithmetic_and_order_agree_with_sympy(theta, data):
    x, y = data.draw(numbers(theta)), data.draw(numbers(theta).filter(lambda y: y != 0))
    u, v = (to_sympy(z).evalf(60) for z in (x, y))
    for ours, theirs in ((x + y, u + v), (x - y, u - v), (x * y, u * v), (x / y, u / v)):
        assert abs(to_sympy(enclose(ours, 120)[0]) - theirs) < 1e-30
    assert (x < y, x > y) == (bool(u < v), bool(u > v))


def test_a_rational_result_is_a_fraction(theta):
    assert type(half := (theta + 1) / (2 * theta + 2)) is Fraction
    assert half == Fraction(1, 2)
    assert (Matrix([[theta]]) @ Matrix([[1 / theta]]))[0, 0] == 1
    assert (Matrix([[theta]]) - Matrix([[theta]])).field.degree == 1


def test_the_sign_of_a_tiny_number_is_certain(theta):
    low, high = enclose(theta, 400)
    tiny = Fraction(1, 10**200)
    assert theta - (low - tiny) > 0 > theta - (high + tiny)


def test_values_hash_pickle_and_copy(theta):
    M = Matrix([[theta, 1], [0, theta**2]])
    for value in (theta, M, Matrix.zeros(0, 3), Laurent([M, M.T], -1)):
        twins = [pickle.loads(pickle.dumps(value)), copy.deepcopy(value)]
        assert {value, *twins} == {value}


def test_a_number_is_the_same_in_a_larger_field(theta):
    again = theta + sqrt(5) - sqrt(5)
    assert again == theta
    assert hash(again) == hash(theta)
    assert sqrt(theta) ** 2 == theta


@few
@given(data=st.data(), inner=st.integers(0, 3))
def test_rank_and_kernel_add_up(theta, data, inner):
    M = data.draw(matrices(theta, 4, inner)) @ data.draw(matrices(theta, inner, 3))
    K, (reduced, pivots) = kernel(M), echelon(M)
    assert (K @ M).is_zero()
    assert rank(K) == K.height == 4 - rank(M)
    assert len(pivots) == rank(M) <= inner
    assert M[:, pivots] @ reduced == M


@few
@given(data=st.data(), height=st.integers(1, 4), width=st.integers(1, 4))
def test_a_system_with_a_solution_is_solved(theta, data, height, width):
    A = data.draw(matrices(theta, height, width))
    B = data.draw(matrices(theta, 2, height)) @ A
    assert solve(A, B) @ A == B
    least = solve_least_norm(A, B)
    assert least @ A == B
    assert (least @ kernel(A).T).is_zero()


def test_what_has_no_solution_is_told(theta):
    singular = Matrix([[1, theta], [theta, theta**2]])
    assert solve(singular, Matrix([[1, 0]])) is None
    with pytest.raises(MathError, match="not invertible"):
        inverse(singular)
    with pytest.raises(InputError, match="shapes"):
        singular @ Matrix([[theta]])
    with pytest.raises(InputError, match="not an exact number"):
        Matrix([[theta, 0.5]])


@few
@given(data=st.data())
def test_cayley_hamilton_and_the_inverse(theta, data):
    M = data.draw(matrices(theta, 3, 3))
    p = characteristic_polynomial(M)
    assert p.degree == 3
    assert p(M).is_zero()
    assert is_invertible(M) == (p.coefficients[0] != 0)
    if is_invertible(M):
        assert inverse(M) @ M == Matrix.identity(3)


@few
@given(data=st.data())
def test_gram_schmidt_is_diagonal(theta, data):
    M = data.draw(matrices(theta, 3, 3))
    gram = M @ M.T + Matrix.identity(3)
    R = gram_schmidt(gram)
    assert all(i == j for i, j in (R @ gram @ R.T).nonzero())
    assert R.diagonal() == [1, 1, 1]


def test_the_stein_equation(theta):
    A, B = Matrix([[theta, 1], [0, 2]]) / 8, Matrix([[1, 0, 1], [theta, 0, 0], [0, 1, 0]]) / 4
    X = Matrix([[1, theta, 3], [4, 5, theta**2]])
    assert solve_stein(A, B, X - A @ X @ B) == X


def test_invariant_subspaces_of_a_triangular_matrix(theta):
    """With distinct eigenvalues, each plane is spanned by two of the three eigenvectors."""
    M = Matrix([[theta, 1, 0], [0, -theta, 1], [0, 0, 7]])
    line = Matrix([[0, 0, 1]])
    planes = list(invariant_subspaces(M, line, 2))
    assert len({echelon(plane)[0] for plane in planes}) == 2
    assert all(rank(vstack([plane, plane @ M, line])) == 2 for plane in planes)
    assert closure(Matrix([[0, 1, 0]]), [M]) == Matrix([[0, 1, 0], [0, 0, 1]])


def test_roots_on_the_circle_are_decided_exactly(theta):
    """z^2 + c z + 1 has its roots on the circle for |c| < 2, and else one outside."""
    inside, tiny = 1 / theta, Fraction(1, 10**40)
    assert circle_count(Polynomial([1, inside, 1]), Fraction(1)) == (2, 0)
    assert circle_count(Polynomial([1 + tiny, inside, 1]), Fraction(1)) == (0, 2)
    assert circle_count(Polynomial([1 - tiny, inside, 1]), Fraction(1)) == (0, 0)
    assert circle_count(Polynomial([1, 2 * theta, 1]), Fraction(1)) == (0, 1)


@pytest.mark.sampled
@few
@given(data=st.data())
def test_laurent_polynomials(theta, data):
    f, g = (Laurent([data.draw(matrices(theta, 2, 2)) for _ in range(2)], n) for n in (-1, 2))
    assert (f @ g).adjoint() == g.adjoint() @ f.adjoint()
    adjugate, determinant = f.adjugate()
    assert f @ adjugate == determinant.times_identity(2)


def test_a_banded_matrix_acts_as_its_full_form(theta):
    M = Banded(7, Matrix([[theta, 1]]), Matrix([[1, 2, theta]]), 1, 2, 2, Matrix([[3, 4]]))
    full = Matrix(
        [
            [theta, 1, 0, 0, 0, 0, 0],
            [0, 1, 2, theta, 0, 0, 0],
            [0, 0, 0, 1, 2, theta, 0],
            [0, 0, 0, 0, 0, 3, 4],
        ]
    )
    x = [theta + n for n in range(7)]
    assert M.dense() == full
    assert M.apply(x) == (Matrix([x]) @ full.T).entries()
    assert M.apply(x[:4], transposed=True) == (Matrix([x[:4]]) @ full).entries()


def test_sympy_gets_the_same_number(theta):
    assert abs(to_sympy(theta**2 - 1).evalf(30) - (float(theta) ** 2 - 1)) < 1e-14
    assert isinstance(to_sympy(Matrix([[theta]])), sympy.ImmutableMatrix)
