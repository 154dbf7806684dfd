"""Default bases of many banks. The properties look at whole levels, through the functions."""

import pickle
from dataclasses import replace

import pytest

from wavesym import (
    Bank,
    Choices,
    Filter,
    InputError,
    MathError,
    Matrix,
    Refinable,
    WavesymWarning,
    bank,
    certify,
    derive,
)
from wavesym.design import complete
from wavesym.galerkin import condition_numbers
from wavesym.testing import PROPERTIES

CONDITIONS = {"free": 1, "dirichlet": 1, "neumann": 2, "clamped": 2, "0,2": 3}
NAMES = ["cdf2.2", "cdf2.4", "cdf3.3", "cdf3.5", "cdf4.6", "rbio2.4", "hermite3", "dghm", "db2"]
# Burt and Adelson's pair, moved off centre.
BURT = Bank(
    Filter(["-1/20", "1/4", "3/5", "1/4", "-1/20"], 3),
    dual_a=Filter(["-3/280", "-3/56", "73/280", "17/28", "73/280", "-3/56", "-3/280"], 2),
)


def check(basis):
    for holds in PROPERTIES:
        holds(basis)


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("name", "bc"),
    [
        (name, bc)
        for name in NAMES
        for bc, order in CONDITIONS.items()
        if order <= Refinable(bank(name).a).sum_rules
    ],
)
def test_the_catalogue_under_each_condition(name, bc):
    check(derive(name, bc))


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("source", "options"),
    [
        ("cdf5.9", {"left": "clamped", "right": "0,2"}),
        ("cdf3.5", {"left": "dirichlet", "right": "neumann", "norm": "H1"}),
        ("hermite3", {"left": [0, 1, 2, 3], "length": 3}),
        ("legendre3", {"right": "dirichlet"}),
        ("dd4.4", {"left": "neumann", "coarsest": 5}),
        ("rbio1.3", {}),
        ("haar", {"length": 5}),
        ("db3", {"left": "dirichlet"}),
        ("coif1", {"orthogonal": False}),
        (BURT, {"left": "dirichlet", "right": "neumann"}),
    ],
)
def test_mixed_ends_and_other_options(source, options):
    check(derive(source, **options))


@pytest.mark.parametrize("name", [pytest.param("db4", marks=pytest.mark.sweep), "bior4.4"])
@pytest.mark.parametrize("bc", ["free", "dirichlet"])
def test_banks_in_larger_fields(name, bc):
    basis = derive(name, bc)
    assert basis.field.degree > 2
    assert certify(basis)


def test_the_route_is_told_and_the_linear_one_has_no_a_c():
    paper, linear = derive("cdf2.2", "dirichlet").left, derive("cdf4.6").left
    assert (paper.route, linear.route) == ("Algorithm 3", "the linear route")
    assert paper.dual.A_c is not None
    assert linear.dual.A_c is None


# Mass or stiffness at level 9 of plain Gram-Schmidt bases, measured independently of wavesym.
@pytest.mark.sampled
@pytest.mark.parametrize(
    ("name", "bc", "J", "norm", "figure"),
    [
        ("cdf2.2", "dirichlet", 3, "L2", 14.2),
        ("cdf2.2", "dirichlet", 3, "H1", 11.9),
        ("cdf2.4", "dirichlet", 4, "L2", 81.8),
        ("cdf3.3", "dirichlet", 4, "H1", 4.1),
        ("cdf3.5", "dirichlet", 4, "L2", 53.7),
        ("cdf4.6", "dirichlet", 5, "H1", 16.2),
        ("cdf4.6", "clamped", 5, "L2", 383),
        ("hermite3", "clamped", 3, "H1", 23.6),
    ],
)
def test_the_default_is_as_good_as_gram_schmidt(name, bc, J, norm, figure):
    found = condition_numbers(derive(name, bc, norm=norm, coarsest=J), 9)
    assert (found.mass if norm == "L2" else found.stiffness) <= 1.1 * figure


@pytest.mark.parametrize(
    ("source", "bc"),
    [
        (bank("hermite3").swapped(), "clamped"),
        pytest.param("cdf3.9", "clamped", marks=pytest.mark.sweep),
    ],
)
def test_a_dual_of_algorithm_3_that_is_too_oblique_is_passed_over(source, bc):
    papers = derive(source, bc, choices=(Choices(echelon=True),) * 2, coarsest=6)
    default = derive(source, bc, coarsest=6)
    assert condition_numbers(default, 9).mass < condition_numbers(papers, 9).mass / 50


