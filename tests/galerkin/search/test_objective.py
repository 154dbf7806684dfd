"""The float model of the search, against differences, exact duals and closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from wavesym import Choices, derive
from wavesym.derivation.conditioning import Orthogonaliser
from wavesym.derivation.ends import spaces
from wavesym.floats.arrays import to_array
from wavesym.galerkin import condition_number
from wavesym.galerkin.search.coarsest import joint_recombination
from wavesym.galerkin.search.liftings import Family
from wavesym.galerkin.search.norms import Norm
from wavesym.galerkin.search.objective import Model

ENDS = {"left": "dirichlet", "right": "free", "coarsest": 3}


@pytest.fixture(scope="module")
def model():
    """Three levels of wavelets, so few that the model leaves no function out."""
    basis = derive("cdf2.2", **ENDS)
    families = []
    for bank, end in zip((basis.bank, basis.bank.reflected()), basis.ends.values(), strict=True):
        space = spaces(bank, end.vanishing_derivatives, Choices(), Orthogonaliser(0))
        families.append(Family.of(space, end, 10, (0, 1), 2))
    return Model.of(basis, families, [Norm(0), Norm(1)], 3)


def shaken(model, by):
    return model.start + np.random.default_rng(1).normal(0, by, len(model.start))


def test_the_gradient_is_that_of_central_differences(model):
    """The point is so far out that the penalties act too."""
    x, ceilings = shaken(model, 0.3), np.zeros(2)
    assert any(f.roughness(w)[0] > 0 for f, w in zip(model.families, model.split(x), strict=True))
    for step in np.random.default_rng(2).normal(0, 1e-7, (3, len(x))):
        ahead, behind = (model.cost(y, 8, ceilings)[0] for y in (x + step, x - step))
        slope = model.cost(x, 8, ceilings)[1] @ step
        assert (ahead - behind) / 2 == pytest.approx(slope, rel=1e-5)


def test_a_rounded_point_has_the_figures_and_the_dual_of_its_exact_basis(model):
    ends = list(zip(model.families, model.split(shaken(model, 0.03)), strict=True))
    liftings, weights = zip(*(family.rounded(w, 64) for family, w in ends), strict=True)
    basis = derive("cdf2.2", **ENDS, choices=tuple(Choices(lifting=M) for M in liftings))
    basis = replace(basis, recombination=joint_recombination(basis, [Norm(0), Norm(1)], 4096))
    x = np.concatenate([w.ravel() for w in weights])
    assembled = [condition_number(basis, 6, derivative) for derivative in (0, 1)]
    assert np.exp(model.logarithms(x, 10**5)[0]) == pytest.approx(assembled, rel=0.01)
    for family, w, end in zip(model.families, weights, basis.ends.values(), strict=True):
        radius = abs(np.linalg.eigvals(to_array(end.dual.A_L))).max()
        assert 0 <= family.roughness(w)[0] - np.log(np.sqrt(2) * radius) + 1e-9 < 0.03


def test_a_point_that_gives_no_basis_costs_infinitely_much(model):
    assert model.cost(np.zeros_like(model.start), 8, np.zeros(2))[0] == np.inf


def test_the_interior_figure_of_one_level_is_that_of_the_symbol():
    """By the hats' mass matrix, the products of psi with its shifts are as 18 : -6 : 1."""
    angles = 2 * np.pi * np.arange(8) / 8
    symbol = 18 - 12 * np.cos(angles) + 2 * np.cos(2 * angles)
    figure = Norm(0).interior(derive("cdf2.2", coarsest=3), 4)
    assert figure == pytest.approx(symbol.max() / symbol.min())


def test_the_seminorm_gives_way_to_the_norm_where_constants_are_in_the_space():
    assert Norm.on(derive("cdf2.2", left="dirichlet"), 1) == Norm(1)
    assert Norm.on(derive("cdf2.2", length=2), 1) == Norm(1, mass=1 / 4)
