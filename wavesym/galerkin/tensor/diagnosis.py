"""Refusing a singular equation, and noting a mesh that is too coarse for an equation."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy import linalg

from wavesym.derivation import preset
from wavesym.derivation.spline_presets import spline_name
from wavesym.errors import MathError, WavesymWarning
from wavesym.floats.arrays import Array
from wavesym.galerkin.problems.elliptic import require_elliptic
from wavesym.galerkin.solvers.uniform import warn_of_scales
from wavesym.galerkin.tensor.axis import MASS, Axis, Piece
from wavesym.galerkin.tensor.fields import scattered
from wavesym.galerkin.tensor.forms import WeakForm

_RESONANT = 1e-9
"""The relative distance from an eigenvalue within which an equation counts as singular."""

_CHECKED = 18
"""The diffusion's sign is checked at up to 2 to this power points of the mesh."""


def note(message: str) -> None:
    warnings.warn(message, WavesymWarning, stacklevel=4)


def require_elliptic_on(form: WeakForm, axes: Sequence[Axis]) -> None:
    """Refuse a diffusion that fails on the mesh, or that vanishes on a Dirichlet face.

    One that may jump is not asked at the nodes, where two of its pieces may overlap.
    """
    if not (a := form.diffusion).axes:
        return
    cells = min(2 * axes[0].splines.cells, 2 ** (_CHECKED // len(a.axes)))
    t = (np.arange(1, cells + a.may_jump) - a.may_jump / 2) / cells
    grid = [t if k in a.axes else np.array([0.5]) for k in range(form.dim)]
    require_elliptic(a.on_grid(grid), *np.ix_(*grid))
    if faces := [face for face in form.dirichlet if face[0] in a.axes]:
        x = np.tile(scattered(a.breaks)[:, None, None, :16], (1, len(faces), 2, 1))
        for i, (axis, side) in enumerate(faces):
            x[axis, i] = abs(side - np.array([[2.0**-40], [2.0**-30]]))
        for (axis, side), (nearest, near) in zip(faces, abs(a(*x)), strict=True):
            if (nearest < near / 1000).all():
                raise MathError(
                    f"the diffusion vanishes on the face x{axis + 1} = {side}, so no value can be "
                    "given there: take a neumann face"
                )


def require_regular(form: WeakForm) -> None:
    """Refuse what can be seen to be singular before anything is solved."""
    form.diffusion.require_elliptic()
    if all(alpha == 0 for alpha in form.alphas.values()) and not form.reaction.samples.any():
        raise MathError(
            "the problem is singular: with Neumann conditions on every face and no reaction, "
            "any constant may be added to u; make one face Dirichlet or Robin, or add a reaction"
        )
    if not form.has_signs and _resonates(form):
        raise MathError(
            "the problem is singular: with these faces, 0 is an eigenvalue of the operator, "
            "so it has no solution or many"
        )


def _resonates(form: WeakForm) -> bool:
    """With constant coefficients, the eigenvalues are sums of those of the axes."""
    constants = [field.constant for field in form.coefficients]
    a, *convection, c = (np.nan if x is None else x for x in constants)
    if None in constants or abs(c / a) > 1e4:
        return False
    spectra = []
    for k, b in enumerate(convection):
        alphas = [form.alphas[k, side] for side in (0, 1)]
        left, right = ("dirichlet" if alpha is None else "free" for alpha in alphas)
        axis = Axis(preset(spline_name(6, left, right)), 7)
        ends = [(alpha, Piece(side=side)) for side, alpha in enumerate(alphas) if alpha]
        A = axis.matrix(((1, Piece(None, 1, 1)), (b / a, Piece(None, 1, 0)), *ends))
        spectra.append(linalg.eigvals(linalg.solve(axis.matrix(MASS), A)))
    sums, size = np.array([c / a], complex), max(10, abs(c / a))
    while spectra:
        sums = np.add.outer(sums, spectra.pop()).ravel()
        sums = sums[sums.real + sum(rest.real.min() for rest in spectra) < 1]
        sums = sums[np.unique(np.round(sums / size, 11), return_index=True)[1][: 10**4]]
    return bool((abs(sums) < _RESONANT * size).any())


def checked_growth(reaction: Array, loads: Array) -> float:
    """|c u| / |f| from the loads of both. Near an eigenvalue it is 1 over the relative distance."""
    if not (growth := float(linalg.norm(reaction) / linalg.norm(loads))) < 1 / (10 * _RESONANT):
        raise MathError("the problem is singular to rounding: 0 is an eigenvalue of the operator")
    return growth


def note_coarseness(form: WeakForm, axes: Sequence[Axis]) -> None:
    a, x = form.diffusion.samples, scattered(form.diffusion.breaks)
    drift = np.max([abs(b.samples / a) for b in form.convection], axis=0)
    warn_of_scales(drift, form.reaction.samples / a, x, axes[0].splines)
    note_jumps(form, axes)


def note_jumps(form: WeakForm, axes: Sequence[Axis]) -> None:
    for axis, x in form.diffusion.jumps:
        own = axes[axis].splines
        smooth = not own.has_kink(Fraction(0))
        if smooth or abs(x * own.cells - round(x * own.cells)) > 1e-7 * own.cells:
            why = "these smooth splines cannot follow" if smooth else "is off the mesh"
            note(
                f"the diffusion jumps, so the solution has a kink, which {why}: the error falls "
                "only like the mesh width"
            )
            break
