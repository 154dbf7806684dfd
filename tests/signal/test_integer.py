"""The reversible integer transform."""

import numpy as np
import pytest
import pywt
from hypothesis import given, settings
from hypothesis import strategies as st

from wavesym import InputError
from wavesym.signal import wavedec, wavedec2, waverec, waverec2

BANKS = ["legall", "haar", "cdf9/7", "db2", "cdf3.5", "dd4.4", "sym6"]


def jpeg_2000(x):
    """One level of the standard's reversible transform, from its two formulas."""
    n = len(x)

    def mirrored(y, i):
        return y[abs(i) if i < n else 2 * (n - 1) - i]

    y = list(x)
    for i in range(1, n, 2):
        y[i] = x[i] - (mirrored(x, i - 1) + mirrored(x, i + 1)) // 2
    for i in range(0, n if n > 1 else 0, 2):
        y[i] = x[i] + (mirrored(y, i - 1) + mirrored(y, i + 1) + 2) // 4
    return y[::2], y[1::2]


signals = st.sampled_from([2**8, 2**62, 2**70]).flatmap(
    lambda most: st.lists(st.integers(-most, most), min_size=1, max_size=40)
)


@settings(max_examples=100)
@given(signals)
def test_legall_is_the_transform_of_jpeg_2000(x):
    coarse, finest = jpeg_2000(x)
    parts = wavedec(x, "legall", 2, integer=True)
    assert [part.tolist() for part in parts] == [*jpeg_2000(coarse), finest]


def test_an_image_is_transformed_down_its_columns_first_as_in_jpeg_2000():
    image = np.random.default_rng(0).integers(0, 256, (9, 12), np.uint8)
    low = np.array([jpeg_2000(column)[0] for column in image.T.tolist()]).T
    coarse, details = wavedec2(image, "legall", 1, integer=True)
    assert np.array_equal(np.hstack([coarse, details[1]]), [np.hstack(jpeg_2000(r)) for r in low])
    assert coarse.dtype == np.int64
    assert np.array_equal(waverec2([coarse, details], "legall", integer=True), image)


@pytest.mark.sampled
@pytest.mark.parametrize("name", BANKS)
def test_every_length_inverts_exactly(name):
    for size in range(1, 50):
        x = np.random.default_rng(size).integers(-(2**15), 2**15, size)
        assert np.array_equal(waverec(wavedec(x, name, 4, integer=True), name, integer=True), x)


@given(signals, st.sampled_from(BANKS), st.integers(0, 6))
def test_nothing_overflows(x, name, level):
    assert waverec(wavedec(x, name, level, integer=True), name, integer=True).tolist() == x


@pytest.mark.filterwarnings("error")
def test_a_wavelet_object_is_its_bank():
    x = [3, 1, 4, 1, 5, 9, 2]
    parts = wavedec(x, pywt.Wavelet("bior2.2"), 1, integer=True)
    assert tuple(part.tolist() for part in parts) == jpeg_2000(x)


def test_the_nine_seven_details_are_the_rounded_true_ones():
    x = np.random.default_rng(0).integers(0, 10**4, 100)
    rounded, true = (wavedec(x, "cdf9/7", 1, integer=flag)[1][10:40] for flag in (True, False))
    assert abs(rounded + true * 2**0.5 / 1.230174104914001).max() < 3


@pytest.mark.parametrize("x", [[1, 2.5], np.array([1, np.nan]), [1j, 2]])
def test_only_whole_numbers_are_taken(x):
    with pytest.raises(InputError, match="whole numbers"):
        wavedec(x, "legall", integer=True)
