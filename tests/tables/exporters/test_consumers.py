"""Each export is read by the program that it is for. A test is skipped where that is absent."""

import csv
import importlib.util
import io
import json
import shutil
import subprocess
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import pywt
import scipy.io

from wavesym import derive, load, preset
from wavesym.design import named
from wavesym.tables import export

HERE = Path(__file__).parent
NAME = "=1+1 */ ??/ 'a' \"b\" \\end{x} $_%&#^~ <i>[c](d)|`\nnext = 2 # é波"
"""A name with the signs that mean something in one of the formats."""


def needs(program):
    return pytest.mark.skipif(shutil.which(program) is None, reason=f"{program} is not installed")


def output_of(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=120, check=False)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")
    return done.stdout.decode(errors="replace")


def imported(text, folder):
    (path := folder / "exported.py").write_text(text, encoding="utf-8")
    spec = importlib.util.spec_from_file_location("exported", path)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def floats(M):
    return np.array([float(x) for x in M.entries()]).reshape(M.shape)


@cache
def basis(key):
    """The paper's; one with no boundary function; unlike ends; r = 2; a number field; no dual."""
    make = {
        "paper": lambda: preset("hmw2019"),
        "haar": lambda: derive("haar"),
        "mixed": lambda: derive("cdf3.5", left="dirichlet", length=2),
        "hermite": lambda: derive("hermite3", left="clamped"),
        "db2": lambda: derive("db2"),
        "no-dual": lambda: load(HERE.parent / "store" / "samples" / "no-dual-basis.csv"),
    }
    return replace(make[key](), name=NAME)


@pytest.mark.sampled
@needs("gcc")
@pytest.mark.parametrize(
    ("key", "options", "c"),
    [
        ("paper", {}, 2),
        ("haar", {"normalisation": 2}, 1),
        ("mixed", {"normalisation": "sqrt2"}, 2**0.5),
        ("hermite", {"digits": 30}, 2),
        ("db2", {"orthonormal": True}, 2**0.5),
    ],
)
def test_a_c_program_reconstructs_a_signal(key, options, c, tmp_path):
    (tmp_path / "basis.h").write_text(export(basis(key), "c", prefix="w", **options))
    flags = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-I.", "-DLEVEL=5"]
    output_of(tmp_path, "gcc", *flags, f"-DFACTOR={c}", HERE / "reconstruct.c", "-o", "program")
    numbers, name = output_of(tmp_path, tmp_path / "program").split("\n", 1)
    signal = np.arange(basis(key).size(6)) ** 2 % 17
    assert np.abs(np.array(numbers.split(), float) - signal).max() < 1e-10
    assert name == NAME


@needs("octave")
def test_octave_runs_the_matlab_script(tmp_path):
    keys = ["paper", "haar", "hermite", "db2", "no-dual"]
    for key in keys:
        (tmp_path / f"s{keys.index(key)}.m").write_text(export(basis(key), "matlab", prefix="w"))
    show = (
        "disp(jsonencode(w.name)); for M = {w.bank.b.start, w.bank.b.taps, w.left.primal.A_c, "
        "w.right.primal.B_L, w.right.primal.B}, printf('%.17g ', M{1}); printf('\\n'); end;"
    )
    script = "".join(f"s{n}; {show}" for n in range(len(keys)))
    lines = iter(output_of(tmp_path, "octave", "-qfH", "--eval", script).splitlines())
    for found in map(basis, keys):
        b, right = found.bank.b, found.right.primal
        assert json.loads(next(lines)) == NAME
        assert int(next(lines)) == b.start
        for M in (b.row(), found.left.primal.A_c, right.B_L, right.B):
            assert list(map(float, next(lines).split())) == list(floats(M).flatten("F"))


