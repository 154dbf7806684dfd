"""Each check of a basis fails, by name, on a table that is broken in just that way."""

from dataclasses import replace

import pytest

from wavesym import Matrix, bank, certify, derive, save
from wavesym.design import derivative_orthogonal
from wavesym.exact import vstack
from wavesym.interval import dual_side

HIERARCHICAL = derivative_orthogonal(bank("hat").a, 1)


def with_left(basis, **changes):
    return replace(basis, left=replace(basis.left, **changes))


def with_side(basis, name, **changes):
    side = getattr(basis.left, name)
    return with_left(basis, **{name: replace(side, **{k: f(side) for k, f in changes.items()})})


def with_wavelets(basis, change):
    """Other boundary wavelets on the left, and the dual that goes with them."""
    side = basis.left.primal
    side = side.with_wavelets(side.b, side.n_psi, change(side))
    return with_left(basis, primal=side, dual=basis.left.dual and dual_side(side, basis.bank))


def lifted(by):
    """The first scaling function is added to each boundary wavelet."""

    def change(side):
        rows = vstack([side.psi_rows(), side.phi_rows(side.n_phi + 1)[:1]])
        return rows[:-1] + Matrix([[by]] * side.wavelet_count) @ rows[-1:]

    return lambda basis: with_wavelets(basis, change)


def doubled(name, *keys):
    changes = {key: lambda side, key=key: getattr(side, key) * 2 for key in keys}
    return lambda basis: with_side(basis, name, **changes)


def sheared(basis):
    R = Matrix.identity(size := basis.size(basis.coarsest))
    return replace(basis, recombination=R + Matrix([[0, 1]]).placed(0, size).lowered(0, size))


SPOILED = [
    ("cdf2.2", lambda b: replace(b, left=derive("cdf2.4").left), "the ends belong to the bank"),
    ("cdf2.2", lambda b: with_left(b, dual=None), "the ends belong to the bank"),
    (
        "cdf2.2",
        lambda b: with_side(b, "dual", n_psi=lambda side: side.n_psi + 1),
        "primal and dual functions pair off",
    ),
    ("cdf2.2", doubled("primal", "A"), "primal A_c phi^c is refinable"),
    ("cdf2.2", doubled("primal", "A_L"), "primal 2 rho(A_L)^2 < 1"),
    ("cdf2.2", lifted(8), "dual 2 rho(A_L)^2 < 1"),
    ("cdf2.2", doubled("dual", "A"), "dual scaling rows are biorthogonal"),
    ("cdf2.2", doubled("dual", "B_L", "B"), "dual wavelet rows are biorthogonal"),
    ("cdf2.2", doubled("dual", "B_L", "B"), "completeness"),
    ("cdf2.2", doubled("dual", "A_c"), "biorthogonal functions"),
    ("cdf4.6", doubled("dual", "A"), "biorthogonal functions"),
    ("cdf2.2", lifted("1/64"), "2 vanishing moments"),
    (HIERARCHICAL, lambda b: with_side(b, "primal", n_psi=lambda s: s.n_psi + 1), "as many"),
    (derivative_orthogonal(bank("hat").a, 0), lifted(1), "derivative 0 is orthogonal across"),
    ("cdf2.2", lambda b: replace(b, coarsest=0), "coarse levels are invertible"),
    ("db2", lambda b: replace(b, coarsest=0), "coarse levels are invertible"),
    ("cdf2.2", lambda b: replace(b, recombination=b.recombination * 0), "the recombination is"),
    ("db2", lambda b: replace(b, recombination=Matrix([[1, 0]])), "the recombination is"),
    ("dghm", lambda b: replace(b, length=2, recombination=Matrix([])), "the recombination is"),
    ("db2", lambda b: with_wavelets(b, lambda s: Matrix([[1, 1], [0, 1]]) @ s.psi_rows()), "orth"),
    ("db2", sheared, "orthogonal coarsest functions"),
]


@pytest.mark.parametrize(("source", "spoil", "name"), SPOILED, ids=[x[-1] for x in SPOILED])
def test_each_check_can_fail(source, spoil, name):
    assert any(check.name.startswith(name) for check in certify(spoil(derive(source))).failures)


@pytest.mark.parametrize("command", [["verify"], ["cond", "--level", 5]])
def test_a_coarsest_level_that_is_too_low_fails_a_named_check(run, command):
    save(replace(derive("db2"), coarsest=1), "low.json")
    said = run(*command, "low.json", status=1).stderr
    assert "coarse levels are invertible: the coarsest level, 1, is below J_0 = 2" in said
