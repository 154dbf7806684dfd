"""Derive the presets of B-splines, and store them.

python scripts/store_splines.py
"""

import json
from itertools import product

from wavesym import derive
from wavesym.derivation.spline_presets import COARSEST, CONDITIONS, FILE, MATRICES
from wavesym.design import derivative_orthogonal
from wavesym.text.files import write_file


def derived(order, left, right):
    bank = derivative_orthogonal(f"bspline{order}", 1)
    return derive(bank, left=left, right=right, coarsest=COARSEST[order])


def rows(matrix):
    return [" ".join(map(str, row)) for row in matrix.tolist()] or matrix.width


def fields(end):
    side = end.primal
    return {"n_phi": side.n_phi, "n_psi": side.n_psi} | {
        key: rows(getattr(side, key)) for key in MATRICES
    }


def entry(order):
    """The four bases of an order share their ends. Of a right end only what differs is kept."""
    bases = {ends: derived(order, *ends) for ends in product(CONDITIONS, repeat=2)}
    stored = {
        key: {"start": f.start, "taps": rows(f.row())[0]}
        for key, f in bases["free", "free"].bank.filters.items()
    }
    stored |= {"left": {}, "right": {}}
    for condition in CONDITIONS:
        left, right = map(fields, bases[condition, condition].ends.values())
        stored["left"][condition] = left
        stored["right"][condition] = {key: x for key, x in right.items() if x != left[key]}
    stored["recombination"] = {
        " ".join(ends): basis.recombination and rows(basis.recombination)
        for ends, basis in bases.items()
    }
    return stored


if __name__ == "__main__":
    write_file(FILE, json.dumps({order: entry(order) for order in COARSEST}, indent=1) + "\n")
