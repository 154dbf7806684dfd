"""Exact derivation: start-up, growth with the order, number fields, and Algorithm 2."""

import subprocess
import sys

from timing import best_of, report

from wavesym import Refinable, bank, to_sympy
from wavesym.exact import solve
from wavesym.refinable.integrals import transition_system

FRESH = """
import sys, time, wavesym
start = time.perf_counter()
wavesym.derive(*sys.argv[1:])
print(time.perf_counter() - start)
"""


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], check=True, capture_output=True).stdout


def derivation(name, bc, repeats=3):
    """Seconds to derive and certify, in a new process each time, so that nothing is remembered."""
    return min(float(python("-c", FRESH, name, bc)) for _ in range(repeats))


def start_up():
    ours, _ = best_of(5, lambda: python("-m", "wavesym", "derive", "--preset", "hmw2019"))
    theirs, _ = best_of(5, lambda: python("-c", "import sympy"))
    report("The command derive --preset hmw2019 / import sympy", f"{ours / theirs:.2f}")


def growth():
    names = ["cdf4.6", "cdf2.2", "cdf3.5", "cdf5.9", "cdf6.14", "cdf7.19", "cdf8.24"]
    names += ["hermite3", "db2", "db3", "db4", "bior4.4", "db5"]
    unit = None
    for name in names:
        for bc in ("dirichlet", "free"):
            seconds = derivation(name, bc, 1 if name in ("cdf7.19", "cdf8.24", "db5") else 3)
            unit = unit or seconds
            what = f"Derive and certify {name}, {bc} / {names[0]}, dirichlet"
            report(what, f"{seconds / unit:.2f} ({seconds:.2f} s)")


def algorithm_2():
    """Our time includes building the system, and sympy is handed it."""
    cell = Refinable.dual_of(bank("cdf4.6")).cell()
    ours, found = best_of(5, lambda: solve(*transition_system(cell, cell)))
    system, right = (to_sympy(M.T).as_mutable() for M in transition_system(cell, cell))
    theirs, same = best_of(1, lambda: system.solve(right))
    assert same == to_sympy(found.T)
    what = f"Algorithm 2, {system.rows} unknowns: sympy.Matrix.solve / wavesym"
    report(what, f"{theirs / ours:.0f} ({theirs:.1f} s, {ours:.3f} s)")


def run():
    start_up()
    growth()
    algorithm_2()


if __name__ == "__main__":
    run()