@pytest.mark.sweep
def test_the_coarsest_level_still_goes_down_to_the_papers():
    with pytest.warns(WavesymWarning, match="they need level 6"):
        basis = derive("cdf3.9", "clamped", coarsest=5)
    assert basis.left.route == "Algorithm 3"


@pytest.mark.sampled
@pytest.mark.parametrize("name", ["haar", "legendre3", "dghm", "db2", "db3"])
def test_an_orthogonal_bank_gives_an_orthogonal_basis(name):
    basis = derive(name)
    gram, norms = basis.gram(basis.coarsest + 1), basis.squared_norms
    assert all(i == j for i, j in gram.nonzero())
    first_wavelets = gram.diagonal()[basis.size(basis.coarsest) :][: len(norms.left_psi)]
    assert tuple(x * 2**basis.coarsest for x in first_wavelets) == norms.left_psi


def test_a_wrong_squared_norm_is_caught():
    basis = derive("dghm")
    wrong = replace(basis.squared_norms, phi=(1, 1))
    assert [c.name for c in certify(replace(basis, squared_norms=wrong)).failures] == [
        "squared norms"
    ]


@pytest.mark.parametrize(
    ("claim", "failure"),
    [((0, 1), "derivative 1 vanishes at the end point"), ((), "polynomial reproduction")],
)
def test_a_false_boundary_condition_is_caught(claim, failure):
    basis = derive("cdf3.3", "dirichlet")
    false = replace(basis, right=replace(basis.right, vanishing_derivatives=claim))
    assert [(c.end, c.name) for c in certify(false).failures] == [("right", failure)]


def test_below_the_duals_own_level_it_is_the_inverse():
    basis = derive("cdf2.4", "dirichlet")
    assert basis.J_0 < basis.dual_J_0
    for level in range(basis.J_0, basis.dual_J_0 + 2):
        A, B = (M.dense() for M in basis.level_matrices(level))
        dual_A, dual_B = (M.dense() for M in basis.dual_level_matrices(level))
        assert (dual_A.T @ A + dual_B.T @ B) * 2 == Matrix.identity(basis.size(level + 1))


def test_a_level_matrix_is_stored_sparsely():
    A, _ = derive("cdf2.2").level_matrices(40)
    assert A.shape == (2**40 + 1, 2**41 + 1)


def test_a_basis_is_a_value():
    basis = derive(BURT, "dirichlet")
    assert {basis, pickle.loads(pickle.dumps(basis)), derive(complete(BURT), [0])} == {basis}


@pytest.mark.parametrize(
    ("name", "options", "error", "message"),
    [
        ("cdf2.2", {"bc": "0,2"}, MathError, "the mask has 2 sum rules"),
        ("cdf2.2", {"bc": "robin"}, InputError, "no boundary condition"),
        ("cdf2.2", {"norm": "H2"}, MathError, "not in H2"),
        ("cdf2.2", {"orthogonal": True}, MathError, "needs an orthogonal bank"),
        ("cdf4.6", {"coarsest": 1}, MathError, "J_0 = "),
        ("bspline3", {}, MathError, "mask alone"),
        ("cdf2.2", {"choices": (Choices(n_phi=0),) * 2}, MathError, "n_phi must be at least 1"),
        ("cdf2.2", {"choices": (Choices(V=Matrix.identity(9)),) * 2}, InputError, "V must have"),
    ],
)
def test_a_refusal_says_why(name, options, error, message):
    with pytest.raises(error, match=message):
        derive(name, **options)


@pytest.mark.parametrize("name", ["cdf2.4", pytest.param("db2", marks=pytest.mark.sweep)])
def test_a_shift_of_the_bank_only_renumbers_the_basis(name):
    own = bank(name)
    far = Bank(
        own.a.shifted(301), own.b.shifted(-99), own.dual_a.shifted(301), own.dual_b.shifted(-99)
    )
    ours, theirs = derive(far), derive(own)
    assert ours.roomy_level == theirs.roomy_level
    assert ours.gram(4) == theirs.gram(4)


def test_a_long_orthogonal_interval():
    assert derive("haar", length=1024).size(0) == 1024
