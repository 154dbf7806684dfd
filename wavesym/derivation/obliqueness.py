"""How much worse the projection onto a coarse level is at an end than in the interior."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from wavesym.exact import Matrix, Scalar, enclose, rational_near
from wavesym.filters import Filter
from wavesym.interval import Scaling
from wavesym.refinable import Refinable

_REFINEMENTS = 2


def obliqueness(primal: Scaling, dual: Scaling) -> Fraction:
    """The squared Hilbert-Schmidt norm of sum phi_k <., dual phi_k> for each boundary function,
    over the same for each interior one. It is about 1 for an end as good as the interior.

    The wavelets span the kernel of this projection, so no choice of V mends a large value. The
    dual's Gram matrix is estimated: its functions are refined a few times, and the fine dual
    functions are taken to be orthogonal, with the inverse norms of the primal ones.
    """
    return _obliqueness(*(Scaling(s.phi, s.n_phi, s.A_c, s.A_L, s.A) for s in (primal, dual)))


@lru_cache(maxsize=64)
def _obliqueness(primal: Scaling, dual: Scaling) -> Fraction:
    stop, r, count = dual.n_phi + 1, primal.r, dual.count
    if not count:
        return Fraction(1)
    mask = Filter([rational_near(tap) for tap in dual.phi.mask], dual.phi.mask.start)
    dual = Scaling(Refinable(mask), dual.n_phi, None, *map(rational_near, (dual.A_L, dual.A)))
    rows, gram = dual.phi_rows(stop), rational_near(primal.gram(stop))
    for _ in range(_REFINEMENTS):
        reach = max(dual.reach(rows), stop)
        rows = rows.placed(0, dual.size(reach)) @ dual.phi_rows(reach)
    norms = gram.diagonal()
    norms += norms[-r:] * (rows.width // r)
    weights = rational_near(Matrix([[1 / x for x in norms[: rows.width]]]), 16).entries()
    dual_gram = rows @ Matrix.diagonal_of(weights) @ rows.T

    def mean(part: slice) -> Scalar:
        products = (gram[part, part] @ dual_gram[part, part]).diagonal()
        return sum(products, Fraction(0)) / len(products)

    return enclose(mean(slice(count)) / mean(slice(count, None)), 8)[0]
