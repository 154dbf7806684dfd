"""`wavesym solve`, and what a solution offers."""

import json
import pickle

import numpy as np
import pytest

from wavesym import InputError, derive, preset, save
from wavesym.galerkin import (
    condition_numbers,
    finite_differences,
    multilevel_operator,
    solve_biharmonic,
    solve_helmholtz,
)
from wavesym.galerkin.examples import EXAMPLE_3

BEAM = ("solve", "biharmonic", "--source", "1", "--level", 4)


def test_the_papers_method_gives_table_2(run):
    result = run(
        *("solve", "helmholtz", "--k", 20000, "--source", EXAMPLE_3.source, "--level", 3),
        *("--radiation", "modified", "--cond", "--json"),
    )
    found = json.loads(result.stdout)
    assert found["size"] == 7
    assert found["relative_l2_error"] == pytest.approx(3.5373, abs=1e-4)
    assert round(found["condition_number"]) == 124515
    assert round(found["schur_condition_number"]) == 9749
    assert found["seconds"] > 0
    assert "level 4 holds them" in result.stderr


def test_values_of_a_cantilever(run):
    found = json.loads(run(*BEAM, "--right", "free", "--at", "0,1", "--json").stdout)
    assert np.array(found["values"]) == pytest.approx(np.array([[0, 0], [1 / 8, 0]]))
    assert "condition_number" not in found
    assert "u'(1)              0.166666666667" in (
        run(*BEAM, "--right", "free", "--at", "1", "--derivative", 1).stdout
    )


def test_a_basis_from_a_file_and_a_source_without_a_closed_form(run):
    save(derive("cdf3.5", "dirichlet", norm="H1"), "basis.json")
    result = run(
        *("solve", "model", "--order", 1, "--alpha", 0, "--source", "1/(1+x)", "--level", 8),
        *("--basis", "basis.json", "--at", "1/2", "--json"),
    )
    found = json.loads(result.stdout)
    assert found["values"] == [[pytest.approx(1.5 * np.log(1.5) - np.log(2)), 0]]
    assert (found["relative_l2_error"], found["quadrature_tolerance"]) == (None, 1e-12)
    assert found["iterations"] > 0


def test_the_solution_is_saved_and_drawn(run, tmp_path):
    run(*BEAM, "-o", "u.csv", "--samples", 17, "--plot", "u.png")
    table = np.genfromtxt(tmp_path / "u.csv", delimiter=",", names=True)
    x = np.linspace(0, 1, 17)
    assert (table["x"].tolist(), table["im"].any()) == (x.tolist(), False)
    assert table["re"] == pytest.approx(x**2 * (1 - x) ** 2 / 24)
    assert (tmp_path / "u.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--level", 21], 2, "past the limit of 20"),
        (["--level", 17, "--cond"], 2, "rows of the matrix"),
        (["--at", "3/2"], 2, "outside [0, 1]"),
        (["--source", "1 +"], 2, "column 4"),
        (["--plot", "u.txt"], 2, ".png"),
        (["--samples", 1], 2, "from 2 up"),
        (["--basis", "missing.json"], 2, "missing.json"),
        (["--left", "free", "--right", "free"], 1, "singular"),
    ],
)
def test_a_refusal_writes_nothing(run, tmp_path, options, status, message):
    result = run(*BEAM, "-o", "u.csv", *options, status=status)
    assert message in result.stderr
    assert (result.stdout, list(tmp_path.iterdir())) == ("", [])


def test_a_solution_takes_points_in_any_shape():
    u = solve_biharmonic(1, 4)
    assert type(u(0.5)) is float
    assert u([[0.5], [0.25]]) == pytest.approx(np.array([[1 / 384], [3 / 2048]]))
    for bad in (1.5, float("nan"), "x", [[0], [0, 1]]):
        with pytest.raises(InputError):
            u(bad)


def test_a_solution_can_be_pickled():
    u = solve_helmholtz(300, "exp(I*x)", 5)
    copy = pickle.loads(pickle.dumps(u))
    assert (copy("1/3"), copy.relative_l2_error) == (u("1/3"), u.relative_l2_error)


def test_a_level_may_come_from_numpy():
    basis, level = preset("hmw2019"), np.int64(5)
    assert solve_helmholtz(10, "x", level)(1) == solve_helmholtz(10, "x", 5)(1)
    assert solve_biharmonic("x", level)(0.5) == solve_biharmonic("x", 5)(0.5)
    assert finite_differences(10, "x", level).size == 32
    assert condition_numbers(basis, level) == condition_numbers(basis, 5)
    assert multilevel_operator(basis, level).shape == (31, 31)


def test_results_have_a_short_repr():
    u = solve_helmholtz(2e4, "+".join(["x"] * 200), 12)
    results = (u, u.source, u.true_solution, finite_differences(10, "1", 12))
    for result, start in zip(results, ("solution", "source", "true", "finite"), strict=True):
        assert repr(result).startswith(f"<{start} ")
        assert len(repr(result)) < 100
