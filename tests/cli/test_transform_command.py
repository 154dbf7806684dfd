"""`wavesym transform`. A line's coarse values are every other sample, and its details are 0."""

import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from wavesym.cli import main
from wavesym.signal import wavedec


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


@pytest.mark.sampled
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
        (range(64), "sym6 --exact", "in balls only"),
        (range(9), "hmw2019 --bc free", "a basis has its ends already"),
    ],
)
def test_bad_input_writes_nothing(run, values, options, message):
    subject, *flags = options.split()
    assert (
        message in run("transform", subject, signal(values), *flags, "-o", "out", status=2).stderr
    )
    assert not Path("out").exists()


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("bank", "size", "levels"),
    [("db2", 1000, 4), ("cdf9/7", 128, 3), ("bior3.1", 33, 2), ("sym6", 64, 1)],
)
def test_what_no_basis_fits_takes_the_signal_method(run, bank, size, levels):
    x, options = np.arange(size) ** 2 % 7, ["--levels", levels, "--normalisation", "sqrt2"]
    assert "signal method" in run("transform", bank, signal(x), *options, "-o", "out").stderr
    assert np.allclose(np.loadtxt("out"), np.hstack(wavedec(x, bank, levels)))
    back = run("transform", bank, "out", *options, "--inverse", "--json").stdout
    assert np.allclose(json.loads(back)["values"], x)


def test_no_basis_is_derived_for_a_length_that_it_cannot_fit(run, monkeypatch):
    monkeypatch.delattr("wavesym.cli.transform.basis_of")
    assert "signal method" in run("transform", "db5", signal(range(100)), "--levels", 3).stderr


def test_the_signal_method_has_the_same_normalisation(run):
    """Away from the ends, the coarse values of a constant are that constant."""
    for size in (40, 41):
        found = json.loads(
            run("transform", "cdf2.2", signal([5.0] * size), "--json", "--levels", 1).stdout
        )
        assert found["coarse"][10] == pytest.approx(5)


@pytest.mark.parametrize("size", [1, 2, 3])
def test_the_shortest_signals(run, size):
    run("transform", "db2", signal(range(1, size + 1)), "-o", "out")
    back = run("transform", "db2", "out", "--inverse").stdout
    assert [float(x) for x in back.split()] == pytest.approx(range(1, size + 1))


def test_an_array_gives_the_numbers_of_the_same_text(run):
    np.save("x.npy", x := np.arange(17) ** 2 % 7)
    assert (
        run("transform", "cdf2.2", "x.npy").output == run("transform", "cdf2.2", signal(x)).output
    )
    piped = CliRunner().invoke(main, ["transform", "cdf2.2", "-"], input=Path("x.npy").read_bytes())
    assert piped.stdout == run("transform", "cdf2.2", "x.npy").stdout


@pytest.mark.parametrize(
    ("shape", "dtype", "options"),
    [
        ((33,), "f4", ""),
        ((34,), "c8", ""),
        ((21, 30), "f4", ""),
        ((21, 30, 3), "c16", "--axes 0,1"),
    ],
)
def test_arrays_keep_their_shape_and_type(run, shape, dtype, options):
    np.save("x.npy", x := np.random.default_rng(0).random(shape).astype(dtype))
    run("transform", "cdf2.2", "x.npy", *options.split(), "-o", "y.npy")
    run("transform", "cdf2.2", "y.npy", *options.split(), "--inverse", "-o", "z.npy")
    y, z = np.load("y.npy"), np.load("z.npy")
    assert (y.shape, y.dtype, z.dtype) == (x.shape, x.dtype, x.dtype)
    assert np.allclose(z, x, atol=1e-5) and not np.allclose(y, x)


def test_the_integer_transform(run):
    """By the formulas of JPEG 2000: 1 - (3 + 4) // 2 = -2, and 3 + (-2 - 2 + 2) // 4 = 2."""
    name, options = signal([3, 1, 4, 1, 5]), ["--integer", "--levels", 1]
    found = json.loads(run("transform", "legall", name, *options, "--json").stdout)
    assert found == {"coarse": [2, 3, 4], "details": [[-2, -3]]}
    run("transform", "cdf9/7", name, *options, "-o", "y.npy")
    assert (
        run("transform", "cdf9/7", "y.npy", *options, "--inverse").stdout == Path(name).read_text()
    )


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


@pytest.mark.parametrize(
    ("array", "options", "message"),
    [
        (np.array([Trap()]), "", "no whole array of numbers"),
        (np.array(["a", "b"]), "", "not numbers"),
        (np.zeros((3, 0)), "", "x.npy: the array is empty"),
        (np.float64(3), "", "not a single number"),
        (np.eye(4), "", "-o FILE.npy"),
        (np.eye(4), "--axes 2 --json", "no axis 2"),
        (np.eye(4), "--bc dirichlet --json", "do not go with"),
        (np.eye(4), "--column 1", "for text"),
        (np.array([1, np.nan] * 3), "--json", "JSON has no NaN"),
        (np.array([1, 2.5]), "--integer", "whole numbers"),
        (np.ones(8), "--levels 4", "too high"),
    ],
)
def test_bad_arrays_write_nothing(run, array, options, message):
    np.save("x.npy", array)
    assert (
        message in run("transform", "haar", "x.npy", *options.split(), "-o", "out", status=2).stderr
    )
    assert not Path("out").exists() and not Path("unpickled").exists()


def test_an_array_that_is_cut_short(run):
    np.save("x.npy", np.ones(100))
    Path("x.npy").write_bytes(Path("x.npy").read_bytes()[:200])
    assert "no whole array" in run("transform", "haar", "x.npy", status=2).stderr
