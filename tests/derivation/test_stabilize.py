"""Stabilized ends and chosen moments, measured by the sparse matrices of `galerkin`."""

import json
import re
import subprocess
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from wavesym import (
    Choices,
    InputError,
    MathError,
    WavesymWarning,
    bank,
    certify,
    derive,
    export,
    load,
)
from wavesym.derivation.estimates import estimate
from wavesym.derivation.stabilization import support_width
from wavesym.design import derivative_orthogonal
from wavesym.galerkin.search.norms import Norm
from wavesym.tables.writing import FORMATS
from wavesym.testing import PROPERTIES, banks, boundary_conditions, has_vanishing_moments

pytestmark = pytest.mark.filterwarnings("error")
SHORT = {"stabilize": True, "moments": "complementary"}


def ratio(basis, derivative=0):
    norm, level = Norm.on(basis, derivative), 11 - basis.length.bit_length()
    return norm.condition(basis, level) / norm.interior(basis, level)


@pytest.fixture(scope="module")
def hats():
    return derive("cdf2.4", "dirichlet", **SHORT)


def test_complementary_moments_reach_the_interior_with_short_fractions(hats):
    """The interior figure, 4.1, and the level were recomputed without wavesym."""
    assert Norm(0).condition(hats, 10) < 1.15 * 4.1
    assert (hats.coarsest, hats.left.moments, hats.right.moments) == (3, (1, 2, 3), (1, 2, 3))
    assert max(x.denominator for x in hats.left.primal.psi_rows().entries()) < 10**5
    assert any(hats.left.primal.psi_L.moment(0))
    for holds in PROPERTIES:
        holds(hats)


@pytest.mark.sweep
def test_all_moments_come_within_twice_the_interior_and_stay_version_1(run):
    said = run("derive", "cdf2.4", "--bc", "dirichlet", "--stabilise", "-o", "b.json").stderr
    basis = load("b.json")
    assert ratio(basis) <= 2 and basis.coarsest == 4
    assert "against 4.1 for the interior" in " ".join(said.split())
    assert json.loads(Path("b.json").read_text())["version"] == 1
    has_vanishing_moments(basis)


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("source", "options", "derivative"),
    [
        ("cdf2.2", {"left": "dirichlet", "norm": "H1", "length": 3}, 1),
        ("hermite3", {"bc": "clamped", "norm": "H2"}, 2),
        pytest.param("db2", {"left": "dirichlet"}, 0, marks=pytest.mark.sweep),
        pytest.param("cdf3.5", {"norm": "H1"}, 1, marks=pytest.mark.sweep),
        pytest.param("db2", {"bc": "dirichlet", "digits": 20}, 0, marks=pytest.mark.sweep),
    ],
    ids=["mixed ends", "multiwavelet", "algebraic", "a dual that leaves L2", "balls"],
)
def test_other_kinds_of_bank_reach_the_target(source, options, derivative):
    assert ratio(derive(source, **options, **SHORT), derivative) <= 1.15


def test_a_derivative_orthogonal_basis_stays_so():
    basis = derive(derivative_orthogonal(bank("hat").a, 0), "dirichlet", stabilize=True)
    assert basis.wavelets(4).inner_products(basis.scaling_functions(4)).is_zero()
    assert ratio(basis) <= 2


@pytest.mark.sweep
@pytest.mark.parametrize(("source", "bc"), [("cdf3.3", "dirichlet"), ("cdf3.5", "free")])
def test_a_good_default_is_not_spoiled(source, bc):
    """In the first a narrower window would meet the target, and the second has no room for one."""
    default, basis = (derive(source, bc, coarsest=3, stabilize=flag) for flag in (False, True))
    assert ratio(basis) < 1.03 * ratio(default)


def test_an_orthogonal_basis_is_left_alone():
    assert derive("db2", stabilize=True) == derive("db2")


