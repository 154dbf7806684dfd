"""Connection coefficients, against print, sympy's integration and sums on a fine grid."""

import json
from decimal import Decimal
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import pywt
import sympy

from wavesym import Filter, Functions, InputError, LimitError, MathError, bank, preset, to_sympy

x = sympy.Symbol("x")
LEVEL = 13


def spline(knots):
    """sympy's B-spline, as the polynomial on the cell that holds a point."""
    whole = sympy.bspline_basis(len(knots) - 2, tuple(knots), 0, x)
    return [lambda at: next(piece for piece, where in whole.args if where.subs(x, at))]


def cubic(even):
    def piece(at):
        t = x if at > 0 else -x
        return int(bool(abs(at) < 1)) * (1 - t) ** 2 * (1 + 2 * t if even else x)

    return piece


SPLINES = {
    "hat": spline(range(-1, 2)),
    "bspline4": spline(range(-2, 3)),
    "hermite3": [cubic(True), cubic(False)],
}


def by_sympy(factors, weight, cells=range(-2, 2)):
    """Each factor is (piece, derivative, shift)."""
    total = 0
    for i in cells:
        at = i + sympy.Rational(1, 2)
        parts = [sympy.diff(f(at - k), x, p).subs(x, x - k) for f, p, k in factors]
        primitive = sympy.Poly(x**weight * sympy.prod(parts), x).integrate()
        total += primitive(i + 1) - primitive(i)
    return total


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("name", "derivatives", "weight"),
    [
        ("hat", (0, 0, 0), 0),
        ("hat", (1, 1, 1), 2),
        ("bspline4", (0, 1, 1), 0),
        ("bspline4", (2, 0, 1), 1),
        ("hermite3", (1, 0, 2), 1),
    ],
)
def test_triple_products_of_splines_against_sympy(name, derivatives, weight):
    phi, r = Functions.of(bank(name)), len(SPLINES[name])
    found = phi.triple(phi, phi, derivatives, weight=weight)
    assert len(found) == (37 if name == "bspline4" else 7)
    for (shifts, M), (i, j, k) in product(found.items(), product(range(r), repeat=3)):
        factors = zip((SPLINES[name][n] for n in (i, j, k)), derivatives, (0, *shifts), strict=True)
        assert to_sympy(M[i, j * r + k]) == by_sympy(list(factors), weight)


@pytest.mark.parametrize("name", SPLINES)
@pytest.mark.parametrize(("low", "cells"), [(None, range(-2, 2)), (0, range(2))])
def test_weighted_integrals_of_splines_against_sympy(name, low, cells):
    phi, pieces = Functions.of(bank(name)), list(enumerate(SPLINES[name]))
    found = phi.cut(low).bracket(phi, (1, 0), weight=3)
    for k, (i, f), (j, g) in product(range(-3, 4), pieces, pieces):
        assert to_sympy(found[k][i, j]) == by_sympy([(f, 1, 0), (g, 0, k)], 3, cells)


def test_derivatives_move_by_parts():
    hat, cubics, spline = (Functions.of(bank(name)) for name in ("hat", "hermite3", "bspline4"))
    # The hat's second derivative is the Dirac comb 1, -2, 1, which samples x hat(x - k).
    assert hat.bracket(hat, (2, 0), weight=1) == Filter([-1, 0, 1], -1)
    assert cubics.bracket(cubics, (4, 0)) == cubics.bracket(cubics, (2, 2))
    # The cubic spline's fifth derivative is the comb 1, -4, 6, -4, 1 of derivatives of Dirac's.
    (B,), found = SPLINES["bspline4"], spline.triple(spline, spline, (5, 0, 0))
    for shifts in ((0, 1), (-1, 1)):
        slopes = [
            sympy.prod(B(k + 0.5 - n).subs(x, x - n) for n in shifts).diff(x).subs(x, k)
            for k in range(-2, 3)
        ]
        assert to_sympy(found[shifts][0, 0]) == -np.dot([1, -4, 6, -4, 1], slopes)


