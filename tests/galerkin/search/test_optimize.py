"""The search: its promises over several kinds of bank, and what it refuses."""

import numpy as np
import pytest

from wavesym import InputError, LimitError, MathError, WavesymWarning, certify, derive, load, preset
from wavesym.derivation.stabilization import support_width
from wavesym.design import derivative_orthogonal
from wavesym.design.catalogue import named
from wavesym.floats.arrays import to_array
from wavesym.galerkin import condition_number, condition_numbers, optimize
from wavesym.tables.store import json_format

pytestmark = pytest.mark.filterwarnings("error")


def exact_condition(basis, level, derivative):
    """An independent route: the exact Gram matrix of the functions, and a dense SVD."""
    gram = to_array(basis.gram(level, (derivative, derivative)))
    scale = gram.diagonal() ** -0.5
    return np.linalg.cond(gram * scale * scale[:, None])


@pytest.mark.sweep
def test_one_basis_halves_both_figures_of_the_paper(run):
    """The paper prints 18.43 and 16.96 at level 11."""
    result = run("derive", "cdf2.2", "--bc", "dirichlet", "--optimize", "-o", "best.json")
    basis = load("best.json")
    found = condition_numbers(basis, 11)
    assert basis.coarsest == 2
    assert found.mass <= 18.43 / 2 and found.stiffness <= 16.96 / 2
    for d in (0, 1):
        assert exact_condition(basis, 6, d) == pytest.approx(condition_number(basis, 6, d))
    stored = condition_numbers(preset("cdf2.2-dirichlet"), 11)
    assert (found.mass, found.stiffness) == pytest.approx((stored.mass, stored.stiffness), rel=0.03)

    default = condition_numbers(derive("cdf2.2", "dirichlet"), 11)
    rows = [line.split() for line in result.stdout.splitlines()]
    assert ["L2", f"{default.mass:.2f}", f"{found.mass:.2f}"] in [row[:3] for row in rows]
    assert ["H1", f"{default.stiffness:.2f}", f"{found.stiffness:.2f}"] in [row[:3] for row in rows]
    assert "Search, width 4" in result.stderr and "Search" not in result.stdout


@pytest.mark.sweep
def test_wider_wavelets_mend_cdf24_and_stop_at_the_bound():
    lines = []
    found = optimize("cdf2.4", "dirichlet", norm="L2", coarsest=4, width=9, progress=lines.append)
    assert condition_number(found.basis, 9) <= 20
    assert support_width(found.basis) == 9
    assert any("bound, 9" in line for line in lines)


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("bank", "arguments", "derivative"),
    [
        ("hermite3", {"bc": "clamped", "norm": "H2"}, 2),
        ("cdf3.3", {"left": "clamped", "right": "neumann", "norm": "H1", "length": 3}, 1),
        ("db2", {"bc": "dirichlet"}, 0),
        (derivative_orthogonal(named("hat").a, 0), {"left": "dirichlet", "norm": "H1"}, 1),
    ],
    ids=["multiwavelet", "mixed ends", "algebraic", "no dual, a free end"],
)
def test_the_result_is_certified_and_better(bank, arguments, derivative):
    default = derive(bank, **arguments)
    found = optimize(bank, **arguments, width=support_width(default))
    basis, (figures,) = found.basis, found.figures.values()
    assert certify(basis).failures == ()
    assert (basis.title, basis.has_dual) == (default.title, default.has_dual)
    assert found.default == default
    assert derive(bank, **arguments, choices=found.choices, coarsest=basis.coarsest) == basis
    assert found.level > found.searched_level
    assert figures.after < figures.before
    assert figures.after == pytest.approx(condition_number(basis, found.level, derivative))
    assert figures.before == pytest.approx(condition_number(default, found.level, derivative))


@pytest.mark.sweep
def test_a_search_repeats_and_keeps_to_the_denominator(run):
    found = optimize("haar", "dirichlet", coarsest=2, denominator=6, seed=7)
    assert all(x.denominator <= 6 for end in found.choices for x in end.lifting.entries())
    flags = "--bc dirichlet --coarsest 2 --optimize --denominator 6 --seed 7 -o -"
    result = run("derive", "haar", *flags.split())
    assert result.stdout == json_format.write(found.basis)
    assert "before" in result.stderr


@pytest.mark.sweep
def test_the_default_is_kept_where_rounding_loses():
    with pytest.warns(WavesymWarning, match="found none that is better"):
        found = optimize("cdf2.2", "dirichlet", norm="L2", width=3, denominator=1)
    assert (found.basis, found.choices) == (derive("cdf2.2", "dirichlet"), None)
    assert found.figures["L2"].after == found.figures["L2"].before


def test_an_orthogonal_basis_is_kept(run):
    result = run("derive", "db2", "--optimize", "--exact")
    assert "Note: the default basis is kept: it is orthogonal in L2" in result.stderr
    assert result.stdout.startswith(str(derive("db2")))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"width": 2}, InputError, "at least 3"),
        ({"width": 2.5}, InputError, "the width is a whole number"),
        ({"width": 65}, LimitError, "past the limit of 64"),
        ({"denominator": 0}, InputError, "the denominator is a whole number"),
        ({"denominator": 10**40}, LimitError, "the denominator is huge"),
        ({"seed": -1}, InputError, "the seed"),
        ({"progress": True}, InputError, "progress is a function"),
        ({"coarsest": 11}, LimitError, "coarsest level"),
        ({"norm": "H2"}, MathError, "not in H2"),
    ],
)
def test_bad_options_are_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        optimize("cdf2.2", "dirichlet", **arguments)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("cdf2.2 --seed 0", "--seed needs --optimize"),
        ("--preset hmw2019 --optimize", "a preset takes only"),
        ("cdf2.2 --optimize --width 0", "the width is a whole number"),
    ],
)
def test_flags_that_make_no_sense_are_refused(run, flags, message):
    assert message in run("derive", *flags.split(), status=2).stderr


@pytest.mark.sweep
def test_a_search_on_the_narrow_ends_that_a_low_coarsest_level_forces():
    with pytest.warns(WavesymWarning, match="no room"):
        found = optimize("cdf2.6", "clamped", norm="L2", coarsest=4, width=10)
    assert found.figures["L2"].after < found.figures["L2"].before


@pytest.mark.sweep
def test_the_search_starts_from_the_stabilized_basis_and_its_level():
    lines, ends = [], {"left": "dirichlet", "norm": "L2"}
    found, start = (
        optimize("haar", **ends, progress=lines.append),
        derive("haar", **ends, stabilize=True),
    )
    assert (
        found.basis.coarsest == found.default.coarsest == start.coarsest > derive("haar").coarsest
    )
    assert found.figures["L2"].after < condition_number(start, found.level)
    assert [line.split(",")[0] for line in lines[:3]] == ["Default", "Stabilized", "Search"]


@pytest.mark.sweep
def test_the_search_keeps_only_the_chosen_moments():
    options = {"bc": "dirichlet", "norm": "H1", "moments": "complementary"}
    found = optimize("cdf2.2", **options)
    assert found.basis.left.moments == (1,) and any(found.basis.left.primal.psi_L.moment(0))
    assert derive("cdf2.2", **options, choices=found.choices) == found.basis
