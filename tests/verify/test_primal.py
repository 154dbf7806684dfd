"""Bases with no dual: what their certificate proves, and the commands that take them."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wavesym import Filter, Matrix, certify, derive, export, load, sqrt
from wavesym.exact import is_invertible
from wavesym.exact.growing import stays_invertible
from wavesym.testing import PROPERTIES

SAMPLE = Path(__file__).parents[1] / "tables" / "store" / "samples" / "v2-no-dual.json"
QUADRATICS = load(SAMPLE)


def with_left(basis, **changes):
    return replace(basis, left=replace(basis.left, primal=replace(basis.left.primal, **changes)))


def without_dual(basis):
    ends = {name: replace(end, dual=None) for name, end in basis.ends.items()}
    return replace(basis, bank=replace(basis.bank, dual_a=None, dual_b=None), **ends)


def test_the_certificate_says_what_it_does_not_prove(run):
    said = " ".join(run("verify", SAMPLE).stdout.split())
    assert "ok the levels up to 40 are invertible" in said
    assert "Not proved: that this is a Riesz basis" in said
    assert "Not proved" in export(QUADRATICS, "latex")
    assert certify(derive("cdf2.2")).caveats == ()


def test_a_table_that_states_version_1_is_read_too(run):
    Path("old.json").write_text(json.dumps(json.loads(SAMPLE.read_text()) | {"version": 1}))
    assert load("old.json") == QUADRATICS


def test_the_stiffness_matrix_is_good_and_the_mass_matrix_gets_worse(run):
    """Both figures of level 10 were recomputed without wavesym."""
    coarse, fine = (json.loads(run("cond", SAMPLE, "--level", n, "--json").stdout) for n in (7, 10))
    assert (round(fine["stiffness"], 4), round(fine["mass"], 2)) == (2.8385, 64.62)
    assert fine["mass"] > 1.5 * coarse["mass"]


def test_a_solver_takes_it(run):
    """u'' = 1 has the solution x (x - 1) / 2, which lies in the space."""
    flags = "--order", 1, "--alpha", 0, "--source", 1, "--level", 6, "--at", "1/2", "--json"
    found = json.loads(run("solve", "model", "--basis", SAMPLE, *flags).stdout)
    assert found["values"][0] == pytest.approx([-1 / 8, 0])


@pytest.mark.parametrize("holds", PROPERTIES)
def test_it_has_every_property_of_a_basis(holds):
    assert holds(QUADRATICS) is None


@pytest.mark.parametrize(
    ("bank", "options"),
    [("db2", {"bc": "dirichlet"}), ("hermite3", {"length": 3}), ("cdf2.2", {"coarsest": 12})],
)
def test_a_basis_whose_dual_is_left_out_is_still_invertible(bank, options):
    certificate = certify(without_dual(derive(bank, **options)))
    assert certificate.holds and certificate.caveats


def wavelet_filter(b):
    ends = {
        name: replace(end, primal=replace(end.primal, b=f))
        for (name, end), f in zip(QUADRATICS.ends.items(), (b, b.reflected()), strict=True)
    }
    return replace(QUADRATICS, bank=replace(QUADRATICS.bank, b=b), **ends)


@pytest.mark.parametrize(
    ("spoiled", "name"),
    [
        (with_left(QUADRATICS, B=Matrix([["1/2"]])), "1 vanishing moments"),
        (with_left(QUADRATICS, B_L=Matrix([[0]]), B=Matrix([[0]])), "the levels up to 40"),
        (wavelet_filter(Filter([1, 1], 1)), "det {a; b} has no zero"),
        (replace(QUADRATICS, coarsest=0), "coarse levels are invertible"),
    ],
)
def test_each_check_can_fail(spoiled, name):
    certificate = certify(spoiled)
    assert any(check.name.startswith(name) for check in certificate.failures)
    assert certificate.caveats == ()


@given(
    st.lists(st.lists(st.integers(-1, 1), min_size=4, max_size=4), min_size=2, max_size=2),
    st.sampled_from([0, sqrt(2)]),
)
def test_a_growing_matrix_is_judged_as_its_rank_judges_it(stencil, corner):
    def matrix(size):
        def entry(i, j):
            place = j - i // 2 * 2 + 1
            return (stencil[i % 2][place] if 0 <= place < 4 else 0) + corner * (i + j == 0)

        return Matrix([[entry(i, j) for j in range(size)] for i in range(size)])

    growths = [0, 1, 2, 5]
    expected = [is_invertible(matrix(12 + 2 * n)) for n in growths]
    assert stays_invertible(matrix(12), 2, growths) == expected
