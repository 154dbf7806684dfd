"""Stabilize many banks and ends, and compare each condition number with the interior's.

    python scripts/sweep_ends.py                      every group, in about 15 minutes
    python scripts/sweep_ends.py cdf --tables FOLDER  one group, and save its tables

The figures are those of the sparse matrices of `wavesym.galerkin` at level 10, and owe nothing to
the estimates that chose the windows. A basis and its interior have the same coarsest level.
"""

import argparse
import time
import warnings
from dataclasses import replace
from itertools import product
from pathlib import Path

from hypothesis import HealthCheck, Phase, given, settings

from wavesym import bank, certify, derive, save
from wavesym.derivation.stabilization import support_width
from wavesym.filters import sum_rules
from wavesym.galerkin.search.norms import Norm
from wavesym.refinable import Refinable
from wavesym.testing import banks

LEVEL = 10
ENDS = ("free", "dirichlet", "clamped")
TARGETS = {"all": (2, 6), "complementary": (1.15, 5)}
"""The most times the interior's figure, and the finest coarsest level."""


def cdf_banks():
    """Those of spline order 2 and up, with up to 8 moments, whose duals are in L2."""
    names = [f"cdf{n}.{m}" for n in range(2, 9) for m in range(2 - n % 2, 9, 2)]
    return [found for found in map(bank, names) if certify(found)]


def drawn_banks(count=5):
    found = []

    @settings(
        max_examples=count + 1,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(banks())
    def draw(drawn):
        found.append(drawn)

    draw()
    return found[1:]  # The first is always the plain seed.


GROUPS = {
    "cdf": (cdf_banks, "L2"),
    "swapped": (
        lambda: [replace(b.swapped(), name=f"{b.name} swapped") for b in cdf_banks()],
        "L2",
    ),
    "longer": (lambda: map(bank, ["cdf2.10", "cdf3.9", "cdf4.10", "cdf5.9"]), "L2"),
    "multiwavelets": (lambda: map(bank, ["hermite3", "dghm", "legendre2", "legendre3"]), "L2"),
    "drawn": (drawn_banks, "L2"),
    "H1": (lambda: [*cdf_banks(), bank("hermite3")], "H1"),
}


def cases(group):
    """Each bank with the ends that its sum rules allow.

    At a free end the complementary moments are all of them, so one case tests both targets.
    """
    sources, norm = GROUPS[group]
    for n, source in enumerate(sources()):
        if Refinable(source.a).smoothness.exceeds(int(norm == "H1")):
            for bc, moments in product(ENDS[: sum_rules(source.a) + 1], TARGETS):
                if group == "cdf" or (bc, moments) != ("free", "all"):
                    yield source, source.name or f"{group}{n}", bc, moments, norm


def sweep(group, folder):
    """Print a line for each case, and return those that miss."""
    missed, count = [], 0
    for source, name, bc, moments, norm in cases(group):
        start = time.process_time()
        with warnings.catch_warnings(action="ignore"):
            basis = derive(source, bc, norm=norm, stabilize=True, moments=moments)
        seconds, measure = time.process_time() - start, Norm.on(basis, int(norm == "H1"))
        own, interior = measure.condition(basis, LEVEL), measure.interior(basis, LEVEL)
        most, finest = TARGETS[moments]
        is_miss = own > most * interior or basis.coarsest > finest
        line = (
            f"{name:<16}{bc:<10}{moments:<14}{norm} J = {basis.coarsest}, width "
            f"{support_width(basis):>2}: {own:7.2f} / {interior:6.2f} = {own / interior:5.2f}"
        )
        print(f"{line} {seconds:5.1f} s{'  MISS' * is_miss}", flush=True)
        missed, count = missed + [line] * is_miss, count + 1
        if folder:
            save(basis, folder / f"{group}-{name.replace(' ', '-')}-{bc}-{moments}.json")
    print(f"{group}: {count - len(missed)} of {count} cases meet their target\n", flush=True)
    return missed


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    parser.add_argument("--tables", type=Path, metavar="FOLDER", help="save each table there")
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(GROUPS):
        parser.error(f"there is no group {min(unknown)}")
    if arguments.tables:
        arguments.tables.mkdir(parents=True, exist_ok=True)
    missed = [
        line for group in arguments.groups or GROUPS for line in sweep(group, arguments.tables)
    ]
    print("\n".join(["Missed:", *missed]) if missed else "Every case meets its target.")


if __name__ == "__main__":
    main()
