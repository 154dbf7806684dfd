"""The console: its width, rounded entries, progress, and streams that fail."""

import json
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import wavesym
from wavesym.cli.console import folded, shown

COMMAND = [sys.executable, "-m", "wavesym"]


@pytest.mark.sampled
@pytest.mark.parametrize(
    "line",
    [
        "derive db3",
        "derive cdf4.6",
        pytest.param("derive cdf3.9 --bc dirichlet", marks=pytest.mark.sweep),
        "derive hermite3",
        "derive legendre5",
        "analyze db4",
        "analyze legendre8",
        pytest.param("design dual hermite3 --sum-rules 6 -o bank.json", marks=pytest.mark.sweep),
    ],
)
def test_a_result_fits_a_hundred_columns(run, line):
    assert max(map(len, run(*line.split()).stdout.splitlines())) <= 100


def test_rounded_entries_are_said_to_be_so_and_a_flag_gives_them_in_full(run):
    text = run("derive", "db2").stdout
    assert "0.3415063509" in text  # (1 + sqrt(3)) / 8
    assert "rounded" in text
    text = run("derive", "db2", "--exact").stdout
    assert "1/8 + 1/8*sqrt(3)" in text
    assert "rounded" not in text + run("derive", "cdf2.2").stdout


def test_entries_in_balls_are_not_offered_as_exact(run):
    text = run("analyze", "db6").stdout
    assert "rounded" in text
    assert "exact" not in text


@pytest.mark.parametrize(
    ("x", "text"),
    [
        (Fraction(-2, 3 * 10**30), "-6.666666667e-31"),
        (Fraction(10**25, 7), "1.428571429e+24"),
        (Fraction(10**20 - 1, 10**20), "1.000000000"),
        (Fraction(-69, 128), "-69/128"),
        (-wavesym.sqrt(2), "-1.414213562"),
    ],
)
def test_rounding_by_hand(x, text):
    assert shown(wavesym.Matrix([[x]])).splitlines()[0] == f"[{text}]"


def test_a_wide_matrix_keeps_its_columns_and_all_its_entries():
    rows = [[1000 * i + j for j in range(60)] for i in range(3)]
    lines = folded(str(wavesym.Matrix(rows))).splitlines()
    assert max(map(len, lines)) <= 100
    for i, row in enumerate(rows):
        assert [int(x) for line in lines[i::3] for x in line.strip("[]. ").split()] == row


@pytest.mark.sampled
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("line", ["derive haar", "export haar --format c", "list", "--help"])
def test_a_full_disk_gives_one_line(line):
    with Path("/dev/full").open("w") as full:
        result = subprocess.run([*COMMAND, *line.split()], stdout=full, stderr=subprocess.PIPE)
    assert result.returncode == 2
    assert result.stderr == b"Error: cannot use standard output: No space left on device\n"


@pytest.mark.sampled
@pytest.mark.parametrize("encoding", ["ascii", "latin-1"])
def test_a_console_that_cannot_spell_a_name(tmp_path, encoding):
    table = json.loads(wavesym.export("haar", "json")) | {"name": "\u03c8"}
    (tmp_path / "bank.json").write_text(json.dumps(table))
    environment = os.environ | {"PYTHONIOENCODING": encoding, "COLUMNS": "30"}
    for line in (["derive", tmp_path / "bank.json"], ["list"]):
        result = subprocess.run([*COMMAND, *line], capture_output=True, env=environment)
        assert (result.returncode, result.stderr) == (0, b"")


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
def test_a_long_step_shows_on_a_terminal_and_is_wiped():
    code = """
import time
from wavesym import progress
from wavesym.cli import console
console.PATIENCE = 0
with console.showing_progress(), progress.step("counting"):
    while not console.sys.stderr._ticker.drawn > 12:
        time.sleep(0.01)
    print("result")
"""
    screen, terminal = os.openpty()
    subprocess.run([sys.executable, "-c", code], stdout=terminal, stderr=terminal, check=True)
    before, found, _ = os.read(screen, 10_000).decode().partition("result")
    assert found
    assert " s: counting" in before
    assert before.endswith("\r" + " " * len("0 s: counting") + "\r")
    os.close(screen)
    os.close(terminal)
