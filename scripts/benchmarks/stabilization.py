"""The time to derive, stabilize and certify each CDF case of scripts/sweep_ends.py.

Each case runs in a process of its own, so it finds nothing that another has computed.
"""

import multiprocessing
import pickle
import warnings
from itertools import product

from timing import best_of, report

from wavesym import certify, derive

BANKS = [f"cdf{orders}" for orders in (2.2, 2.4, 2.6, 2.8, 3.3, 3.5, 3.7, 4.6, 4.8)]
CASES = list(product(BANKS, ("free", "dirichlet", "clamped"), ("all", "complementary")))
WIDE = ("cdf2.8", "dirichlet", "all")


def stabilized(name, bc, moments):
    warnings.simplefilter("ignore")
    seconds, basis = best_of(1, lambda: derive(name, bc, stabilize=True, moments=moments))
    return seconds, pickle.dumps(basis)


def default(name, bc):
    return best_of(1, lambda: derive(name, bc))[0]


def certified(pickled):
    basis = pickle.loads(pickled)
    return best_of(1, lambda: certify(basis).require())[0]


def run():
    with multiprocessing.Pool(1, maxtasksperchild=1) as pool:
        found = {case: pool.apply(stabilized, case) for case in CASES}
        plain, checking = pool.apply(default, WIDE[:2]), pool.apply(certified, found[WIDE][1:])
    for name in BANKS:
        seconds, case = max((found[case][0], case) for case in CASES if case[0] == name)
        report(f"{name}: slowest of 6 ({case[1]} ends, {case[2]} moments)", f"{seconds:.1f} s")
    times = sorted(seconds for seconds, _ in found.values())
    report(f"median of all {len(times)} cases", f"{times[len(times) // 2]:.1f} s")
    report("slowest of all", f"{times[-1]:.1f} s")
    report("cdf2.8, Dirichlet, all moments: stabilized / default", f"{found[WIDE][0] / plain:.0f}")
    share = f"{checking / found[WIDE][0]:.2f} ({checking:.1f} s)"
    report("cdf2.8, Dirichlet, all moments: certificate / whole derivation", share)


if __name__ == "__main__":
    run()
