"""What the benchmarks share. Each has a `run()` that prints ratios measured in that one run."""

import sys
import time
import tracemalloc


def best_of(repeats, task):
    """The least time of several runs in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = task()
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_megabytes(task):
    """The most that Python and numpy hold at once for the task."""
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def report(what, figure):
    print(f"{what:<68} {figure}")
    sys.stdout.flush()
