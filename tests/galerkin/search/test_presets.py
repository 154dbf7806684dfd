"""The stored presets, and the table of docs/conditioning.md."""

import re
import runpy
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from wavesym import InputError, certify, preset
from wavesym.derivation.presets import PRESETS
from wavesym.galerkin.search.norms import Norm

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs" / "conditioning.md").read_text(encoding="utf-8")
FINDER = runpy.run_path(ROOT / "scripts" / "find_presets.py")
TABLE = runpy.run_path(ROOT / "scripts" / "condition_table.py")


@pytest.mark.sweep
@pytest.mark.parametrize("bank", ["cdf2.2", pytest.param("cdf2.4", marks=pytest.mark.sweep)])
def test_the_table_in_the_docs_is_the_scripts(bank):
    assert set(TABLE["table"]([bank]).splitlines()) <= set(PAGE.splitlines())


@pytest.mark.sampled
@pytest.mark.parametrize("bank", TABLE["PRIMBS"])
def test_the_dirichlet_presets_are_as_good_as_primbs_to_one_per_cent(bank):
    """Primbs' figures, from the Marburg Software Library's bases, have no recombination."""
    basis = preset(f"{bank}-dirichlet")
    for norm, primbs in zip((Norm(0), Norm(1)), TABLE["PRIMBS"][bank], strict=True):
        found = norm.condition(replace(basis, recombination=None), 11)
        assert found < 1.01 * primbs
        assert re.search(
            rf"\| `{bank}` \| \d \| {norm.name} .* \({found:.2f}\) \| \({primbs}", PAGE
        )


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("name", "derivative"),
    [
        ("cdf2.2-dirichlet-free", 0),
        ("cdf2.2-dirichlet-free", 1),
        ("cdf2.2-free", 0),
        ("cdf2.2-free", 1),
        ("cdf4.6-clamped", 2),
        ("hermite3-clamped", 2),
    ],
)
def test_the_other_presets_are_near_the_interior_figure(name, derivative):
    basis = preset(name)
    norm = Norm.on(basis, derivative)
    assert norm.condition(basis, 9) < 2.2 * norm.interior(basis, 9)


@pytest.mark.sampled
@pytest.mark.parametrize("name", FINDER["STABILIZED"])
def test_a_stabilized_preset_meets_its_target(name):
    basis, most = preset(name), 1.15 if name.endswith("complementary") else 2
    assert Norm(0).condition(basis, 10) <= most * Norm(0).interior(basis, 10)


def test_each_found_preset_has_its_command_in_the_docs():
    found = {name: stored for name, stored in PRESETS.items() if stored.command}
    wanted = FINDER["SEARCHES"] | FINDER["STABILIZED"]
    assert list(found) == list(wanted)
    for name, stored in found.items():
        assert stored.arguments.items() >= wanted[name].items()
        assert f"| `{name}` | `{stored.command}` |" in PAGE


def test_a_preset_serves_other_levels_and_lengths():
    own = preset("cdf2.2-dirichlet")
    finer, longer = preset("cdf2.2-dirichlet", coarsest=3), preset("cdf2.2-dirichlet", length=2)
    assert (finer.coarsest, finer.left, finer.recombination.height) == (3, own.left, 7)
    assert (longer.coarsest, longer.recombination) == (1, own.recombination)
    assert not certify(finer).failures


@pytest.mark.parametrize("name", ["cdf2.2", None, ["hmw2019"]])
def test_an_unknown_preset_is_refused_with_the_known_ones(name):
    with pytest.raises(InputError, match=r"no preset .* hmw2019, cdf2\.2-dirichlet"):
        preset(name)


def test_a_preset_needs_no_numpy():
    script = (
        "import sys; from wavesym.cli import main\n"
        "for name in ('hmw2019', 'cdf2.2-dirichlet'):\n"
        "    main(['derive', '--preset', name], standalone_mode=False)\n"
        "sys.exit('numpy' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert f"found by: {PRESETS['cdf2.2-dirichlet'].command}" in done.stderr
