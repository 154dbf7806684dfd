"""Exact integrals and values, against print, closed forms and sympy's integration."""

from fractions import Fraction
from itertools import pairwise

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from wavesym import Filter, Functions, MathError, Matrix, Refinable, bank, derive, sqrt, to_sympy
from wavesym.refinable import bracket, cell_gram

x = sympy.Symbol("x")
# Each function's pieces on [-1, 0] and on [0, 1]. The cubics are those of the paper's Example 1.
PIECES = {
    "bspline2": [(1 + x, 1 - x)],
    "hermite3": [
        ((1 + x) ** 2 * (1 - 2 * x), (1 - x) ** 2 * (1 + 2 * x)),
        ((1 + x) ** 2 * x, (1 - x) ** 2 * x),
    ],
}


def phi(name):
    return Refinable(bank(name).a)


def integral(polynomial, low, high):
    primitive = sympy.Poly(polynomial, x).integrate()
    return primitive(high) - primitive(low)


def piece(form, point):
    branches = form.args or [(form, sympy.true)]
    return next(value for value, condition in branches if condition.subs(x, point))


def product_integral(f, g, derivatives, mesh):
    p, q = derivatives
    return sum(
        integral(piece(f, (a + b) / 2).diff((x, p)) * piece(g, (a + b) / 2).diff((x, q)), a, b)
        for a, b in pairwise(mesh)
    )


@pytest.mark.parametrize(
    ("name", "p", "q"),
    [
        (name, p, q)
        for name, top in (("bspline2", 2), ("hermite3", 3))
        for p in range(top)
        for q in range(top)
    ],
)
def test_algorithm_2_gives_what_sympy_integrates(name, p, q):
    column = [right for _, right in PIECES[name]] + [f.subs(x, x - 1) for f, _ in PIECES[name]]
    direct = [[integral(f.diff((x, p)) * g.diff((x, q)), 0, 1) for g in column] for f in column]
    assert to_sympy(cell_gram(phi(name), phi(name), (p, q))).tolist() == direct


@pytest.mark.parametrize("name", PIECES)
def test_the_closed_forms_are_the_printed_ones(name):
    for form, printed in zip(Functions.of(bank(name)).closed_form(), PIECES[name], strict=True):
        found = [piece(form, sympy.Rational(k, 2)) for k in (-3, -1, 1, 3)]
        assert found == [0, *map(sympy.expand, printed), 0]


@st.composite
def splines(draw):
    """One combination of shifts on level 0 or 1, and a derivative that it has in L2."""
    name = draw(st.sampled_from(["bspline2", "bspline3", "bspline4", "hermite3", "legendre2"]))
    source = phi(name)
    size = 2 * source.multiplicity
    weights = draw(st.lists(st.integers(-3, 3), min_size=size, max_size=size))
    f = Functions(source, draw(st.integers(0, 1)), draw(st.integers(-1, 1)), Matrix([weights]))
    return f, draw(st.integers(0, int(source.smoothness.exact)))


@given(splines(), splines(), st.integers(-8, 4), st.integers(0, 12))
def test_inner_products_on_a_dyadic_interval_are_sympys(first, second, start, length):
    (f, p), (g, q) = first, second
    mesh = [sympy.Rational(k, 4) for k in range(start, start + length + 1)]
    ours = f.cut(mesh[0], mesh[-1]).inner_products(g, (p, q))[0, 0]
    assert ours == product_integral(*f.closed_form(), *g.closed_form(), (p, q), mesh)


@given(splines(), st.integers(0, 5))
def test_moments_on_the_half_line_are_sympys(spline, n):
    f, mesh = spline[0].cut(0), [sympy.Rational(k, 2) for k in range(11)]
    power = sympy.Piecewise((x**n, x < 9), (0, True))
    assert f.moment(n) == (product_integral(*f.closed_form(), power, (0, 0), mesh),)


