"""Laws of the transform of any length, and its numbers beside those of PyWavelets."""

import warnings

import numpy as np
import pytest
import pywt
from hypothesis import example, given, settings
from hypothesis import strategies as st

import wavesym
from wavesym.signal import (
    ArrayTransform,
    wavedec,
    wavedec2,
    wavedecn,
    waverec,
    waverec2,
    waverecn,
)

ORTHOGONAL = {"haar": 1, "db2": 2, "db3": 3, "sym4": 4, "coif1": 2}
BIORTHOGONAL = {"bior1.3": 1, "bior2.2": 2, "bior3.1": 3, "rbio3.1": 1, "bior4.4": 4, "rbio2.6": 6}
MOMENTS = ORTHOGONAL | BIORTHOGONAL
"""The vanishing moments of the analysis wavelet, by each family's definition."""


def noise(*shape):
    return np.random.default_rng(sum(shape)).standard_normal(shape)


def matrix(wavelet, size, level):
    return np.vstack(wavedec(np.eye(size), wavelet, level, axis=0))


def periodic(method, x, wavelet, **options):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Level value")
        return method(x, wavelet, "periodization", **options)


def cases(names, longest=200):
    def with_level(size):
        level = st.integers(0, (size - 1).bit_length())
        return st.tuples(st.sampled_from(list(names)), st.just(size), level)

    return (st.integers(1, 20) | st.integers(1, longest)).flatmap(with_level)


