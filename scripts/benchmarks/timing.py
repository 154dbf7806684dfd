"""What the benchmarks share. Each has a `run()` that prints ratios measured in that one run."""

import sys
import time


def best_of(repeats, task):
    """The least time of several runs in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = task()
        times.append(time.perf_counter() - start)
    return min(times), result


def report(what, figure):
    print(f"{what:<68} {figure}")
    sys.stdout.flush()
