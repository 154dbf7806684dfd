"""Pictures of solutions, against closed forms."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from wavesym import plot
from wavesym.galerkin import finite_differences, solve_biharmonic, solve_helmholtz


def test_a_beam_with_its_load_and_error():
    source, solution, error = plot.solution(solve_biharmonic(24, 2)).axes
    assert_allclose(source.lines[0].get_ydata(), 24)
    x, true = solution.lines[1].get_data()
    assert (x[0], x[-1]) == (0, 1)
    assert_allclose(true, (x * (1 - x)) ** 2, atol=1e-14)
    # The solution is the Hermite interpolant of the quartic.
    assert_allclose(error.lines[0].get_ydata(), -((x % 0.25 * (0.25 - x % 0.25)) ** 2), atol=1e-14)
    assert not any(axes.collections for axes in (source, solution, error))


@pytest.mark.parametrize("turns", [150, 2**9, 2**16, 10**10])
def test_a_short_wave_is_drawn_as_its_envelope_and_never_aliased(turns):
    """For k = (2 turns + 1) pi and f = k^2, u = cos(k x) - 1 + 2 i sin(k x)."""
    k = f"{2 * turns + 1}*pi"
    figure = plot.solution(solve_helmholtz(k, f"({k})^2", 3))
    parts = {axes.get_title(): axes.lines for axes in figure.axes}
    for title, bounds in (("Re $u$", (-2, 0)), ("Im $u$", (-2, 2))):
        for line, bound in zip(parts[title], bounds * 2, strict=True):
            assert_allclose(line.get_ydata(), bound, atol=0.02)
    assert "envelope" in figure.get_supxlabel()


def test_a_long_wave_is_drawn_as_it_is():
    figure = plot.solution(solve_helmholtz("9*pi", "81*pi^2", 3))
    (axes,) = (axes for axes in figure.axes if axes.get_title() == "Im $u$")
    x, y = axes.lines[0].get_data()
    assert_allclose(y, 2 * np.sin(9 * np.pi * x), atol=1e-10)


def test_the_papers_figure_5_compares_two_methods():
    problem = (20000, "chi(3/16, 5/16)")
    figure = plot.solution(solve_helmholtz(*problem, 4), finite_differences(*problem, 8))
    labels = [t.get_text() for axes in figure.axes[2:3] for t in axes.get_legend().get_texts()]
    assert labels == [
        "wavelets and 6 waves, level 4",
        "finite differences, level 8",
        "true solution",
    ]


def test_a_narrow_source_is_not_missed():
    source = plot.solution(solve_biharmonic("chi(1/3, 1/3 + 10^-9)", 2)).axes[0]
    assert source.lines[0].get_ydata().max() == 1


def test_without_a_true_solution_there_is_no_error():
    figure = plot.solution(solve_biharmonic(math.atan, 2))
    assert [axes.get_title() for axes in figure.axes] == ["Source $f$", "Solution $u$"]
