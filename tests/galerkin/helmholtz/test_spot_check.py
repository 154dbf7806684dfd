"""The check by Green's function, and what the solvers do about errors that they can see."""

import numpy as np
import pytest

from wavesym import WavesymWarning
from wavesym.galerkin import solve_biharmonic, solve_helmholtz
from wavesym.galerkin.helmholtz.spot_check import SpotCheck
from wavesym.galerkin.sources.closed_form import mp
from wavesym.galerkin.sources.filon import Rate


@pytest.mark.filterwarnings("ignore::wavesym.WavesymWarning")
@pytest.mark.parametrize("k", [0.001, 7, 10**9])
def test_greens_function_agrees_with_the_closed_form(k):
    u = solve_helmholtz(k, "x * exp(2*x) * chi(1/3, 1) + sin(5*x)", 4)
    check = SpotCheck.of(Rate.of(mp.j * k), u.source.panels, u.partition)
    assert check.error(u.true_solution) < 1e-9
    assert check.error(lambda x: 1.25 * u.true_solution(x)) == pytest.approx(0.25)


@pytest.mark.parametrize(("k", "level"), [(165.92777, 6), (729.5839766, 8)])
def test_a_spurious_resonance_is_told_or_avoided(k, level):
    with pytest.warns(WavesymWarning, match="off by about"):
        assert solve_helmholtz(k, "sin(10*x)", level, waves=[]).relative_l2_error > 1
    assert solve_helmholtz(k, "sin(10*x)", level).relative_l2_error < 2e-3


def test_a_source_by_quadrature_that_the_mesh_cannot_resolve():
    with pytest.warns(WavesymWarning, match="off by about"):
        solve_helmholtz(200, lambda x: np.exp(-1e4 * (x - 0.3) ** 2), 7)


def test_a_derivative_that_drowns_in_rounding(recwarn):
    """The shear of a cantilever under a unit load is x - 1, here at the middle of a cell."""
    assert solve_biharmonic(1, 8, right="free")(1 / 512, 3) == pytest.approx(1 / 512 - 1)
    assert not recwarn
    with pytest.warns(WavesymWarning, match="rounding may move derivative 3"):
        solve_biharmonic(1, 17, right="free")("1/3", 3)


def test_the_command_saves_the_derivative_under_one_condition_for_both_ends(run, tmp_path):
    """A simply supported beam under a unit load has the slope 1/24 at 0."""
    run(
        *[
            "solve",
            "biharmonic",
            "--source",
            "1",
            "--level",
            "3",
            "--bc",
            "0,2",
            "--derivative",
            "1",
            "-o",
            "d.csv",
        ]
    )
    slopes = np.loadtxt(tmp_path / "d.csv", delimiter=",", skiprows=1)[[0, -1], 1]
    assert slopes == pytest.approx([1 / 24, -1 / 24])
