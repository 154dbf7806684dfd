"""The fast transform against PyWavelets' periodic one, and its growth with the size."""

import numpy as np
import pywt
from timing import best_of, report

from wavesym import derive
from wavesym.galerkin import FastTransform


def compare(name, wavelet, cells):
    """Both run over the same levels, with filters that sum to sqrt 2. Returns our forward time."""
    basis = derive(name)
    size = basis.size(basis.roomy_level) + cells - 2**basis.roomy_level
    x = np.random.default_rng(0).standard_normal(size)

    def made():
        return FastTransform(basis, size=size, normalisation="sqrt2")

    set_up, _ = best_of(1, lambda: made().forward(x))
    ours, mode = made(), "periodization"
    levels = min(ours.levels, pywt.dwt_max_level(cells, wavelet))
    forward, y = best_of(9, lambda: ours.forward(x))
    theirs, parts = best_of(9, lambda: pywt.wavedec(x[:cells], wavelet, mode, levels))
    inverse, back = best_of(9, lambda: ours.inverse(y))
    theirs_back, _ = best_of(9, lambda: pywt.waverec(parts, wavelet, mode))
    anew, _ = best_of(9, lambda: made().forward(x))
    what = f"{name}, {size} samples"
    report(f"{what}: forward / pywt.wavedec", f"{forward / theirs:.2f}")
    report(f"{what}: with a new FastTransform each time", f"{anew / theirs:.2f}")
    report(f"{what}: the first call, with set-up and imports", f"{set_up / theirs:.2f}")
    report(f"{what}: inverse / pywt.waverec", f"{inverse / theirs_back:.2f}")
    report(f"{what}: largest round-trip error", f"{abs(back - x).max():.1e}")
    return forward


def run():
    small = compare("cdf2.2", "bior2.2", 2**20)
    large = compare("cdf2.2", "bior2.2", 10 * 2**20)
    report("cdf2.2: time of forward at ten times the size", f"{large / small:.1f} times")
    compare("cdf3.5", "bior3.5", 2**20)
    compare("db2", "db2", 2**20)


if __name__ == "__main__":
    run()
