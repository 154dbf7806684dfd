"""Draw the error against the size, for full and sparse products in two and three dimensions.

python scripts/product_errors.py
"""

import math
from pathlib import Path

import numpy as np

from wavesym import plot
from wavesym.galerkin import solve_elliptic
from wavesym.plot.figures import COLOURS, panels

PICTURE = Path(__file__).parent.parent / "docs" / "products.png"
FINEST = {(2, 2): (9, 12), (2, 4): (8, 8), (3, 2): (7, 11), (3, 4): (6, 8)}
"""By dimension and order, the last level of the full and of the sparse product."""


def measured(dim, order, level, sparse):
    """The size, and the relative root-mean-square error at 2000 seeded random points.

    The solution is the product of sin(pi x) e^x over the axes, which is no eigenfunction.
    """
    names = "xyz"[:dim]
    bent = "((pi^2 - 1)*sin(pi*{0}) - 2*pi*cos(pi*{0}))"
    terms = ["*".join(bent.format(x) if x == y else f"sin(pi*{x})" for x in names) for y in names]
    source = f"exp({'+'.join(names)}) * ({' + '.join(terms)})"
    u = solve_elliptic(source, level, dim=dim, sparse=sparse, basis=f"bspline{order}")
    points = np.random.default_rng(0).random((2000, dim))
    true = math.prod(np.sin(np.pi * x) * np.exp(x) for x in points.T)
    return u.size, np.linalg.norm(u(points) - true) / np.linalg.norm(true)


def picture():
    figure, (row,) = panels("Error against size", (1, 2), (9, 4), sharey=True)
    for (dim, order), finest in FINEST.items():
        axes = row[dim - 2]
        for sparse, last in enumerate(finest):
            curve = [measured(dim, order, j, bool(sparse)) for j in range(3, last + 1)]
            style = {"color": COLOURS[order // 2], "markerfacecolor": None if sparse else "white"}
            label = f"{'sparse' if sparse else 'full'}, order {order}"
            axes.loglog(*np.transpose(curve), "o-" if sparse else "s--", ms=4, label=label, **style)
        axes.set(title=("The square", "The cube")[dim - 2], xlabel="functions")
        axes.grid(color="0.92")
    row[0].set_ylabel("relative error")
    row[0].legend(frameon=False, fontsize=9)
    return figure


if __name__ == "__main__":
    plot.save(picture(), PICTURE)
