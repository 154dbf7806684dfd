"""Subspaces of row vectors that matrices leave invariant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from wavesym.exact.linear import divide, echelon, independent_rows, kernel
from wavesym.exact.matrix import Matrix, vstack
from wavesym.exact.polynomial import characteristic_polynomial


def closure(rows: Matrix, maps: Sequence[Matrix]) -> Matrix:
    """The least space that holds `rows` and is invariant under x -> x M, in echelon form."""
    basis = fresh = rows[independent_rows(rows)]
    while fresh.height and basis.height < basis.width:
        images = vstack([fresh @ M for M in maps])
        fresh = images[independent_rows(images, basis)]
        basis = vstack([basis, fresh])
    return echelon(basis)[0]


def invariant_subspaces(M: Matrix, holding: Matrix, dimension: int) -> Iterator[Matrix]:
    """Spaces of that dimension, invariant under x -> x M, that hold the invariant `holding`.

    Each irreducible factor of the characteristic polynomial on the quotient gives a chain of
    invariant spaces, and every sum of links of the right dimension is yielded. Where an
    eigenspace has more than one dimension there are infinitely many chains; three are taken.
    """
    quotient = kernel(holding.T).T
    lift = Matrix.identity(M.height)[independent_rows(Matrix.identity(M.height), holding)]
    induced = divide(lift @ M @ quotient, lift @ quotient)
    wanted = dimension - holding.height
    if not 0 <= wanted <= induced.height:
        return
    if wanted in (0, induced.height):
        yield vstack([holding, lift[:wanted]])
        return
    factors = [
        f for f in characteristic_polynomial(induced).factors(M.domain) if f.degree <= wanted
    ]
    links = [_links(induced, f(induced), wanted) for f in factors]
    for rows in _sums(links, wanted, induced.height):
        yield vstack([holding, rows @ lift])


def _links(M: Matrix, factor: Matrix, most: int) -> list[Matrix]:
    """Invariant spaces up to dimension `most` on which a power of `factor` is zero."""
    found: list[Matrix] = []
    for choice in range(3):
        space = Matrix.zeros(0, M.height)
        while space.height < most:
            room = kernel(factor @ kernel(space.T).T)
            room = room[independent_rows(room, space)]
            if not room.height:
                break
            mixed = Matrix([range(1, room.height + 1)]) @ room
            space = closure(vstack([space, (room[:1], room[-1:], mixed)[choice]]), [M])
            found += [space] * (space not in found)
    return found


def _sums(links: Sequence[Sequence[Matrix]], dimension: int, width: int) -> Iterator[Matrix]:
    if dimension == 0:
        yield Matrix.zeros(0, width)
    elif links:
        for link in links[0]:
            if link.height <= dimension:
                for rest in _sums(links[1:], dimension - link.height, width):
                    yield vstack([link, rest])
        yield from _sums(links[1:], dimension, width)
