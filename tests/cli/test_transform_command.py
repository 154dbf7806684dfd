"""`wavesym transform`. A line's coarse values are every other sample, and its details are 0."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from wavesym.cli import main


def signal(values, name="signal.txt"):
    Path(name).write_text("".join(f"{x}\n" for x in values))
    return name


def test_whole_numbers_are_transformed_exactly(run):
    result = run("transform", "cdf2.2", signal(range(1, 10)))
    assert result.stdout.split() == list("135790000")
    assert result.stderr == "9 samples to 5 coarse values and 4 details (1 level, exact).\n"


def test_decimals_are_transformed_in_floats_unless_asked(run):
    name = signal(n / 2 for n in range(9))
    floats, exact = (
        json.loads(run("transform", "cdf2.2", name, "--json", *flag).stdout)
        for flag in ([], ["--exact"])
    )
    assert floats == {"coarse": [0, 1, 2, 3, 4], "details": [[0, 0, 0, 0]]}
    assert exact == {"coarse": list("01234"), "details": [list("0000")]}


@pytest.mark.parametrize(
    ("size", "options"),
    [
        (33, "cdf2.2 --levels 2"),
        (15, "hmw2019 --coefficients"),
        (30, "hermite3 --bc clamped"),
        (16, "db2 --exact"),
        (16, "db3 --exact"),
    ],
)
def test_the_output_is_read_back(run, size, options):
    subject, *flags = options.split()
    name = signal(n * n % 7 for n in range(size))
    run("transform", subject, name, *flags, "-o", "out.txt")
    assert Path("out.txt").read_text() != Path(name).read_text()
    back = run("transform", subject, "out.txt", *flags, "--inverse")
    assert back.stdout == Path(name).read_text()


def test_an_orthonormal_transform_keeps_the_energy(run):
    result = run("transform", "db2", signal(range(16)), "--normalisation", "orthonormal")
    assert sum(float(x) ** 2 for x in result.stdout.split()) == pytest.approx(15 * 16 * 31 / 6)


def test_either_spelling_of_normalisation(run):
    for flag in ("--normalisation", "--normalization"):
        assert run("transform", "haar", signal([3, 3]), flag, "2").stdout.split() == ["6.0", "0.0"]


def test_standard_input():
    result = CliRunner().invoke(main, ["transform", "haar", "-"], input="3\n3\n")
    assert result.stdout.split() == ["3", "0"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spreadsheets_file(run, encoding):
    Path("t.csv").write_bytes("Ort;Höhe\r\nZürich;1,5\r\nBern;1,5\r\n".encode(encoding))
    assert run("transform", "haar", "t.csv", "--column", "höhe").stdout.split() == ["1.5", "0.0"]


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (range(10), "cdf2.2 --exact", "the nearest that do are 9 and 11"),
        ([1, 2, "3x"], "cdf2.2", "signal.txt: line 3: '3x' is not a number"),
        (["1e999"] * 9, "cdf2.2", "too large for double precision"),
        (range(9), "cdf2.2 --exact --normalisation sqrt2", "normalisation 1 only"),
        (range(9), "hmw2019 --bc free", "a basis has its ends already"),
    ],
)
def test_bad_input_writes_nothing(run, values, options, message):
    subject, *flags = options.split()
    assert (
        message in run("transform", subject, signal(values), *flags, "-o", "out", status=2).stderr
    )
    assert not Path("out").exists()
