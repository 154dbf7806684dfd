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
from wavesym.galerkin.tensor.axis import MASS, Axis, Piece
from wavesym.galerkin.tensor.forms import WeakForm

_RESONANT = 1e-9
"""The relative distance from an eigenvalue within which an equation counts as singular."""


def note(message: str) -> None:
    warnings.warn(message, WavesymWarning, stacklevel=4)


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
    a, splines = form.diffusion.samples, axes[0].splines
    peclet = max(abs(b.samples / a).max() for b in form.convection) / (2 * splines.cells)
    if peclet > 1:
        level = splines.level + int(np.ceil(np.log2(peclet)))
        note(
            f"the mesh is too coarse for the convection (Peclet number {peclet:.3g}), so the "
            f"solution may oscillate: level {level} resolves it"
        )
    k = np.sqrt(max(0.0, -(form.reaction.samples / a).real.min()))
    if k > 1 and (level := splines.resolving_level(k)) > splines.level:
        note(f"the mesh is too coarse for waves of number {k:.3g}: level {level} resolves them")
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