@pytest.mark.sweep
@settings(max_examples=3, phases=[Phase.generate])
@given(banks(("cdf2.2", "cdf2.4"), max_steps=1), st.data())
def test_any_bank_and_ends_are_stabilized_or_the_miss_is_told(source, data):
    ends = {end: data.draw(boundary_conditions(source)) for end in ("left", "right")}
    with warnings.catch_warnings(record=True, action="always") as told:
        basis = derive(source, **ends, **SHORT)
    for holds in PROPERTIES:
        holds(basis)
    if misses := [str(x.message) for x in told if "misses the target" in str(x.message)]:
        figures = [float(x) for x in re.findall(r"about (\d+\.?\d*)", misses[0])]
        assert pytest.approx(Norm(0).condition(basis, 10), rel=0.05) in figures
    else:
        assert ratio(basis) <= 1.2


@pytest.mark.sweep
def test_a_miss_is_told_with_its_figure():
    with pytest.warns(WavesymWarning, match="misses the target of 2") as told:
        basis = derive("cdf2.4", "dirichlet", stabilize=True, coarsest=3)
    assert basis.coarsest == 3
    assert f"about {Norm(0).condition(basis, 10):.0f}." in str(told[0].message)


@pytest.mark.sweep
def test_fewer_moments_alone_keep_the_level_and_the_width():
    default, basis = (derive("cdf2.4", "dirichlet", moments=m) for m in ("all", "complementary"))
    assert (basis.coarsest, support_width(basis)) == (default.coarsest, support_width(default))
    assert ratio(basis) < ratio(default) / 4
    assert derive("cdf2.4", "dirichlet", moments=4) == default
    assert derive("cdf2.4", moments="complementary") == derive("cdf2.4")


@pytest.mark.parametrize(
    ("stated", "holds"), [((1, 3), True), ((), True), ((0, 1), False), ((4,), False), (None, False)]
)
def test_the_certificate_checks_the_stated_moments(hats, stated, holds):
    failures = certify(replace(hats, left=replace(hats.left, moments=stated))).failures
    assert [(c.end, "moments" in c.name) for c in failures] == [("left", True)] * (not holds)


@pytest.mark.parametrize("kind", FORMATS)
def test_every_export_states_the_moments(hats, kind):
    text = export(hats, kind, digits=5)
    words = " ".join(word for word in text.split() if word not in "%#*")
    assert "vanishing moments of degrees 1, 2, 3" in words


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("source", "options", "derivative"),
    [
        ("cdf3.5", {"left": "clamped", "length": 3}, 0),
        ("hermite3", {"left": "neumann", "norm": "H1"}, 1),
        ("db2", {"bc": "dirichlet"}, 0),
    ],
)
def test_an_estimate_is_within_two_per_cent_of_the_sparse_matrices(source, options, derivative):
    found = estimate(basis := derive(source, **options), derivative)
    norm = Norm.on(basis, derivative)
    assert found.condition == pytest.approx(norm.condition(basis, found.level), rel=0.02)
    assert found.interior == pytest.approx(norm.interior(basis, found.level), rel=0.02)


@pytest.mark.parametrize(
    ("source", "options", "error", "message"),
    [
        ("cdf2.2", {"moments": "most"}, InputError, "all, complementary or a whole number"),
        ("cdf2.2", {"moments": -1}, InputError, "from 0 up, not -1"),
        ("cdf2.2", {"moments": True}, InputError, "not True"),
        ("cdf2.2", {"moments": 3}, MathError, "psi has only 2"),
        ("cdf2.2", {"stabilize": "yes"}, InputError, "True or False"),
        ("cdf2.2", {"stabilize": True, "choices": (Choices(),) * 2}, InputError, "choices"),
        ("cdf2.4", {"stabilize": True, "coarsest": 1}, MathError, "no level 1"),
        (derivative_orthogonal(bank("hat").a, 1), {"moments": 0}, MathError, "cannot be chosen"),
    ],
)
def test_a_refusal_says_why(source, options, error, message):
    with pytest.raises(error, match=message):
        derive(source, **options)


@pytest.mark.sweep
def test_stabilizing_and_the_note_need_no_numpy():
    script = (
        "import sys; from wavesym.cli import main\n"
        "for more in (['cdf2.2', '--stabilize'], ['haar']):\n"
        "    main(['derive', '--bc', 'dirichlet', *more], standalone_mode=False)\n"
        "sys.exit('numpy' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Stabilized:" in done.stderr and "--stabilize lowers it" in done.stderr