@needs("pdflatex")
@pytest.mark.parametrize(
    ("key", "options"),
    [("paper", {}), ("mixed", {}), ("no-dual", {"digits": 40}), ("db2", {"orthonormal": True})],
)
def test_pdflatex_sets_the_latex_within_the_margins(key, options, tmp_path):
    (tmp_path / "basis.tex").write_text(export(basis(key), "latex", **options))
    log = output_of(tmp_path, "pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "basis")
    assert "Output written on basis.pdf" in log
    assert "Overfull" not in log


def test_the_latex_holds_the_equations_of_the_papers_example_2():
    text = "".join(export(preset("hmw2019"), "latex").split())
    assert r"a&=\left\{\tfrac{1}{4},\tfrac{1}{2},\tfrac{1}{4}\right\}_{[-1,1]}" in text
    assert (
        r"\psi^{L}&=2\begin{bmatrix}-\tfrac{1}{4}&-\tfrac{1}{8}\\[0.3em]"
        r"-\tfrac{27}{64}&\tfrac{37}{128}\end{bmatrix}\phi^{L}(2\cdot)"
        r"+2\begin{bmatrix}\tfrac{3}{4}\\[0.3em]\tfrac{1}{64}\end{bmatrix}\phi(2\cdot-3)"
    ) in text


@pytest.mark.parametrize("key", ["paper", "haar", "mixed", "hermite", "no-dual"])
def test_python_imports_every_fraction(key, tmp_path):
    found = basis(key)
    module = imported(export(found, "python"), tmp_path)
    assert (module.name, module.length, module.coarsest) == (NAME, found.length, found.coarsest)
    for name, f in found.bank.filters.items():
        taps = [tap.tolist() if module.r > 1 else tap[0, 0] for tap in f]
        assert module.bank[name] == {"start": f.start, "taps": taps}
    for label, end in found.ends.items():
        for name, side in end.sides.items():
            blocks = {k: M for k in ("A_c", "A_L", "A", "B_L", "B") if (M := getattr(side, k))}
            expected = {k: M.tolist() for k, M in blocks.items()}
            shifts = {"n_phi": side.n_phi, "n_psi": side.n_psi}
            assert getattr(module, label)[name] == expected | shifts


@pytest.mark.parametrize(
    ("options", "tap"),
    [
        ({"normalisation": 2}, Fraction(1)),
        ({"normalisation": "sqrt2"}, 0.5**0.5),
        ({"normalisation": "sqrt2", "digits": 25}, Decimal("0.7071067811865475244008444")),
    ],
)
def test_python_gets_the_type_that_holds_the_digits(options, tap, tmp_path):
    found = imported(export("haar", "python", **options), tmp_path).bank["a"]["taps"][0]
    assert (found, type(found)) == (tap, type(tap))


SPLINES = [name for name in pywt.wavelist("bior") if name[4] in "123"]
TOLERANCES = dict.fromkeys([*SPLINES, "rbio2.4", "db2", "db3", "db4", "db5", "coif1"], 3e-16)
TOLERANCES |= {"bior4.4": 1e-12, "sym4": 1e-12}  # PyWavelets stores these to 12 digits.


@pytest.mark.sampled
@pytest.mark.filterwarnings("ignore:what is exported fails a check")  # bior3.1 is not in L2.
@pytest.mark.parametrize("name", TOLERANCES)
def test_pywavelets_gets_its_own_banks_from_ours(name, tmp_path):
    ours, theirs = imported(export(name, "pywt"), tmp_path).wavelet, pywt.Wavelet(name)
    assert np.abs(np.subtract(ours.filter_bank, theirs.filter_bank)).max() <= TOLERANCES[name]
    assert ours.orthogonal == (theirs.dec_lo == theirs.rec_lo[::-1])


@pytest.mark.parametrize("name", ["cdf4.6", "dd4.2", "db3"])
def test_pywavelets_reconstructs_with_a_bank_that_it_lacks(name, tmp_path):
    text = export(replace(named(name).reflected(), name=NAME), "pywt")
    wavelet, signal = imported(text, tmp_path).wavelet, np.arange(128) ** 2 % 17
    back = pywt.waverec(pywt.wavedec(signal, wavelet, level=2), wavelet)
    assert np.abs(back - signal).max() < 1e-12
    assert wavelet.name == NAME
    assert "interior filters only" in text


def matrix_market(subject, **options):
    return scipy.io.mmread(io.StringIO(export(subject, "mtx", **options))).toarray()


@pytest.mark.parametrize("key", ["paper", "hermite", "db2", "no-dual"])
def test_scipy_reads_level_matrices_that_invert_each_other(key):
    found = basis(key)
    for level in (found.coarsest, 4):
        whole, dual = (matrix_market(found, level=level, matrix=x) for x in ("AB", "dual_AB"))
        assert np.abs(2 * dual @ whole.T - np.eye(found.size(level + 1))).max() < 1e-12
    for name, M in zip("AB", found.level_matrices(4), strict=True):
        assert np.array_equal(matrix_market(found, level=4, matrix=name), floats(M.dense()))


def test_a_name_is_no_formula_in_a_spreadsheet_and_no_markup_in_markdown():
    for options in ({}, {"digits": 5}):
        rows = list(csv.DictReader(io.StringIO(export(basis("paper"), "csv", **options))))
        assert [json.loads(row["text"]) for row in rows if row["key"] == "name"] == [NAME]
        assert not any(row["text"].startswith(("=", "+", "-", "@")) for row in rows)
        assert json.loads(export(basis("paper"), "json", **options))["name"] == NAME
    assert "next" not in export(basis("paper"), "mtx")
    parser = pytest.importorskip("markdown_it").MarkdownIt().enable("table")
    tokens = parser.parse(export(basis("paper"), "markdown"))
    title = " ".join(["Wavelet basis", *NAME.splitlines()])
    assert [(x.type, x.content) for x in tokens[1].children] == [("text", title)]
    assert {x.type for token in tokens for x in token.children or ()} == {"text"}
    assert sum(token.type == "table_open" for token in tokens) == 1 + 4 * 3
