"""The exported filters of the signal transform, applied by programs that know only the files."""

import json
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from wavesym import InputError, export
from wavesym.signal import wavedec

CASES = [("bior2.2", 45, 5), ("db3", 38, 2), ("haar", 7, 2)]

MAIN = """
#include <stdio.h>
#include "filters.h"
int main(void)
{
    double x[w_SIZE], work[w_SIZE];
    int i;
    for (i = 0; i < w_SIZE; i++) x[i] = i * i % 11;
    w_forward(x, work);
    for (i = 0; i < w_SIZE; i++) printf("%.17g\\n", x[i]);
    w_inverse(x, work);
    for (i = 0; i < w_SIZE; i++) printf("%.17g\\n", x[i]);
    return 0;
}
"""

SCRIPT = """
filters; x = mod((0:w.size - 1)' .^ 2, 11);
for j = 1:numel(w.levels), n = w.levels(j).size; x(1:n) = w.analysis{j} * x(1:n); end
fprintf('%.17g\\n', x);
for j = numel(w.levels):-1:1, n = w.levels(j).size; x(1:n) = w.synthesis{j} * x(1:n); end
fprintf('%.17g\\n', x);
"""


def check_output(command, name, size, level):
    x = np.arange(size) ** 2 % 11
    printed = np.array(subprocess.check_output(command).split(), float)
    assert np.allclose(printed, np.hstack([*wavedec(x, name, level), x]), rtol=0, atol=1e-13)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
@pytest.mark.parametrize(("name", "size", "level"), CASES)
def test_a_c_program(run, name, size, level):
    options = ["--size", size, "--levels", level, "--prefix", "w"]
    run("export", name, "--format", "c", *options, "-o", "filters.h")
    Path("main.c").write_text(MAIN)
    subprocess.run(
        ["cc", "-std=c99", "-pedantic", "-Wall", "-Werror", "main.c", "-o", "main"], check=True
    )
    check_output(["./main"], name, size, level)


@pytest.mark.skipif(not shutil.which("octave"), reason="needs Octave")
@pytest.mark.parametrize(("name", "size", "level"), CASES)
def test_an_octave_script(run, name, size, level):
    options = ["--size", size, "--levels", level, "--prefix", "w"]
    run("export", name, "--format", "matlab", *options, "-o", "filters.m")
    check_output(["octave", "-qfH", "--eval", SCRIPT], name, size, level)


def rows_of(M, n):
    starts = [0] * len(M["left"]) + [M["first"] + 2 * k for k in range(M["count"])]
    starts += [n - len(row) for row in M["right"]]
    for start, row in zip(starts, M["left"] + [M["taps"]] * M["count"] + M["right"], strict=True):
        yield [0] * start + [Fraction(x) for x in row] + [0] * (n - start - len(row))


def test_forty_digits_are_orthogonal_to_forty_digits():
    document = json.loads(export("db3", "json", size=19, level=2, digits=40))
    assert [level["size"] for level in document["levels"]] == [19, 10]
    for level in document["levels"]:
        n, analysis = level["size"], level["analysis"]
        A = np.array([*rows_of(analysis["coarse"], n), *rows_of(analysis["details"], n)])
        assert abs(A @ A.T - np.eye(n, dtype=int)).max() < Fraction(1, 10**39)
        assert analysis == level["synthesis"]


@pytest.mark.parametrize(
    ("format", "options", "message"),
    [
        ("latex", {"size": 9}, "json, c or matlab"),
        ("c", {"size": 1}, "from 2 up"),
        ("c", {"size": 9, "level": 5}, "too high"),
        ("c", {"size": 9, "normalisation": "2"}, "no normalisation"),
        ("matlab", {"size": 9, "prefix": "end"}, "keyword"),
    ],
)
def test_refusals(format, options, message):
    with pytest.raises(InputError, match=message):
        export("db2", format, **options)
