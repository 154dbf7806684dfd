"""`wavesym.signal` beside PyWavelets' `periodization` on one thread, and how it grows."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pywt
from threadpoolctl import threadpool_limits
from timing import best_of, report

from wavesym import signal

FIRST_CALL = """
import time, numpy
x = numpy.random.default_rng(0).standard_normal({shape})
start = time.perf_counter()
import {module} as m
imported = time.perf_counter()
m.waverecn(m.wavedecn(x, {arguments}), {arguments})
print(imported - start, time.perf_counter() - imported)
"""


def round_trips(name, shape, dtype=float):
    """Ours and theirs, both over the default levels."""
    x = np.random.default_rng(0).standard_normal(shape).astype(dtype)
    suffix = {1: "", 2: "2"}.get(x.ndim, "n")

    def of(module, *mode):
        down, up = (getattr(module, method + suffix) for method in ("wavedec", "waverec"))
        return lambda: up(down(x, name, *mode), name, *mode)

    return of(signal), of(pywt, "periodization")


def label(name, shape):
    return f"{name}, {' x '.join(map(str, shape))}"


def compare(name, shape, dtype=float):
    """The two take turns, so that both meet the same state of the machine."""
    tasks = round_trips(name, shape, dtype)
    repeats = 2 if np.prod(shape) > 10**5 else 50
    ours, theirs = np.min([[best_of(repeats, task)[0] for task in tasks] for _ in range(4)], axis=0)
    what = label(name, shape) + ", float32" * (dtype is not float)
    figure = f"{ours / theirs:.2f} ({ours * 1e3:.3g} ms against {theirs * 1e3:.3g} ms)"
    report(f"{what}: round trip / PyWavelets'", figure)


def first_call(name, shape):
    """In a process of its own, where the bank and its ends are still to be solved for."""
    times = []
    for module, arguments in (
        ("wavesym.signal", repr(name)),
        ("pywt", f"{name!r}, 'periodization'"),
    ):
        code = FIRST_CALL.format(shape=shape, module=module, arguments=arguments)
        times.append([*map(float, subprocess.check_output([sys.executable, "-c", code]).split())])
    (imports, ours), (their_imports, theirs) = times
    figure = (
        f"{ours / theirs:.1f} ({ours:.3f} s; import {imports:.2f} s against {their_imports:.2f} s)"
    )
    report(f"{label(name, shape)}: first round trip / PyWavelets'", figure)


def growth(name, small, large):
    found = []
    for shape in (small, large):
        ours, _ = round_trips(name, shape)
        seconds, _ = best_of(5, ours)
        tracemalloc.start()
        ours()
        found.append((seconds, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    time, memory = np.divide(found[1], found[0])
    what = f"{label(name, small)} at {np.prod(large) / np.prod(small):.1f} times the size"
    report(f"{what}: time", f"{time:.1f} times")
    arrays = found[1][1] / (8 * np.prod(large))
    report(f"{what}: peak memory", f"{memory:.1f} times ({arrays:.1f} times the array's)")


def run():
    image, million = (2048, 2048), (10**6,)
    with threadpool_limits(1):
        for name in ("bior4.4", "haar", "db2"):
            compare(name, image)
        compare("bior4.4", (2047, 2049))
        compare("bior4.4", image, np.float32)
        compare("db2", (128, 128, 128))
        for name in ("sym8", "db20", "db4", "db2", "haar"):
            compare(name, million)
        compare("db4", (1000,))
        compare("db4", (64, 64))
        growth("sym8", million, (10**7,))
        growth("bior4.4", image, (6476, 6476))
    for name, shape in (("db4", (1000,)), ("bior4.4", image), ("sym8", million)):
        first_call(name, shape)
    for name in ("db20", "db38", "coif17"):
        first_call(name, million)


if __name__ == "__main__":
    run()
