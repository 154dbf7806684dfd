"""The stronger proof for a table in balls: a true basis lies within a distance of its entries.

Small residuals would not show that. So the mask is identified from its stored taps and refined
from its equations, the basis is derived again with no guess, and every entry is compared.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import fields, replace

from wavesym.design.identification import identified
from wavesym.exact import Balls, Matrix
from wavesym.interval import Basis, Side
from wavesym.interval.edge_filters import EDGE_FILTERS, edge_basis, lowest_level
from wavesym.verify.certificate import Check
from wavesym.verify.enclosed import enclosed_bank_checks
from wavesym.verify.end import matrix_checks

_IDENTIFIED = "the filters hold the true taps of dbN, symN or coifN"


def claims_edge_filters(basis: Basis) -> bool:
    """Whether a table says that it is the basis of Cohen, Daubechies and Vial, and no more."""
    plain = (EDGE_FILTERS, (), None, None)
    return basis.recombination is None and all(
        (end.route, end.vanishing_derivatives, end.moments, end.robin) == plain and end.dual
        for end in basis.ends.values()
    )


def containment_checks(basis: Basis, balls: Balls) -> list[Check]:
    """If they all hold, no entry is further from that of a true basis than the largest bound."""
    if (source := identified(basis.bank)) is None:
        return [Check(_IDENTIFIED, False, detail="they are no such bank, to the stated digits")]
    true = edge_basis(source, balls.digits)
    taps = {
        name: (f.row(), true.bank.filters[name].row()) for name, f in basis.bank.filters.items()
    }
    checks = [replace(_near(_IDENTIFIED, taps, balls), detail=source.name)]
    checks += enclosed_bank_checks(basis.bank, integrals=False)
    for name, end in basis.ends.items():
        for role, side in end.sides.items():
            checks.append(replace(_side(role, side, true.ends[name].sides[role], balls), end=name))
    if basis.squared_norms is not None:
        pairs = {
            key.name: tuple(Matrix([getattr(x.squared_norms, key.name)]) for x in (basis, true))
            for key in fields(basis.squared_norms)
        }
        checks.append(_near("the squared norms are the true ones", pairs, balls))
    lowest = lowest_level(true, basis.length)
    detail = f"the coarsest level, {basis.coarsest}, is below J_0 = {lowest}"
    fits = basis.coarsest >= lowest
    checks.append(Check("the ends fit on the coarsest level", fits, detail=detail * (not fits)))
    return checks + (list(_identities(basis)) if all(check.holds for check in checks) else [])


def _identities(basis: Basis) -> Iterator[Check]:
    """These follow from the construction. They are checked by other code, in case it is wrong."""
    for name, end in basis.ends.items():
        assert end.dual is not None
        yield from (replace(check, end=name) for check in matrix_checks(end.primal, end.dual))


def _side(role: str, side: Side, true: Side, balls: Balls) -> Check:
    name = f"the {role} rows are those derived again with no guess"
    layouts = [(x.n_phi, x.n_psi, x.phi.mask.start, x.b.start) for x in (side, true)]
    if layouts[0] != layouts[1] or side.A_c is None:
        detail = f"they have an A_c, n_phi = {true.n_phi} and n_psi = {true.n_psi}"
        return Check(name, False, detail=detail)
    pairs = {
        f"{role} {key}": (getattr(side, key), getattr(true, key))
        for key in ("A_c", "A_L", "A", "B_L", "B")
    }
    pairs |= {"a": (side.phi.mask.row(), true.phi.mask.row()), "b": (side.b.row(), true.b.row())}
    return _near(name, pairs, balls)


def _near(name: str, pairs: Mapping[str, tuple[Matrix, ...]], balls: Balls) -> Check:
    """The check that each stored matrix holds the true one. Its bound is their distance."""
    gaps = {}
    for key, (stored, true) in pairs.items():
        if stored.shape != true.shape:
            detail = f"{key} is {stored.height} x {stored.width}, not {true.height} x {true.width}"
            return Check(name, False, matrix=key, detail=detail)
        gaps[f"{key} less the true one"] = stored.over(balls) - true.over(balls)
    return Check.of_zero(name, gaps)