@pytest.mark.sampled
@pytest.mark.parametrize("order", [2, 3, 4, 6])
def test_a_bspline_is_sympys(order):
    f = Functions.of(bank(f"bspline{order}"))
    knots = range(int(f.support[0]), int(f.support[1]) + 1)
    theirs = sympy.bspline_basis(order - 1, knots, 0, x)
    for point in (sympy.Rational(k, 3) for k in range(-9, 10)):
        assert f(point) == (theirs.subs(x, point),)
        assert f.closed_form()[0].subs(x, point) == theirs.subs(x, point)


@pytest.mark.parametrize(
    ("name", "derivatives", "taps"),
    [
        ("bspline2", (0, 0), ["2/3", "1/6"]),
        ("hermite3", (2, 2), [[[24, 0], [0, 8]], [[-12, 6], [-6, 2]]]),
        ("db3", (1, 0), [0, "-272/365", "53/365", "-16/1095", "-1/2920"]),
        ("db3", (1, 1), ["295/56", "-356/105", "92/105", "-4/35", "-3/560"]),
    ],
)
def test_connection_coefficients_that_were_computed_independently(name, derivatives, taps):
    f = Functions.of(bank(name))
    for found in (bracket(phi(name), derivatives=derivatives), f.bracket(f, derivatives)):
        assert Filter([found[k] for k in range(found.end + 1)]) == Filter(taps)


def test_daubechies_values():
    """Her closed forms at the integers, and one step of the refinement equation from them."""
    f, root = Functions.of(bank("db2")), sqrt(3)
    start = f.support[0]
    assert f(start + 1) == ((1 + root) / 2,)
    assert f(start + 2) == ((1 - root) / 2,)
    assert f(start + Fraction(1, 2)) == ((2 + root) / 4,)
    assert start == 0


@pytest.mark.sweep
@given(st.sampled_from(["db3", "dd4.4", "rbio2.8"]), st.integers(0, 64))
def test_values_and_derivatives_reproduce_a_line(name, k):
    f, point, shifts = Functions.of(bank(name)), Fraction(k, 64), range(-12, 13)
    weights = phi(name).polynomials(shifts).tolist()[1]
    for derivative, expected in enumerate([point, 1]):
        values = [f(point - n, derivative)[0] for n in shifts]
        assert sum(w * v for w, v in zip(weights, values, strict=True)) == expected


def test_a_basis_gram_matrix_is_sympys():
    basis, mesh = derive("cdf2.2", left="dirichlet"), [sympy.Rational(k, 8) for k in range(9)]
    forms = basis.functions(3).closed_form()
    direct = [[product_integral(f, g, (1, 0), mesh) for g in forms] for f in forms]
    assert to_sympy(basis.gram(3, (1, 0))).tolist() == direct


@pytest.mark.parametrize(
    ("ask", "reason"),
    [
        (lambda: bracket(phi("bspline2"), derivatives=(2, 0)), "derivative 2 .* is not in L2"),
        (lambda: bracket(phi("db2"), derivatives=(1, 1)), "derivative 1 .* is not in L2"),
        (lambda: Functions.of(bank("rbio2.2"))(0), "not continuous"),
        (lambda: Functions.of(bank("rbio3.1"))(0), "not in L2"),
        (lambda: Functions.of(bank("bspline2"))(0, 1), "jumps at 0"),
        (lambda: Functions.of(bank("db2")).closed_form(), "not a spline"),
    ],
)
def test_what_does_not_exist_is_refused(ask, reason):
    with pytest.raises(MathError, match=reason):
        ask()


@pytest.mark.parametrize(("side", "sign"), [("left", -1), ("right", 1)])
def test_a_slope_that_jumps_has_only_one_sided_values(side, sign):
    """DGHM's functions have corners, and are no splines. Difference quotients give the limits."""
    phi, h = Functions.of(bank("dghm")), Fraction(sign, 2**30)
    with pytest.raises(MathError, match="derivative 1 jumps at 1"):
        phi(1, derivative=1)
    quotients = [float((near - at) / h) for near, at in zip(phi(1 + h), phi(1), strict=True)]
    assert [*map(float, phi(1, 1, side))] == pytest.approx(quotients, abs=1e-6)
