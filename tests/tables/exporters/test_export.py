"""The numbers and the options of an export. Python's `decimal` is the reference for rounding."""

import decimal
import json
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from wavesym import InputError, Matrix, derive, preset, sqrt
from wavesym.tables import export
from wavesym.tables.writing import FORMATS
from wavesym.text.surds import Surd

derived = cache(derive)


@settings(max_examples=100)
@given(st.fractions(), st.integers(1, 60))
@example(Fraction(1, 8), 2)
@example(Fraction(-3, 8), 2)
@example(Fraction(9999, 10**9), 3)
def test_a_fraction_is_correctly_rounded(x, digits):
    assert Decimal(Surd(x).decimal(digits)) == decimal.Context(digits).divide(*x.as_integer_ratio())
    assert float(Surd(x).decimal()) == float(x)


@given(st.integers(1, 10**9), st.integers(1, 200))
def test_a_root_is_correctly_rounded_inside_and_outside_the_field(n, digits):
    expected = decimal.Context(digits).sqrt(n)
    assert Decimal(Surd(Fraction(1), Fraction(n)).decimal(digits)) == expected
    assert Decimal(Surd(sqrt(n)).decimal(digits)) == expected


@pytest.mark.parametrize(("total", "factor"), [("1", 1), ("sqrt2", 2**0.5), ("2", 2)])
def test_a_normalisation_scales_the_refinement_rows_and_nothing_else(total, factor):
    basis = preset("hmw2019")
    table = json.loads(export(basis, "json", normalisation=total, digits=17))
    assert sum(float(tap[0][0]) for tap in table["bank"]["dual_a"]["taps"]) == pytest.approx(factor)
    for key, scale in (("A_c", 1), ("A_L", factor), ("B", factor)):
        expected = [float(x) * scale for x in getattr(basis.right.dual, key).entries()]
        assert [float(x) for row in table["right"]["dual"][key] for x in row] == pytest.approx(
            expected
        )


def exactly(rows):
    return Matrix([[Fraction(x) for x in row] for row in rows])


def distance_from_orthonormal(M):
    return max(abs(x) for x in (M @ M.T - Matrix.identity(M.height)).entries())


@pytest.mark.parametrize("name", ["db2", "db3", "dghm"])
def test_at_50_digits_the_edge_filters_are_orthonormal_to_1e_48(name):
    table = json.loads(export(derived(name), "json", orthonormal=True, digits=50))
    for end in (table["left"], table["right"]):
        side = end["primal"]
        rows = [x + y for k in "AB" for x, y in zip(side[f"{k}_L"], side[k], strict=True)]
        width = max(map(len, rows))
        M = exactly([row + [0] * (width - len(row)) for row in rows])
        assert distance_from_orthonormal(M) < Fraction(1, 10**48)
        assert all(end["dual"][key] == side[key] for key in ("A_L", "A", "B_L", "B"))


@pytest.mark.parametrize("name", ["db2", "dghm", "legendre2"])
def test_at_50_digits_a_level_matrix_is_orthogonal_to_1e_48(name):
    basis = derived(name)
    for level in (basis.coarsest, 3):
        text = export(basis, "mtx", orthonormal=True, digits=50, level=level)
        size, *entries = (line.split() for line in text.splitlines() if line[0] != "%")
        rows = [[0] * int(size[1]) for _ in range(int(size[0]))]
        for i, j, x in entries:
            rows[int(i) - 1][int(j) - 1] = x
        assert distance_from_orthonormal(exactly(rows)) < Fraction(1, 10**48)


def test_dghm_gets_the_orthonormal_taps_of_its_authors():
    """At sum sqrt(2), a(0) is [3/(5 sqrt(2)), 4/5; -1/20, -3/(10 sqrt(2))] in closed form."""
    tap = json.loads(export("dghm", "json", orthonormal=True))["bank"]["a"]["taps"][0]
    expected = [0.6 / 2**0.5, 0.8, -0.05, -0.3 / 2**0.5]
    assert [float(Fraction(x)) for row in tap for x in row] == pytest.approx(expected, abs=1e-15)


