"""The paper's Example 4 in scikit-fem, apart from wavesym so that its imports can be timed."""

import numpy as np
import skfem
from scipy.linalg import solve_banded

K = 200000


def source(x):
    pieces = [
        np.full_like(x, 2824 / 5),
        5729 / 5 - 1743 * x,
        (-3525 * x + 700) * x + 949,
        ((37000 * x - 9370211 / 175) * x + 3803172 / 245) * x + 2397,
    ]
    return 3000 * np.select([x < 1 / 3, x < 3 / 5, x < 5 / 7, x <= 1], pieces)


def finite_elements(degree, cells):
    """scikit-fem assembles in real arithmetic, and LAPACK solves.

    With the unknowns numbered cell by cell the matrix is banded, and that solve takes a fraction
    of the time of scikit-fem's own.
    """
    basis = skfem.Basis(skfem.MeshLine(np.linspace(0, 1, cells + 1)), skfem.ElementLinePp(degree))
    form = skfem.BilinearForm(lambda u, v, _: u.grad[0] * v.grad[0] - K**2 * u * v)
    matrix = form.assemble(basis).tocoo()
    f = source(basis.global_coordinates().value[0])
    loads = skfem.LinearForm(lambda v, w: w.f * v).assemble(basis, f=f)
    place = np.empty(basis.N, int)
    place[basis.nodal_dofs[0]] = degree * np.arange(cells + 1)
    place[basis.interior_dofs] = degree * np.arange(cells) + np.arange(1, degree)[:, None]
    rows, columns = place[matrix.row], place[matrix.col]
    bands, right = np.zeros((2 * degree + 1, basis.N), complex, "F"), np.zeros(basis.N, complex)
    bands[degree + rows - columns, columns], right[place] = matrix.data, loads
    bands[degree, -1] -= 1j * K
    inner = solve_banded((degree, degree), bands[:, 1:], right[1:], check_finite=False)
    return basis, np.r_[0, inner][place]
