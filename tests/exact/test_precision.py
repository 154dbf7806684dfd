"""python-flint's precision is global: threads must not disturb each other or the user."""

import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from math import isqrt
from pathlib import Path

import flint
import pytest

import wavesym
from wavesym.design.algebraic import daubechies
from wavesym.exact import enclose, sqrt
from wavesym.exact.precision import working_precision


@pytest.fixture
def pool():
    """Threads that change places very often, under a user's own precision."""
    interval, before = sys.getswitchinterval(), flint.ctx.prec
    sys.setswitchinterval(1e-6)
    flint.ctx.prec = 77
    with ThreadPoolExecutor(6) as threads:
        yield threads
    after, flint.ctx.prec = flint.ctx.prec, before
    sys.setswitchinterval(interval)
    assert after == 77


def test_each_thread_sees_its_own_precision(pool):
    def seen(bits):
        with working_precision(bits):
            return {flint.ctx.prec for _ in range(20000)}

    wanted = range(100, 160)
    assert list(pool.map(seen, wanted)) == [{bits} for bits in wanted]


def test_roots_and_masks_come_out_the_same_in_threads(pool):
    """The roots are compared with integer square roots, and the masks with a run in one thread."""

    def work(n):
        low, _ = enclose(sqrt(n * n + 1), 40 * n + 40)
        return int(low * Fraction(2) ** (20 * n)), daubechies(2 + n % 2)

    masks = daubechies(2), daubechies(3)
    expected = [(isqrt((n * n + 1) << 40 * n), masks[n % 2]) for n in range(1, 25)]
    assert list(pool.map(work, range(1, 25))) == expected


def test_an_error_gives_the_precision_back(pool):
    with pytest.raises(ZeroDivisionError), working_precision(500):
        Fraction(1, 0)
    assert pool.submit(float, sqrt(2)).result(timeout=60) == 2**0.5


def test_nothing_else_sets_the_precision():
    for path in Path(wavesym.__file__).parent.rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        if "flint" in text and path.name != "precision.py":
            assert not any(way in text for way in ("ctx.work", "ctx.prec =", "ctx.dps")), path