def on_grid(name, wavelet=False):
    """phi or psi at the points k / 2^LEVEL, from PyWavelets' taps and an eigenvector in floats."""
    low, high = (np.array(f) * 2**0.5 for f in pywt.Wavelet(name).filter_bank[2:])
    n = len(low)
    at_integers = [
        [low[2 * i - j] if 0 <= 2 * i - j < n else 0 for j in range(n)] for i in range(n)
    ]
    eigenvalues, vectors = np.linalg.eig(at_integers)
    values = vectors[:, np.argmin(abs(eigenvalues - 1))].real
    values /= values.sum()
    for j in range(LEVEL):
        taps = high if wavelet and j == LEVEL - 1 else low
        finer = np.zeros(2 * len(values) - 1)
        for k, tap in enumerate(taps):
            finer[k << j : (k << j) + len(values)] += tap * values
        values = finer
    return values


def by_sums(values, start, derivatives, shifts, weight):
    h, margin = 2.0**-LEVEL, len(values)
    padded, integrand = np.pad(values, margin), 1
    for p, k in zip(derivatives, (0, *shifts), strict=True):
        integrand = integrand * np.roll(np.gradient(padded, h) if p else padded, k << LEVEL)
    return h * integrand @ (start + h * (np.arange(len(padded)) - margin)) ** weight


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("name", "which", "derivatives", "weight", "tolerance"),
    [
        ("db2", "phi", (0, 0, 0), 0, 1e-6),
        ("db2", "phi", (0, 0), 2, 1e-6),
        ("db3", "phi", (1, 0, 0), 1, 1e-6),
        ("db3", "psi", (0, 0, 0), 0, 1e-7),
        ("db4", "phi", (1, 1), 1, 1e-4),
        ("db6", "phi", (0, 1, 1), 0, 1e-6),
        ("sym8", "phi", (0, 0), 3, 1e-7),
        ("coif2", "phi", (0, 0, 0), 0, 1e-9),
    ],
)
def test_daubechies_functions_against_sums_on_a_grid(name, which, derivatives, weight, tolerance):
    f = Functions.of(bank(name), which, digits=None if name < "db4" and "db" in name else 20)
    if len(derivatives) == 3:
        found = f.triple(f, f, derivatives, weight=weight)
    else:
        found = {(k,): tap for k, tap in f.bracket(f, derivatives, weight=weight).items()}
    values = on_grid(name, which == "psi")
    near = [s for s in found if max(map(abs, s)) < 3]
    ours = np.array([float(found[s][0, 0]) for s in near])
    sums = np.array([by_sums(values, float(f.support[0]), derivatives, s, weight) for s in near])
    assert (
        min(abs(ours - sign * sums).max() for sign in (1, -1)[: 1 + (which == "psi")]) < tolerance
    )


def test_the_line_and_the_cells_agree():
    """Cutting outside the support changes nothing, but takes Algorithm 2 for the integrals."""
    phi, psi = (Functions.of(bank("cdf2.4"), which) for which in ("dual_phi", "psi"))
    assert phi.bracket(psi, (1, 1), weight=2) == phi.cut(-9).bracket(psi, (1, 1), weight=2)
    assert psi.triple(psi, psi, (0, 1, 0)) == psi.cut(-9).triple(psi, psi, (0, 1, 0))


def test_the_weighted_gram_matrix_of_hats():
    """The integral of x hat_k^2 is x_k times 2h/3, and of x hat_k hat_(k+1) x_(k+1/2) h/6."""
    hats = preset("hmw2019").scaling_functions(3)
    gram = hats.inner_products(hats, weight=1)
    plain = hats.inner_products(hats)
    assert gram[3, 3] / plain[3, 3] == Fraction(4, 8)
    assert gram[3, 4] / plain[3, 4] == Fraction(9, 16)