@pytest.mark.parametrize("kind", FORMATS)
def test_the_command_writes_each_format_with_its_convention(kind, run):
    printed = run("export", "hmw2019", "--format", kind).stdout
    assert run("export", "hmw2019", "--format", kind, "-o", "file").stdout == ""
    assert Path("file").read_text(encoding="utf-8") == printed
    assert ("sum to sqrt(2)" if kind == "pywt" else "sums to") in printed


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("hermite3 --format pywt", 1, "scalar filters only"),
        ("bspline3 --format pywt", 1, "needs a finitely supported dual"),
        ("cdf2.2 --format c --orthonormal", 1, "only an orthogonal bank"),
        ("hmw2019 --format mtx --level 1", 1, "there is no level 1"),
        ("hmw2019 --format mtx --level 30", 2, "past the limit"),
        ("haar --format mtx", 2, "derive a basis first"),
        ("haar --format c --level 3", 2, "only the format mtx"),
        ("haar --format c --digits 0", 2, "from 1 up"),
        ("haar --format c --digits 1001", 2, "past the limit"),
        ("haar --format c --prefix a;b", 2, "a prefix is a letter"),
        ("haar --format matlab --prefix end", 2, "keyword of MATLAB"),
        ("haar --format pywt --normalisation 1", 2, "always sum to sqrt"),
        ("haar --format c -o nowhere/file", 2, "cannot write nowhere/file"),
    ],
)
def test_what_cannot_be_exported_is_refused(arguments, status, message, run):
    assert message in run("export", *arguments.split(), status=status).stderr


def test_a_wrong_argument_in_python_is_named():
    with pytest.raises(InputError, match="the format is one of json"):
        export("haar", "xml")
    with pytest.raises(InputError, match="a Bank or a Basis, not list"):
        export([1, 1], "json")


@pytest.mark.parametrize("kind", ["json", "csv"])
def test_a_rounded_export_is_not_taken_for_a_table(kind, run):
    run("export", "hmw2019", "--format", kind, "--digits", 8, "-o", "file")
    assert "only an exact table reads back" in run("verify", "file", status=2).stderr


def test_a_basis_that_fails_a_check_is_converted_but_enters_no_program(run):
    Path("wrong.json").write_text(export(preset("hmw2019"), "json").replace("-27/64", "-27/65"))
    assert "fails a check" in run("export", "wrong.json", "--format", "csv").stderr
    assert "is not exported" in run("export", "wrong.json", "--format", "c", status=1).stderr


def test_a_bank_outside_l2_is_exported_with_a_note(run):
    assert "the dual phi is in L2" in run("export", "cdf4.4", "--format", "c").stderr


def test_deriving_verifying_and_exporting_load_neither_numpy_nor_scipy(tmp_path):
    (tmp_path / "db2.txt").write_text("Lo_R = [0.4830 0.8365 0.2241 -0.1294]")
    commands = ["derive --preset hmw2019", "derive db2.txt -o t.json", "verify t.json"]
    commands += [f"export t.json --format {kind} -o t.{kind}" for kind in FORMATS]
    commands += ["verify t.csv", "export t.json --format c --orthonormal --digits 50"]
    script = (
        "import sys; from wavesym.cli import main\n"
        f"assert not any(main(x.split(), standalone_mode=False) for x in {commands})\n"
        "print({'flint', 'numpy', 'scipy', 'sympy'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, check=True
    )
    assert done.stdout.splitlines()[-1] == b"{'flint'}"


def test_python_takes_the_name_of_a_preset_and_numpy_integers():
    assert '"-27/64"' in export("hmw2019", "json")
    assert "0.70711" in export("haar", "matlab", normalisation="sqrt2", digits=np.int64(5))
