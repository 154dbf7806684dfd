"""`solve elliptic --dim` and `solve eigen --dim`."""

import json
from pathlib import Path

import numpy as np
import pytest

from wavesym import InputError, plot
from wavesym.galerkin import solve_eigen, solve_elliptic

SQUARE = ["solve", "elliptic", "--dim", 2, "--level", 3]
BUBBLE = [*SQUARE, "--source", "2*x*(1 - x) + 2*y*(1 - y)"]


def test_the_report_holds_the_values_of_a_polynomial_solution(run):
    report = json.loads(run(*BUBBLE, "--at", "1/2,1/2; 1/2,1/4", "--json").stdout)
    assert np.allclose(report["values"], [[1 / 16, 0], [3 / 64, 0]])
    assert {"size", "iterations", "seconds", "estimated_error"} <= set(report)
    assert "u(1/2,1/4)         0.046875" in run(*BUBBLE, "--sparse", "--at", "1/2,1/4").output


def test_each_face_and_axis_may_differ(run):
    """u = x + 2 y."""
    faces = ["--left", "neumann,dirichlet", "--right", "robin:1,neumann"]
    data = ["--left-values", "1,x", "--right-values", "2 + 2*y,2", "--basis", "bspline2;cdf3.3"]
    options = ["--convection", "1,y", "--source", "1 + 2*y", "--at", "1/3,1", "--json"]
    report = json.loads(run(*SQUARE, *faces, *data, *options).stdout)
    assert np.allclose(report["values"], [[7 / 3, 0]])


def test_files_and_pictures(run):
    run(*BUBBLE, "--sparse", "-o", "u.npy", "--samples", 3, "--plot", "u.svg", "--slice", "1/2,y")
    assert np.allclose(np.load("u.npy"), np.diag([0, 1 / 16, 0]))
    assert "Index set" in Path("u.svg").read_text(encoding="utf-8")


def test_eigenvalues_with_their_functions(run):
    options = ["--count", 2, "--level", 4, "--at", "1/2,1/2", "-o", "u.csv", "--json"]
    report = json.loads(run("solve", "eigen", "--dim", 2, *options).stdout)
    assert np.allclose(report["eigenvalues"], np.array([2, 5]) * np.pi**2)
    assert np.allclose(report["values"], [[[2, 0]], [[0, 0]]], atol=1e-6)
    table = np.genfromtxt("u.csv", delimiter=",", names=True)
    first = 2 * np.sin(np.pi * table["x"]) * np.sin(np.pi * table["y"])
    assert np.allclose(table["u1"], first, atol=1e-6)


def test_the_pictures_show_the_solution():
    u = solve_elliptic("I*x", 3, dim=3, sparse=True)
    images = [axes.images[0].get_array() for axes in plot.surface(u, "x,1/4,z").axes if axes.images]
    assert any(
        image.shape == (257, 257) and np.isclose(image[64, 192], u(0.75, 0.25, 0.25).imag)
        for image in images
    )
    assert sum(int(text.get_text()) for text in plot.index_set(u).axes[0].texts) == u.size
    assert plot.solution(u).get_suptitle().startswith("Solution on [0, 1]^3")
    assert len(plot.eigenfunctions(solve_eigen(3, 3, dim=2)).axes) == 3
    with pytest.raises(InputError, match="two or more dimensions"):
        plot.surface(solve_elliptic(1, 3))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--at", "1/2"], "a point has 2 coordinates"),
        (["--at", "1/2,2"], "outside"),
        (["--cond"], "--cond goes with --dim 1"),
        (["--slice", "x,y"], "--slice needs --plot"),
        (["--slice", "0,1", "--plot", "u.png"], "a slice names one or two variables"),
        (["-o", "u.csv", "--samples", 5000], "past the limit"),
        (["--level", 30], "the largest level that fits is 11"),
        (["--dim", 7], "1<=x<=6"),
        (["--dim", 1, "--sparse", "--source", 1], "dimension of 2 or more"),
        (["--reaction", "z"], "the reaction, column 1"),
    ],
)
def test_refusals(run, options, words):
    assert words in run(*BUBBLE, *options, status=2).output


@pytest.mark.parametrize("basis", ["cdf3.3", "bspline4"])
def test_one_dimension_takes_the_banks_points_and_files_of_a_product(run, basis, tmp_path):
    """u = x (2 - x)."""
    path, options = tmp_path / "u.npy", ["--level", 4, "--right", "neumann", "--basis", basis]
    saved = ["-o", path, "--samples", 3]
    output = run("solve", "elliptic", "--source", 2, *options, "--at", "1/2; 1", *saved).output
    assert "u(1/2)             0.75\nu(1)               1\n" in output
    assert np.load(path) == pytest.approx([0, 0.75, 1])
    run("solve", "eigen", "--count", 2, *options, *saved)
    assert np.load(path)[:, 2] == pytest.approx([2**0.5, -(2**0.5)], rel=1e-2)
