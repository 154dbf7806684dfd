"""What the pictures hold, read back from their axes. Expected values: closed forms and print."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from wavesym import Bank, Filter, InputError, MathError, WavesymWarning, derive, plot, preset
from wavesym.design import derivative_orthogonal


def curves(axes):
    """The lines of data, without the axis through 0."""
    return [line.get_data() for line in axes.lines if len(line.get_xdata()) > 2]


def panel(figure, title):
    (axes,) = (axes for axes in figure.axes if axes.get_title() == title)
    return axes


def hat(x):
    return np.maximum(0, 1 - abs(x))


def test_the_papers_figure_1_has_three_hats():
    found = curves(plot.elements("cdf2.2").axes[0])
    for (x, y), (j, k) in zip(found, [(0, 0), (1, 3), (2, 9)], strict=True):
        assert_allclose(y, 2 ** (j / 2) * hat(2**j * x - k), atol=1e-12)


def test_the_papers_figure_2_has_a_diagonal_stiffness_matrix():
    basis = derive(derivative_orthogonal("hermite3", 2), "clamped")
    stiffness, mass, _ = plot.sparsity(basis, 4).axes
    assert sorted(stiffness.collections[0].get_offsets().tolist()) == [[n, n] for n in range(1, 31)]
    assert len(mass.collections[0].get_offsets()) == len(list(basis.gram(4).nonzero()))


def test_the_papers_figure_3_has_the_hermite_cubics():
    figure = plot.generators(derivative_orthogonal("hermite3", 2))
    assert [axes.get_title() for axes in figure.axes] == [r"$\phi$", r"$\psi$"]
    (x, first), (_, second) = curves(figure.axes[0])
    assert_allclose(first, hat(x) ** 2 * (1 + 2 * abs(x)), atol=1e-5)
    assert_allclose(second, hat(x) ** 2 * x, atol=1e-5)


def test_the_papers_figure_4_has_both_ends():
    figure = plot.generators(preset("hmw2019"))
    assert [len(curves(axes)) for axes in figure.axes] == [2, 1, 2] * 4
    x, y = curves(panel(figure, r"$\psi^L$"))[0]
    assert_allclose(y, np.interp(x, [0, 1, 1.5, 2, 3], [0, -0.5, 1.5, -0.5, 0]), atol=1e-12)
    x, y = curves(panel(figure, r"$\phi^R$"))[1]
    assert_allclose(y, hat(x + 1), atol=1e-12)
    assert "averages" in figure.get_supxlabel()


def test_a_dual_that_is_no_function_is_left_out():
    with pytest.warns(WavesymWarning, match="the dual is left out"):
        assert len(plot.generators("cdf3.1").axes) == 2
    with pytest.raises(MathError, match="not in L2"):
        plot.generators("rbio3.1")


def test_a_whole_basis_has_a_row_for_each_level():
    figure = plot.functions(preset("hmw2019"), 4)
    assert [len(curves(axes)) for axes in figure.axes] == [3, 4, 8]
    x, y = curves(figure.axes[0])[0]
    assert_allclose(y, hat(4 * x - 2), atol=1e-12)


def test_condition_numbers_against_the_level():
    stiffness, _ = plot.condition(preset("hmw2019"), 11).axes
    (_, wavelets), (levels, hats) = curves(stiffness)
    assert wavelets[-1] == pytest.approx(16.9644, abs=1e-4)  # The paper's Table 1.
    assert_allclose(hats, np.tan(np.pi / 2 ** (np.array(levels) + 1)) ** -2, rtol=1e-6)


def test_a_singular_matrix_is_said_to_be_so():
    (text,) = plot.condition(derive("cdf2.2"), 4).axes[0].texts
    assert "singular" in text.get_text()


def test_a_name_stays_text(tmp_path):
    bank = Bank(Filter(["1/2", "1/2"], 0), name="$\\frac{$ <b>")
    plot.save(plot.generators(bank), tmp_path / "x.svg")
    assert "$\\frac{$ &lt;b&gt;" in (tmp_path / "x.svg").read_text()


def test_a_notebook_gets_a_png():
    assert plot.generators("bspline2")._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: plot.functions("cdf2.2"), "cdf2.2 is a bank, not a basis"),
        (lambda: plot.functions(3), "expected a basis"),
        (lambda: plot.functions(preset("hmw2019"), 12), "past the limit of 600"),
        (lambda: plot.sparsity(preset("hmw2019"), 13), "past the limit of 4200"),
        (lambda: plot.condition(preset("hmw2019"), 1), "below"),
        (lambda: plot.elements("haar", [1, 2]), "pairs"),
        (lambda: plot.solution(3), "expected a solution"),
        (lambda: plot.save(None, "x.png"), "expected a figure"),
    ],
)
def test_bad_requests_are_refused(draw, message):
    with pytest.raises(InputError, match=message):
        draw()


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("arguments", "start"),
    [
        ("haar --bc free -o x.PNG", b"\x89PNG"),
        ("haar --kind functions --dual --level 1 -o x.pdf", b"%PDF"),
        ("haar --kind sparsity --level 2 -o x.eps", b"%!PS"),
        ("haar --kind condition --level 2 -o x.svg", b"<?xml"),
        ("bspline2 --kind elements -o x.jpg", b"\xff\xd8"),
    ],
)
def test_the_command_writes_the_format_that_the_name_asks_for(run, arguments, start):
    run("plot", *arguments.split())
    (written,) = Path().iterdir()
    assert written.read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-o x.txt", "must end in one of .png"),
        ("--dual -o x.png", "--dual goes with"),
        ("--level 3 -o x.png", "--level goes with"),
        ("--kind functions --level 12 -o x.png", "past the limit"),
    ],
)
def test_a_refusal_leaves_the_file_as_it_was(run, arguments, message):
    target = Path(arguments.split()[-1])
    target.write_text("old")
    assert message in run("plot", "haar", *arguments.split(), status=2).stderr
    assert target.read_text() == "old"


def test_without_matplotlib_the_extra_is_named(tmp_path):
    code = "import sys; sys.modules['matplotlib'] = None; from wavesym.cli import main; main()"
    command = [sys.executable, "-c", code, "plot", "haar", "-o", tmp_path / "x.png"]
    result = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2])
    assert result.returncode == 2
    assert result.stderr.startswith("Error: pictures need matplotlib: pip install 'wavesym[plot]'")
