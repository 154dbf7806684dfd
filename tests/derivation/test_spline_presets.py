"""The stored presets of B-splines are what their derivation gives."""

import runpy
from pathlib import Path

import pytest

from wavesym import certify, preset
from wavesym.derivation import presets
from wavesym.derivation.spline_presets import SPLINES

derived = runpy.run_path(Path(__file__).parents[2] / "scripts" / "store_splines.py")["derived"]


@pytest.mark.parametrize("name", SPLINES)
def test_a_stored_basis_is_certified_and_equals_its_derivation(name):
    basis, fresh = preset(name), derived(*SPLINES[name])
    assert not certify(basis).failures
    assert basis == fresh
    assert basis.bank.name == fresh.bank.name


def test_loading_derives_nothing(monkeypatch):
    monkeypatch.delattr(presets, "derive")
    presets._derived.cache_clear()
    assert preset("bspline6-free-dirichlet").size(3) == 8 + 6 - 2


def test_another_level_or_length_is_derived():
    assert preset("bspline4-free", coarsest=4).size(4) == 16 + 3
    assert preset("bspline3-dirichlet", length=3).size(2) == 12
