"""The smaller rows of the paper's tables.

The figures here have more digits than the print, and were recomputed without wavesym. Each must be
met within one unit of its last digit.
"""

import json
from decimal import Decimal

import numpy as np
import pytest

from wavesym import preset
from wavesym.galerkin import condition_numbers, solve_biharmonic
from wavesym.galerkin.examples import EXAMPLE_3, EXAMPLE_4, EXAMPLE_5
from wavesym.paper import printed
from wavesym.paper.printed import Erratum
from wavesym.paper.reproduction import TABLES, Figure

pytestmark = pytest.mark.filterwarnings("ignore::wavesym.WavesymWarning")


def digits(row):
    """The figures of a text. An error of "0" per cent is one below 1e-9."""
    units = [1e-9 if x == "0" else 10.0 ** Decimal(x).as_tuple().exponent for x in row.split()]
    return [pytest.approx(float(x), abs=u, rel=0) for x, u in zip(row.split(), units, strict=True)]


@pytest.mark.parametrize(
    ("level", "row"), [(11, "18.4336 16.9644 1.6999e6"), (12, "19.2825 17.2715 6.7995e6")]
)
def test_table_1(level, row):
    found = condition_numbers(preset("hmw2019"), level)
    assert [found.mass, found.stiffness, found.single_scale_stiffness] == digits(row)


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("example", "level", "row"),
    [
        (EXAMPLE_3, 3, "124515 9749 353.726 4.6727 73.5426"),
        (EXAMPLE_3, 4, "59241 14372 0 7.1979 73.2591"),
        (EXAMPLE_3, 7, "62679 18534 0 13.4845 68.8962"),
        (EXAMPLE_4, 6, "282841 72458 0.233087 11.7155 83.5039"),
        (EXAMPLE_4, 8, "286785 75179 0.0170143 15.0079 82.8796"),
        (EXAMPLE_4, 10, "288106 76805 0.00165846 17.4549 82.7222"),
    ],
)
def test_tables_2_and_3(example, level, row):
    u, plain = example.solve(level), example.solve(level, waves=False)
    found = [u.condition_number, u.schur_condition_number, 100 * u.relative_l2_error]
    assert [*found, plain.condition_number, 100 * plain.relative_l2_error] == digits(row)
    assert u.size == 2**level - 1


def test_the_norms_of_the_true_solutions():
    norms = [example.solve(4).true_solution.l2_norm for example in (EXAMPLE_3, EXAMPLE_4)]
    assert norms == digits("0.4833753146 6.354312251e-5")


def test_example_4_with_the_natural_condition():
    errors = [100 * EXAMPLE_4.solve(n, radiation="natural").relative_l2_error for n in (6, 8, 10)]
    assert errors == digits("0.18462 0.012795 0.0012922")


@pytest.mark.parametrize(
    ("level", "size", "error"),
    [(7, 254, "3.6898e-1"), (8, 510, "2.3512e-2"), (11, 4094, "5.7768e-6")],
)
def test_table_4(level, size, error):
    u = solve_biharmonic(EXAMPLE_5, level)
    assert [100 * u.relative_l2_error] == digits(error)
    assert (u.size, u.iterations) == (size, 0)
    assert u.matrix.nnz == size
    assert u.matrix.diagonal() == pytest.approx(1)


def test_example_5_gives_the_hermite_interpolant():
    u, x = solve_biharmonic(EXAMPLE_5, 7), np.linspace(0, 1, 129)
    sine, cosine = np.sin(50 * np.pi * x), np.cos(50 * np.pi * x)
    assert u(x) == pytest.approx(sine * (x - x**2), abs=1e-9)
    assert u(x, 1) == pytest.approx(50 * np.pi * cosine * (x - x**2) + sine * (1 - 2 * x), abs=1e-8)


@pytest.mark.parametrize(("level", "row"), [(9, "1024 119.92 106.00"), (10, "3792 52.40 85.97")])
def test_the_finite_differences_of_table_2_as_printed(level, row):
    u = EXAMPLE_3.finite_differences(level)
    assert [u.condition_number, 100 * u.discrete_error, 100 * u.relative_l2_error] == digits(row)


def test_with_the_mean_at_a_jump_the_differences_are_exact_at_the_nodes():
    assert EXAMPLE_3.finite_differences(9, jumps="mean").discrete_error < 1e-10


@pytest.mark.parametrize(
    ("computed", "erratum", "verdict"),
    [
        (18.43369, None, "match"),
        (18.4338, None, "mismatch"),
        (19.0001, Erratum("", "19.000"), "erratum"),
        (19.002, Erratum("", "19.000"), "mismatch"),
        (18.5, Erratum("", share=0.01), "erratum"),
        (18.7, Erratum("", share=0.01), "mismatch"),
        (float("nan"), Erratum("", share=0.01), "mismatch"),
        (None, None, "mismatch"),
    ],
)
def test_an_erratum_excuses_only_its_own_value(computed, erratum, verdict):
    assert Figure(computed, "18.4336", erratum).verdict == verdict


def test_reproduce_notes_the_errata(run):
    records = json.loads(run("reproduce", "--quick", "--json").stdout)
    noted = {(r["table"], r["row"], r["column"]) for r in records if r["verdict"] != "match"}
    assert {r["table"] for r in records} == {table.name for table in TABLES}
    assert {("Table 1", "12", "FEM stiffness"), ("Example 2", "dual psi^R", "value")} < noted
    assert noted <= printed.ERRATA.keys()


def test_reproduce_fails_on_a_difference_that_is_no_erratum(run, monkeypatch):
    monkeypatch.setattr("wavesym.paper.reproduction.TABLES", TABLES[1:2])
    monkeypatch.setattr("wavesym.paper.reproduction.ERRATA", {})
    assert "1/8 !" in run("reproduce", status=1).stdout