def taps(run, *line):
    found = json.loads(run("integrals", *line, "--json").stdout)
    return {k: tap for k, [[tap]] in enumerate(found["taps"], found["start"])}


def test_the_printed_coefficients_of_daubechies_functions(run):
    """Beylkin, SIAM J. Numer. Anal. 29 (1992), gives db2's; db3's second ones are its stiffness."""
    assert [taps(run, "db2", "--derivatives", 1, 0)[k] for k in (1, 2)] == ["-2/3", "1/12"]
    assert taps(run, "db3", "--derivatives", 2, 0)[0] == "-295/56"
    assert taps(run, "db3", "--derivatives", 2, 0, "--digits", 12)[0] == "-5.26785714286"


@pytest.mark.parametrize("name", ["db7", "sym13", pytest.param("db38", marks=pytest.mark.sweep)])
def test_two_terms_are_rational_at_every_order(run, name):
    """As a stencil, the coefficients must take the second derivative of x^n at 0 exactly."""
    stencil = {k: Fraction(c) for k, c in taps(run, name, "--derivatives", 0, 2).items()}
    order = int(name.strip("dbsym"))
    for n in range(2 * order):
        assert sum(c * k**n for k, c in stencil.items()) == 2 * (n == 2)
    assert taps(run, name, "--wavelet") == {0: "1"}
    assert "." not in taps(run, name, "--wavelet", "--derivatives", 1, 1)[1]


@pytest.mark.sampled
@pytest.mark.parametrize(
    "line", ["coif3 --derivatives 1 1", "db7 --weight 2", "db8 --at 1/2,3", "db6 --triple 1 0 0"]
)
def test_printed_digits_agree_with_twice_as_many(run, line):
    def numbers(digits):
        text = run("integrals", *line.split(), "--digits", digits, "--json").stdout
        return [Decimal(word) for word in text.split('"')[1::2] if word[0] in "-0123456789"]

    pairs = list(zip(numbers(12), numbers(24), strict=True))
    assert pairs
    for short, long in pairs:
        assert abs(short - long) <= Decimal(5).scaleb(short.adjusted() - 12) * bool(short)


def test_the_entries_of_a_triple(run):
    found = json.loads(run("integrals", "hat", "--triple", 0, 0, 0, "--json").stdout)["entries"]
    assert [0, 0, "1/2"] in found and [-1, 0, "1/12"] in found


def test_wide_entries_are_rounded_for_the_console(run):
    text = run("integrals", "db4", "--weight", 1).stdout
    assert max(map(len, text.splitlines())) <= 100 and "rounded" in text
    assert "theta" in run("integrals", "db4", "--weight", 1, "--exact").stdout


@pytest.mark.parametrize(
    ("name", "derivatives", "reason"),
    [
        ("db2", (2, 0), "do not exist, even by parts"),
        ("db3", (3, 0), "do not exist"),
        ("haar", (1, 0), "do not exist"),
        ("hermite3", (5, 0), "do not exist"),
        ("db2", (1, 1, 0), "do not exist"),
        ("db2", (0, 0, 2), "do not exist"),
    ],
)
def test_what_does_not_exist_is_refused(name, derivatives, reason):
    f = Functions.of(bank(name))
    with pytest.raises(MathError, match=reason):
        f.bracket(f, derivatives) if len(derivatives) == 2 else f.triple(f, f, derivatives)


def test_what_cannot_be_asked_is_refused():
    hat, rough = Functions.of(bank("hat")), Functions.of(bank("cdf3.3"), "dual_phi")
    with pytest.raises(MathError, match="not in L2"):
        hat.cut(0).bracket(hat, (2, 0))
    with pytest.raises(MathError, match="cannot be shown to exist"):
        rough.triple(rough, Functions.of(bank("cdf3.1"), "dual_phi"))
    with pytest.raises(InputError, match="a triple"):
        hat.triple(hat, hat, (0, 0))
    with pytest.raises(LimitError, match="power of x"):
        hat.bracket(hat, weight=10**6)