def check_reconstruction(wavelet, size, level):
    x = noise(size)
    parts = wavedec(x, wavelet, level)
    lengths = [-(-size // 2**j) for j in range(level + 1)]
    assert [len(part) for part in parts] == [lengths[-1], *(n // 2 for n in lengths[-2::-1])]
    assert abs(waverec(parts, wavelet) - x).max() < 1e-11


def check_polynomials(wavelet, size, level, moments):
    """Chebyshev polynomials. A level with c coarse values has room for c degrees only."""
    polynomials = np.polynomial.chebyshev.chebvander(np.linspace(-1, 1, size), moments - 1).T
    room = -(-size // 2**level)
    for details in wavedec(polynomials, wavelet, level)[1:]:
        assert abs(details[:room]).max() < 1e-11
        room += details.shape[1]


def check_orthogonality(wavelet, size, level):
    A = matrix(wavelet, size, level)
    assert abs(A @ A.T - np.eye(size)).max() < 1e-12


def check_interior(wavelet, theirs, size=801, level=2, tolerance=1e-9):
    x = noise(size)
    expected = periodic(pywt.wavedec, x, theirs, level=level)
    for ours, their in zip(wavedec(x, wavelet, level), expected, strict=True):
        middle = slice(len(ours) // 3, 2 * len(ours) // 3)
        assert abs(ours[middle] - their[middle]).max() < tolerance


def check_condition(wavelet, size, level):
    """The periodic transform is square on the next multiple of 2^level."""
    square = np.eye(-(-size >> level) << level)
    theirs = np.linalg.cond(np.vstack(periodic(pywt.wavedec, square, wavelet, level=level, axis=0)))
    ours = np.linalg.cond(matrix(wavelet, size, level))
    assert ours < 1.1 * theirs
    return ours / theirs


@settings(max_examples=100)
@given(cases(MOMENTS))
@example(("db3", 70_001, 9))
def test_n_values_give_n_coefficients_that_reconstruct(case):
    check_reconstruction(*case)


@settings(max_examples=100)
@given(cases(MOMENTS))
@example(("sym4", 40_003, 12))
def test_polynomials_have_no_details(case):
    check_polynomials(*case, MOMENTS[case[0]])


@pytest.mark.parametrize("name", MOMENTS)
def test_the_next_degree_has_details(name):
    assert abs(wavedec(np.arange(80.0) ** MOMENTS[name], name, 1)[1][20]) > 1e-3


@given(cases(ORTHOGONAL))
def test_an_orthogonal_bank_gives_an_orthogonal_matrix(case):
    check_orthogonality(*case)


@given(cases(BIORTHOGONAL, 130))
def test_the_ends_do_not_spoil_the_condition_number(case):
    check_condition(*case)


@pytest.mark.parametrize("name", BIORTHOGONAL)
def test_the_condition_number_is_that_of_the_periodic_transform(name):
    assert check_condition(name, 191, 3) > 0.9


@pytest.mark.parametrize("name", MOMENTS)
def test_the_interior_is_that_of_pywavelets(name):
    check_interior(name, name)
    check_interior(pywt.Wavelet(name), name)
    check_interior(wavesym.bank(name), name, size=800)


def test_haar_needs_no_filters_of_its_own_on_a_power_of_two():
    x = noise(64)
    assert np.allclose(np.hstack(wavedec(x, "haar")), np.hstack(pywt.wavedec(x, "haar")))


@given(st.sampled_from(list(MOMENTS)), st.integers(1, 3000))
def test_the_default_level_is_that_of_pywavelets(name, size):
    assert ArrayTransform(name, size).level == pywt.dwt_max_level(size, name)


@st.composite
def arrays_and_axes(draw):
    shape = draw(st.lists(st.integers(1, 24), min_size=1, max_size=4))
    axes = draw(st.permutations(range(len(shape))))[: draw(st.integers(1, len(shape)))]
    level = draw(st.integers(0, min((shape[axis] - 1).bit_length() for axis in axes)))
    names = tuple(draw(st.sampled_from(["haar", "db2", "bior2.2"])) for _ in axes)
    return (
        noise(*shape),
        names,
        level,
        [axis - draw(st.sampled_from([0, len(shape)])) for axis in axes],
    )


@given(arrays_and_axes())
def test_any_axes_reconstruct_and_pack_as_in_pywavelets(case):
    x, names, level, axes = case
    parts = wavedecn(x, names, level, axes)
    assert abs(waverecn(parts, names, axes) - x).max() < 1e-11
    whole, places = pywt.coeffs_to_array(parts, axes=axes)
    assert np.array_equal(whole, ArrayTransform(names, x.shape, level, axes).forward(x))
    assert abs(waverecn(pywt.array_to_coeffs(whole, places), names, axes) - x).max() < 1e-11


@pytest.mark.parametrize("shape", [(3, 40_001, 2), (700, 301), (2, 301, 700), (9, 131, 1)])
def test_every_line_along_an_axis_is_transformed_alike(shape):
    """The shapes take each way of cutting an array into pieces."""
    x = noise(*shape)
    line = (-1, slice(None), *[-1] * (len(shape) - 2))
    parts = wavedec(x, "bior4.4", 2, axis=1)
    for part, single in zip(parts, wavedec(x[line], "bior4.4", 2), strict=True):
        assert np.allclose(part[line], single, rtol=0, atol=1e-13)
    assert abs(waverec(parts, "bior4.4", axis=1) - x).max() < 1e-11


def test_an_image_has_the_details_of_pywavelets_in_their_order():
    x, names, axes = noise(61, 3, 70), ("db2", "bior2.2"), (2, 0)
    ours = wavedec2(x, names, 1, axes)
    theirs = periodic(pywt.wavedec2, x, names, level=1, axes=axes)
    for own, their in zip([ours[0], *ours[1]], [theirs[0], *theirs[1]], strict=True):
        assert np.allclose(own[5:25, :, 5:25], their[5:25, :, 5:25])
    assert np.allclose(waverec2(ours, names, axes), x)


@pytest.mark.parametrize("name", ["db4", "bior4.4"])
@pytest.mark.parametrize("shape", [(512, 512), (511, 509), (333, 471)])
def test_the_camera_is_compressed_better_than_by_pywavelets(name, shape):
    image = pywt.data.camera()[: shape[0], : shape[1]].astype(float)
    border = np.ones(shape, bool)
    border[8:-8, 8:-8] = False

    def errors(module, *mode):
        whole, places = pywt.coeffs_to_array(module.wavedec2(image, name, *mode, level=4))
        whole = pywt.threshold(whole, np.sort(abs(whole), None)[-(image.size // 20)], "hard")
        back = module.waverec2(pywt.array_to_coeffs(whole, places, "wavedec2"), name, *mode)
        squares = (back[: shape[0], : shape[1]] - image) ** 2
        return np.array([squares.mean(), squares[border].mean()])

    ours = errors(wavesym.signal)
    assert all(ours < errors(pywt, "symmetric"))
    assert all(ours < errors(pywt, "periodization"))


@pytest.mark.parametrize(("name", "shape"), [("bior3.1", 131), ("bior2.2", (13, 18))])
def test_the_adjoints_are_the_transposes(name, shape):
    transform = ArrayTransform(name, shape, level=3)
    forward, inverse = transform.operator(), transform.operator(inverse=True)
    unit = np.eye(forward.shape[0])
    A = forward @ unit
    assert np.allclose(A[:, 7], transform.forward(unit[7].reshape(transform.shape)).ravel())
    assert np.allclose(forward.T @ unit, A.T)
    assert np.allclose(inverse @ unit, np.linalg.inv(A))
    assert np.allclose(inverse.H @ (1j * unit[3]), 1j * np.linalg.inv(A)[3])


def changed(name, how):
    return pywt.Wavelet(name, filter_bank=how(*map(np.array, pywt.Wavelet(name).filter_bank)))


CHANGES = {
    "reversed": lambda *lists: [taps[::-1] for taps in lists],
    "exchanged": lambda a, b, c, d: [c[::-1], d[::-1], a[::-1], b[::-1]],
    "rescaled": lambda a, b, c, d: [a / 2**0.5, -3 * b, c * 2**0.5, d / -3],
    "padded": lambda *lists: [np.pad(taps, 1) for taps in lists],
    "delayed": lambda a, b, c, d: [
        np.pad(x, p) for x, p in zip((a, b, c, d), [(2, 0)] * 2 + [(0, 2)] * 2, strict=True)
    ],
    "early": lambda a, b, c, d: [
        np.pad(x, p) for x, p in zip((a, b, c, d), [(0, 6)] * 2 + [(6, 0)] * 2, strict=True)
    ],
}


@pytest.mark.sampled
@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("name", ["haar", "db3", "bior3.1"])
def test_a_wavelet_object_is_taken_as_it_stands(name, change):
    wavelet = changed(name, CHANGES[change])
    moments = MOMENTS["rbio3.1" if (name, change) == ("bior3.1", "exchanged") else name]
    for size in (2, 11, 76, 203):
        check_reconstruction(wavelet, size, min(3, size // 2))
        check_polynomials(wavelet, size, min(3, size // 2), moments)
    x = noise(401)
    ours, theirs = wavedec(x, wavelet, 2), periodic(pywt.wavedec, x, wavelet, level=2)
    # Filters that lie off the middle of their lists leave an end more or fewer details.
    offset = {"delayed": -1, "early": 3}.get(change, 0)
    assert np.allclose(ours[0][30:70], theirs[0][30:70], rtol=0, atol=1e-13)
    for own, their in zip(ours[1:], theirs[1:], strict=True):
        assert np.allclose(own[30 + offset : 70 + offset], their[30:70], rtol=0, atol=1e-13)


def test_an_orthogonal_wavelet_with_no_vanishing_moment():
    c, s = np.cos(0.3), np.sin(0.3)
    check_orthogonality(pywt.Wavelet("", [[s, c], [-c, s], [c, s], [s, -c]]), 21, 3)


def test_a_bank_in_balls_from_a_file(tmp_path):
    wavesym.save(wavesym.bank("db6").reflected(), tmp_path / "bank.json")
    check_polynomials(tmp_path / "bank.json", 51, 2, 6)
    check_orthogonality(str(tmp_path / "bank.json"), 51, 2)


@pytest.mark.filterwarnings("ignore:.*the dual phi is in L2")
def test_a_bank_has_the_numbers_of_its_export():
    """The masks lie far from 0, have no symmetry, and are of different lengths."""
    a = wavesym.Filter(["1/2", "1/2"], 7)
    bank = wavesym.Bank(a, dual_a=wavesym.Filter(["1/17", "-1/17", "1/2", "1/2"], 5))
    names = {}
    exec(wavesym.export(bank, "pywt"), names)
    check_interior(bank, names["wavelet"], tolerance=1e-13)
    check_reconstruction(bank, 77, 5)
    check_polynomials(bank, 77, 5, 1)


@pytest.mark.parametrize(
    ("name", "moments"), [("sym8", 8), ("db10", 10), ("coif3", 6), ("bior6.8", 6)]
)
def test_longer_filters(name, moments):
    for size, level in ((1, 0), (3, 2), (33, 2), (155, 4)):
        check_reconstruction(name, size, level)
        check_polynomials(name, size, level, moments)
    (check_condition if "bior" in name else check_orthogonality)(name, 155, 4)


def test_the_rounded_taps_of_a_named_wavelet_give_way_to_the_true_ones():
    """PyWavelets' sym3 is orthogonal to 5e-12 only."""
    check_orthogonality(pywt.Wavelet("sym3"), 40, 2)
    A = matrix(pywt.Wavelet("mine", filter_bank=pywt.Wavelet("sym3").filter_bank), 40, 2)
    assert 1e-12 < abs(A @ A.T - np.eye(40)).max() < 1e-10


LONG = {"db20": 20, "sym20": 20, "db38": 38, "coif17": 34}


@pytest.mark.sweep
@pytest.mark.parametrize("name", LONG)
@settings(max_examples=4)
@given(data=st.data())
def test_the_longest_filters(name, data):
    """The lengths are on both sides of that at which the ends meet."""
    taps = pywt.Wavelet(name).dec_len
    size = data.draw(st.sampled_from([4 * taps + 2, taps - 3, 5, 2]))
    level = min(2, size // 2)
    check_reconstruction(name, size, level)
    check_polynomials(name, size, level, LONG[name])
    check_orthogonality(name, size, level)


@pytest.mark.sweep
@pytest.mark.parametrize("name", [n for n in pywt.wavelist(kind="discrete") if "bio" in n])
def test_every_biorthogonal_bank_of_pywavelets(name):
    check_interior(name, name)
    check_reconstruction(name, 181, 5)
    assert check_condition(name, 256, 3) > 0.9
    check_condition(name, 181, 5)
