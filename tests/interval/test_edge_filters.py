"""The edge filters that are found with no guess, and the proof that a table holds them."""

import ctypes
import json
import shutil
import subprocess
from dataclasses import replace
from decimal import Context, Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wavesym import Bank, Filter, MathError, Matrix, bank, certify, derive, export, load, save
from wavesym.design.identification import identified
from wavesym.exact import Balls, kernel, midpoint, over, sqrt, vstack
from wavesym.exact.domains.values import leaves
from wavesym.interval.edge_filters import EDGE_FILTERS, edge_basis

WIDE = Context(prec=500)


def entries(basis):
    sides = [side for end in basis.ends.values() for side in end.sides.values()]
    norms = [Matrix([list(leaves(basis.squared_norms))])]
    return norms + [M for side in sides for M in (side.A_c, side.A_L, side.A, side.B_L, side.B)]


def orthonormal_rows(basis, name):
    """The scaling rows and then the wavelet rows of one end, between functions of norm 1."""
    side, norms = basis.ends[name].primal, basis.squared_norms
    phi, psi = (getattr(norms, f"{name}_{kind}") for kind in ("phi", "psi"))
    rows = vstack([side.phi_rows(), side.psi_rows()])
    fine = [sqrt(2 * x) for x in phi] + [sqrt(2)] * side.A.width
    coarse = [1 / sqrt(x) for x in phi + psi]
    return Matrix.diagonal_of(coarse) @ rows @ Matrix.diagonal_of(fine)


@pytest.mark.parametrize(
    "name", ["db2", "db3", "coif1", pytest.param("sym4", marks=pytest.mark.sweep)]
)
def test_the_balls_contain_the_entries_that_the_general_algorithms_find_exactly(name):
    exact, found = derive(name), edge_basis(identified(bank(name)), 40)
    assert (found.coarsest, found.right.dual.n_psi) == (exact.coarsest, exact.right.dual.n_psi)
    for ours, theirs in zip(entries(found), entries(exact), strict=True):
        gap = (ours - theirs).over(balls := found.domain)
        assert balls.apart_from_zero(gap.block(balls)) is None
        assert gap.bound() < Fraction(1, 10**40)


def test_the_published_rows_of_db2():
    """Cohen, Daubechies and Vial's scaling rows, as the R package wavethresh 4.7.3 has them."""
    published = {
        "left": "0.6033325119 0.6908955318 -0.3983129977 0 0 "
        "0.03751746045 0.4573276599 0.8500881025 0.2238203570 -0.1292227434",
        "right": "0.8705087534 0.4348969980 0.2303890438 0 0 "
        "-0.1942334074 0.1901514184 0.3749553316 0.7675566693 0.4431490496",
    }
    for name, rows in published.items():
        ours = orthonormal_rows(derive("db2", digits=20), name)[:2].entries()
        assert list(map(float, ours)) == pytest.approx([*map(float, rows.split())], abs=1e-10)


@pytest.mark.parametrize("name", ["sym8", "coif2"])
def test_at_50_digits_the_rows_are_orthonormal_and_the_wavelets_have_their_moments(name):
    basis = derive(name, digits=50)
    assert certify(basis).distance == Fraction(1, 10**50)
    for label, end in basis.ends.items():
        rows = orthonormal_rows(basis, label)
        assert (rows @ rows.T - Matrix.identity(rows.height)).bound() < Fraction(1, 10**50)
        for n in range(end.primal.count):
            assert Matrix([end.primal.psi_L.moment(n)]).bound() < Fraction(1, 10**40)


def test_the_weaker_certificate_agrees():
    """Without their route the same entries are judged by the general checks, integrals and all."""
    basis = derive("sym5", length=3)
    ends = {name: replace(end, route="") for name, end in basis.ends.items()}
    found = certify(replace(basis, **ends))
    assert found.holds
    assert found.distance is None
    assert basis.coarsest == basis.J_0 == 2


