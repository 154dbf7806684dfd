"""What users of arrays expect of `wavesym.signal`: types, views, gaps, threads and clear errors."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import pywt

import wavesym
from wavesym import InputError, MathError, WavesymWarning
from wavesym.signal import ArrayTransform, wavedec, wavedec2, wavedecn, waverec, waverec2, waverecn

X = np.random.default_rng(0).integers(0, 100, 301).astype(float)


def flat(*arguments, **options):
    return np.hstack(wavedec(*arguments, **options))


@pytest.mark.parametrize("level", [0, 3])
@pytest.mark.parametrize(
    ("given", "kept"),
    [*zip("efdgFDG", "ffddFDD", strict=True), ("u1", "d"), ("i8", "d"), (">f4", "f"), ("O", "d")],
)
def test_types(given, kept, level):
    factor = 1 + 2j if given in "FDG" else 1
    x = (X * factor).astype(given)
    parts = wavedec(x, "db2", level)
    back = waverec(parts, "db2")
    assert {y.dtype for y in (*parts, back)} == {np.dtype(kept)}
    assert np.allclose(np.hstack(parts), flat(X, "db2", level) * factor, atol=1e-3)
    assert np.allclose(back, X * factor, atol=1e-3)
    assert not np.shares_memory(x, parts[0]) and not np.shares_memory(back, parts[0])


def test_views_are_read_and_never_written():
    base = np.random.default_rng(1).random((90, 140))
    base.flags.writeable = False
    for x in (base, base.T, base[::-1, 1::3], np.broadcast_to(base[0], (70, 140))):
        parts = wavedecn(x, "bior2.2", 2)
        expected = ArrayTransform("bior2.2", x.shape, 2).forward(x.copy())
        whole, places = pywt.coeffs_to_array(parts)
        assert np.allclose(whole, expected)
        whole.flags.writeable = False
        assert np.allclose(waverecn(pywt.array_to_coeffs(whole, places), "bior2.2"), x)


@pytest.mark.parametrize("gap", [np.nan, np.inf])
@pytest.mark.parametrize("place", [0, 5, 150, 299])
@pytest.mark.parametrize("name", ["haar", "bior2.2", "db4"])
def test_a_gap_reaches_the_results_whose_filters_read_it(name, place, gap):
    one = ArrayTransform(name, 301, level=1)
    x = np.where(np.arange(301) == place, gap, X)
    for method in (one.forward, one.inverse):
        result, is_read = method(x), method(np.eye(301)[place]) != 0
        assert np.array_equal(np.isnan(result), is_read)
        assert np.allclose(result[~is_read], method(X)[~is_read])
        assert is_read.sum() <= 1.5 * pywt.Wavelet(name).dec_len + 1


def test_a_gap_in_the_middle_goes_as_far_as_in_pywavelets():
    image = np.ones((140, 300, 2), np.float32)
    image[70, 151, 1] = np.nan
    ours, theirs = (
        wavedecn(image, "db3", 3, (0, 1)),
        pywt.wavedecn(image, "db3", "periodization", 3, (0, 1)),
    )
    assert np.array_equal(np.isnan(ours[0]), np.isnan(theirs[0]))
    assert np.array_equal(np.isnan(ours[2]["ad"]), np.isnan(theirs[2]["ad"]))


def test_huge_values_are_no_gaps():
    assert np.allclose(flat(X * 1e300, "db2") / 1e300, flat(X, "db2"))


def test_none_stands_for_zeros():
    for size in (300, 301, 303):
        parts = wavedec(X[:size] if size < 302 else np.resize(X, size), "db2", 3)
        for n in range(4):
            zeroed = [part * (i != n) for i, part in enumerate(parts)]
            holed = [None if i == n else part for i, part in enumerate(parts)]
            assert np.array_equal(waverec(holed, "db2", size=size), waverec(zeroed, "db2"))


def test_a_length_that_none_leaves_open_is_told():
    coarse, *_ = wavedec(np.ones(64), "db2", 2)
    with pytest.warns(WavesymWarning, match=r"\(64,\) is taken") as caught:
        assert np.allclose(waverec([coarse, None, None], "db2"), 1)
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
def test_other_details_settle_the_shape_of_an_image():
    coarse, (_, vertical, diagonal) = wavedec2(np.ones((21, 30)), "db2", 1)
    assert np.allclose(waverec2([coarse, (None, vertical, diagonal)], "db2"), np.ones((21, 30)))
    assert np.allclose(waverecn([coarse, {"dd": diagonal}], "db2"), np.ones((21, 30)))


def test_threads_solve_for_their_ends_at_once():
    """No other test has these banks, so nothing is cached."""
    jobs = [(name, size) for name in ("cdf4.6", "dd4.2", "db6") for size in (150, 173, 301)]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda job: wavedec(X[: job[1]], job[0], 3), jobs))
    for (name, size), parts in zip(jobs, found, strict=True):
        assert abs(waverec(parts, name) - X[:size]).max() < 1e-10


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wavedec([], "haar"), "empty"),
        (lambda: wavedec(np.ones((0, 9)), "haar"), "empty"),
        (lambda: wavedec(3, "haar"), "not a single number"),
        (lambda: wavedec(["a", "b"], "haar"), "array of numbers"),
        (lambda: wavedec([[1, 2], [3]], "haar"), "array of numbers"),
        (lambda: wavedec(np.ma.masked_less(X, 5), "haar"), "masked"),
        (lambda: wavedec(X, "haar", 10), "level 10 is too high for a length of 301"),
        (lambda: wavedec(X, "haar", 10**9), "past the limit"),
        (lambda: wavedec(X, "haar", -1), "whole number from 0"),
        (lambda: wavedec(X, "haar", 1.5), "whole number"),
        (lambda: wavedec(X, "haar", "symmetric"), "no mode"),
        (lambda: wavedec(X, "haar", axis=1), "no axis 1"),
        (lambda: wavedec(X, "db99x"), "nearest names"),
        (lambda: wavedec(X, "dghm"), "multiwavelet"),
        (lambda: wavedec(X, 4), "a wavelet is a name"),
        (lambda: wavedec(X, [0.5, 0.5]), "wavesym.bank makes a bank"),
        (lambda: wavedec(X, pywt.ContinuousWavelet("mexh")), "a wavelet is a name"),
        (lambda: wavedec2(X, "haar"), "no axis -2"),
        (lambda: wavedec2(np.eye(4), "haar", axes=(0,)), "two axes"),
        (lambda: wavedecn(np.eye(4), "haar", axes=(0, -2)), "different"),
        (lambda: wavedecn(np.eye(4), ["haar"] * 3), "one for each of the 2 axes"),
        (lambda: waverec([], "haar"), "are a list"),
        (lambda: waverec(X, "haar"), "are a list"),
        (lambda: waverec([None, None], "haar"), "every coefficient is None"),
        (lambda: waverec([[1, 2], [1, 2, 3]], "haar"), r"level 1 have the shape \(3,\)"),
        (lambda: waverec([[1], []], "haar"), "too high"),
        (lambda: waverec([[1, 2], [[1, 2]]], "haar"), "2 dimensions, not 1"),
        (lambda: waverec([np.eye(2), np.ones((3, 2))], "haar"), "along axis 0"),
        (lambda: waverec([[1, 2], [1, 2]], "haar", size=3), "does not fit the size"),
        (lambda: waverec(pywt.wavedec(X, "db4"), "db4"), "does not fit"),
        (lambda: waverec(wavedec2(np.eye(4), "haar"), "haar"), "coefficients of wavedec2"),
        (lambda: waverec2(wavedec(np.eye(4), "haar"), "haar"), "three details"),
        (lambda: waverecn([np.eye(2), {"x": np.eye(2)}], "haar"), "no details are called 'x'"),
        (lambda: ArrayTransform("haar", 8, 4), "too high"),
        (lambda: ArrayTransform("haar", 8).forward(X), r"shape \(8,\), not \(301,\)"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda a, b, c, d: [a, -b, c, d],
        lambda a, b, c, d: [a, b, c, d * (1 + 1e-8)],
        lambda a, b, c, d: [a[::-1], b[::-1], c, d],
        lambda a, b, c, d: [np.pad(taps, (0, 2)) for taps in (a, b, c, d)],
        lambda a, b, c, d: [a * 0, b, c, d],
    ],
)
def test_a_broken_wavelet_is_refused_whatever_its_name(spoil):
    lists = spoil(*map(np.array, pywt.Wavelet("db2").filter_bank))
    with pytest.raises(MathError, match="does not reconstruct"):
        wavedec(X, pywt.Wavelet("db2", filter_bank=lists))


def test_a_broken_bank_is_refused():
    good = wavesym.bank("legall")
    with pytest.raises(MathError, match="identity"):
        wavedec(X, wavesym.Bank(good.a, good.b * 2, good.dual_a, good.dual_b))
    with pytest.raises(MathError, match="mask alone"):
        wavedec(X, "hat")
    with pytest.raises(MathError, match="does not reconstruct"):
        wavedec(X, pywt.Wavelet("dmey"))
