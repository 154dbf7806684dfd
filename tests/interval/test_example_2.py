"""Example 2 of the paper: its printed fractions, its misprint, and any other wrong entry."""

import json
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wavesym import Matrix, Refinable, bank, certify, export, family, preset, to_sympy
from wavesym.interval import dual_scaling, dual_side, primal_scaling, wavelet_space
from wavesym.tables.store.from_document import from_document

SCALING = {"n_phi": 3, "A_c": "1 0 0; 0 1 0", "A_L": "0 0; 1/2 1/4", "A": "1/4 1/2 1/4; 1/4 0 0"}
DUAL_SCALING = {
    "n_phi": 3,
    "A_c": "1 0 -1 -2; 0 1 2 3",
    "A_L": "0 -1/4; 1/2 3/4",
    "A": "1/4 3/4 1/4 -1/8; 1/4 -1/8 0 0",
}
# The last column of the right end's dual B has the factor 2 that the paper's print leaves out.
WAVELETS = {
    ("left", "primal"): (2, "-1/4 -1/8; -27/64 37/128", "3/4 -1/4 -1/8; 1/64 5/64 5/128"),
    ("left", "dual"): (2, "-5/32 -3/16; -1/2 1", "1/2 -1/4; 0 0"),
    ("right", "primal"): (3, "2/7 0; -9/28 1/4", "-1/2 1/7 1/14; -1/16 5/56 5/112"),
    ("right", "dual"): (3, "5/16 3/32; -1/2 5/4", "-23/32 23/64; -1/4 1/8"),
}


def printed(end, side):
    wavelets = dict(zip(("n_psi", "B_L", "B"), WAVELETS[end, side], strict=True))
    return {
        key: value if isinstance(value, int) else [row.split() for row in value.split(";")]
        for key, value in ((SCALING if side == "primal" else DUAL_SCALING) | wavelets).items()
    }


def table():
    return json.loads(export(preset("hmw2019"), "json"))


def entries(node, path=()):
    """The path to each number of the matrices below a node."""
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from entries(child, (*path, key))
    elif isinstance(node, str) and isinstance(path[-1], int):
        yield path


def changed(path, by):
    node = document = table()
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = str(Fraction(node[path[-1]]) + by)
    return from_document(document)


@pytest.mark.parametrize(("end", "side"), WAVELETS)
def test_the_printed_fractions(end, side):
    assert table()[end][side] == printed(end, side)


def test_the_printed_levels():
    basis = preset("hmw2019")
    assert (basis.J_0, basis.dual_J_0, basis.size(2)) == (2, 3, 3)


def test_the_algorithms_one_by_one():
    filters = bank("cdf2.2")
    first = primal_scaling(Refinable(filters.a), p=[1], n_phi=3)
    assert first.A_p == Matrix([[2, 1, 0]])  # x has the coefficient k at phi(x - k).
    third = dual_scaling(first.scaling, Refinable.dual_of(filters))
    space = wavelet_space(first.scaling, third.scaling, filters)
    primal = space.side(Matrix([[0, 1], ["1/4", "-5/16"]]))
    for name, side in (("primal", primal), ("dual", dual_side(primal, filters, third.scaling))):
        for key, value in printed("left", name).items():
            assert getattr(side, key) == (value if isinstance(value, int) else Matrix(value))


def test_the_misprint_is_caught_and_placed(run, tmp_path):
    document = table()
    (tmp_path / "right.json").write_text(json.dumps(document))
    document["right"]["dual"]["B"] = [["-23/32", "23/128"], ["-1/4", "1/16"]]
    (tmp_path / "printed.json").write_text(json.dumps(document))
    assert "Certified" in run("verify", "right.json").stdout
    assert "right end: dual wavelet rows" in run("verify", "printed.json", status=1).stderr
    first = certify(from_document(document)).failures[0]
    # The tap 23/64 became 23/128, and it meets a(-1) = 1/4 or a(0) = 1/2, times 2.
    assert (first.end, first.matrix, first.entry[0]) == ("right", "2 dual_B A^T", 0)
    assert first.residual == 2 * Fraction(-23, 128) * Fraction(1, 2)


@settings(max_examples=60)
@given(st.data(), st.fractions(-4, 4, max_denominator=10**12).filter(bool))
def test_any_change_of_any_one_entry_is_caught(data, by):
    assert not certify(changed(data.draw(st.sampled_from(list(entries(table())))), by))


@pytest.mark.sweep
def test_a_tiny_change_of_each_boundary_entry_is_caught_at_its_end():
    paths = [path for path in entries(table()) if path[0] != "bank"]
    assert len(paths) == 108
    for path in paths:
        assert {c.end for c in certify(changed(path, Fraction(1, 10**30))).failures} == {path[0]}


def test_it_is_a_member_of_the_symbolic_family():
    basis, hats = preset("hmw2019"), family("cdf2.2", "dirichlet", n_phi=3)
    values = hats.parameters_of(basis)
    assert hats.member(values) == basis
    at = {t: to_sympy(value) for t, value in values.items()}
    assert all(condition.subs(at) for condition in hats.conditions)
    for name, end in (("left", hats.left), ("right", hats.right)):
        for side, matrices in (("primal", end.B_L), ("dual", end.dual_B_L)):
            assert matrices.subs(at) == to_sympy(Matrix(printed(name, side)["B_L"]))