def test_a_reflected_and_shifted_bank_with_another_sign_takes_the_same_route():
    own = bank("db6").reflected()
    a, b = own.a.shifted(3), own.b.shifted(-1) * -1
    basis = derive(Bank(a, b, a, b))
    assert basis.left.route == EDGE_FILTERS
    assert certify(basis).distance == Fraction(1, 10**30)
    assert basis.left.primal.A_L == derive("db6").right.primal.A_L


def test_a_rational_mask_that_is_near_db2_is_not_taken_for_it():
    a = Filter([round(tap[0, 0], 99) for tap in bank("db2").a])
    b = a.alternated().reflected().shifted(1)
    assert identified(over(Bank(a, b, a, b), Balls(128))) is None


def test_a_level_on_which_the_ends_do_not_fit():
    with pytest.raises(MathError, match="J_0 = 4"):
        derive("sym8", coarsest=3)
    assert "below J_0 = 4" in str(certify(replace(derive("sym8"), coarsest=3)).failures[0])


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    path = tmp_path_factory.mktemp("edges") / "table.json"
    save(derive("sym5", digits=20), path)
    return path, path.read_text(encoding="utf-8")


def places(node):
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(value, dict | list):
            yield from places(value)
        elif isinstance(key, int) and isinstance(value, str):
            yield node, key


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(1, 19))
def test_one_wrong_digit_above_the_distance_fails(table, which, place):
    path, document = table[0], json.loads(table[1])
    found = list(places([document[k] for k in ("bank", "left", "right", "squared_norms")]))
    row, column = found[which % len(found)]
    row[column] = str(WIDE.add(Decimal(row[column]), Decimal(10) ** -place))
    path.write_text(json.dumps(document), encoding="utf-8")
    assert not certify(load(path))


def test_a_mask_that_is_wrong_in_the_22nd_place_and_is_still_orthogonal_is_found_out(tmp_path):
    """It is moved by 1e-22 along the orthogonal masks that have all but the last sum rule."""
    save(basis := derive("db6", digits=30), path := tmp_path / "table.json")
    assert certify(load(path)).distance == Fraction(1, 10**30)
    a, window = basis.bank.a.sharp, range(12)
    tangents = [a.block([n], window) + a.block([-n], window) for n in range(6)]
    rules = Matrix([[(-1) ** k * k**n for k in window] for n in range(5)])
    direction = kernel(vstack([*tangents, rules]).T)
    moved = (a.row() + direction / (direction.bound() * 10**22)).entries()
    taps = [midpoint(x) for x in moved]
    wrong = Filter(taps)
    assert ((wrong @ wrong.adjoint()).phase(0) * 2 - Filter([1])).row().bound() < 1e-40
    document = json.loads(path.read_text(encoding="utf-8"))
    decimals = [f"{WIDE.divide(x.numerator, x.denominator):.40f}" for x in taps]
    for name in ("a", "dual_a"):
        document["bank"][name]["taps"] = [[[x]] for x in decimals]
    path.write_text(json.dumps(document), encoding="utf-8")
    found = certify(load(path))
    assert found.distance is None
    assert "no such bank" in str(found.failures[0])


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
def test_the_c_function_of_the_manual_is_orthogonal_and_gives_polynomials_no_details(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "catalogue.md").read_text(encoding="utf-8")
    basis = derive("sym6")
    (tmp_path / "sym6.h").write_text(export(basis, "c", orthonormal=True, prefix="sym6"))
    (tmp_path / "step.c").write_text(page.split("```c\n")[1].split("```")[0])
    subprocess.run(["cc", "-shared", "-fPIC", "step.c", "-o", "step.so"], cwd=tmp_path, check=True)
    forward, T = ctypes.CDLL(str(tmp_path / "step.so")).forward, np.zeros((32, 32))
    for x, y in zip(np.eye(32), T, strict=True):
        forward(32, x.ctypes, y[:16].ctypes, y[16:].ctypes)
    assert T @ T.T == pytest.approx(np.eye(32), abs=1e-14)
    norms = [*basis.squared_norms.left_phi, *[1] * 20, *basis.squared_norms.right_phi[::-1]]
    cubic = np.array(basis.scaling_functions(5).moment(3), float) / np.sqrt(np.array(norms, float))
    assert (cubic @ T)[16:] == pytest.approx(0, abs=1e-15)
