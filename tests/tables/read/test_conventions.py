"""A bank of four filters is certified exactly when its own convention reconstructs a signal.

The judges are plain loops over numpy arrays, and PyWavelets itself. Neither uses wavesym.
"""

import json
import re

import numpy as np
import pytest
import pywt
from hypothesis import given, settings
from hypothesis import strategies as st

from wavesym import MathError, WavesymWarning, analyze, bank, certify, derive, export

pytestmark = pytest.mark.filterwarnings("ignore::wavesym.errors.WavesymWarning")

SIGNAL = np.random.default_rng(0).standard_normal(64)
NAMES = ["haar", "db2", "db3", "bior1.3", "bior2.2", "rbio2.4", "bior3.3"]
PYWT = ("dec_lo", "dec_hi", "rec_lo", "rec_hi")
ROOT = 2**0.5


def convolution_reconstructs(filters):
    """Convolve, keep every second value, fill in zeros, convolve and add. Any delay will do."""
    lists, result = [np.pad(taps, (start, 0)) for start, taps in filters], np.zeros(128)
    for analysis, synthesis in zip(lists[:2], lists[2:], strict=True):
        channel = np.convolve(SIGNAL, analysis)
        channel[::2] = 0
        part = np.convolve(channel, synthesis)
        result[: len(part)] += part
    delayed = (np.roll(np.pad(SIGNAL, (0, 64)), delay) for delay in range(40))
    return any(np.allclose(result, x, atol=1e-9, rtol=0) for x in delayed)


def ours_reconstructs(filters):
    """c(n) = sum_k dual(k - 2n) x(k), and x(k) = sum_n primal(k - 2n) c(n), with a period."""

    def rows(start, taps):
        return np.array([np.roll(np.pad(taps, (0, 64 - len(taps))), start + k) for k in shifts])

    shifts = range(0, 64, 2)
    dual, primal = (np.vstack([rows(*f) for f in pair]) for pair in (filters[:2], filters[2:]))
    return np.allclose(primal.T @ dual @ SIGNAL, SIGNAL, atol=1e-9, rtol=0)


def padded(filters):
    length = max(start + len(taps) for start, taps in filters)
    return [np.pad(taps, (start, length - start - len(taps))).tolist() for start, taps in filters]


def as_matlab(filters):
    labels = ("Lo_D", "Hi_D", "Lo_R", "Hi_R")
    lists = [np.pad(taps, (start, 0)).tolist() for start, taps in filters]
    return "".join(f"{k} = {x};\n".replace(",", "") for k, x in zip(labels, lists, strict=True))


def as_ours(filters):
    labels = ("dual_a", "dual_b", "a", "b")
    lines = [f"{(taps / ROOT).tolist()} from {start}" for start, taps in filters]
    return "".join(f"{k} = {x}\n" for k, x in zip(labels, lines, strict=True))


CONVENTIONS = {
    "MATLAB": as_matlab,
    "PyWavelets": lambda filters: json.dumps(dict(zip(PYWT, padded(filters), strict=True))),
    "Wavelet": lambda filters: pywt.Wavelet("mine", filter_bank=padded(filters)),
    "ours": as_ours,
}


@st.composite
def banks(draw, convention):
    """Pairs (start, taps) in PyWavelets' order: a valid bank, which is then perhaps broken."""
    filters = [[4, np.array(x)] for x in pywt.Wavelet(draw(st.sampled_from(NAMES))).filter_bank]
    shift = draw(st.sampled_from([0, 2, -2]))
    filters[3][0] += shift
    filters[1][0] += shift if convention == "ours" else -shift
    for f in filters[:2] if convention == "ours" else ():
        f[1] = f[1][::-1]
    for band in (0, 1):
        scale = draw(st.sampled_from([1, -1, 2, -ROOT]))
        filters[band][1], filters[band + 2][1] = (
            filters[band][1] / scale,
            filters[band + 2][1] * scale,
        )
    for fault in draw(st.lists(st.sampled_from(["sign", "shift", "tap", "order"]), max_size=2)):
        start, taps = f = filters[draw(st.integers(0, 3))]
        if fault == "shift":
            f[0] = start + draw(st.sampled_from([-1, 1, 2]))
        elif fault == "tap":
            taps[draw(st.integers(0, len(taps) - 1))] += draw(st.sampled_from([0.1, -1e-3, 1e-7]))
        else:
            f[1] = -taps if fault == "sign" else taps[::-1]
    return filters


def agrees(convention, data):
    filters = data.draw(banks(convention))
    judge = ours_reconstructs if convention == "ours" else convolution_reconstructs
    written = CONVENTIONS[convention](filters)
    try:
        holds = certify(bank(written)).holds
    except MathError:
        holds = False
    assert holds == judge(filters), written


@pytest.mark.sampled
@pytest.mark.parametrize("convention", CONVENTIONS)
@settings(max_examples=20)
@given(st.data())
def test_a_bank_passes_exactly_when_its_convention_reconstructs(convention, data):
    agrees(convention, data)


@pytest.mark.sweep
@pytest.mark.parametrize("convention", CONVENTIONS)
@settings(max_examples=60)
@given(st.data())
def test_the_same_for_many_banks(convention, data):
    agrees(convention, data)


HAT = "LoD = [0 -1 2 6 2 -1]/8; LoR = [0 1 2 1 0 0]/2;\n"
BROKEN = [
    ("LoD = [1 1]; HiD = [1 -1]; LoR = [1 1]; HiR = [1 -1]", "HiD or HiR has the wrong sign"),
    ("LoD = [1 1]; HiD = [-1 1]; LoR = -[1 1]; HiR = [1 -1]", "LoD or LoR has the wrong sign"),
    (HAT + "HiD = [0 1 -2 1]/4; HiR = [1 2 -6 2 1]/4", "padding of HiR .* 1 to the right"),
    (HAT + "HiD = [1 -2 1]/4; HiR = [0 1 2 -6 2 1]/4", "padding of HiD .* 1 to the right"),
    (HAT + "HiD = [0 1 -2 1]/2; HiR = [0 1 2 -6 2 1]/4", "HiD or HiR .* scale: divide one by 2"),
    (HAT + "HiD = [0 1 -2 1]/4; HiR = [0 1 2 -5 2 1]/4", "HiR is approximate or wrong"),
    ("Lo_D = [.4830 .8365 .2241 -.1294]; Lo_R = Lo_D", "the taps of Lo_D run backwards"),
    ("a = [1 1]/2; dual_a = a; b = [-1 1]/2; dual_b = [-1 1]", "dual_b or b has the wrong scale"),
    ("a = [1 1]/2 from 0; dual_a = a; b = [-1 1]/2 from 1", "fits if b starts at 0, not at 1"),
]


@pytest.mark.parametrize(("text", "message"), BROKEN)
def test_a_fault_is_named_and_stops_every_use(text, message, run, tmp_path):
    (tmp_path / "bank.m").write_text(text)
    assert re.search(message, certify(tmp_path / "bank.m").failures[-1].detail)
    for command in (["verify"], ["derive"], ["export", "--format", "pywt"]):
        assert re.search(message, " ".join(run(*command, "bank.m", status=1).stderr.split()))


def test_badly_padded_lists_fail_as_they_do_in_pywavelets():
    lists = [np.trim_zeros(x) for x in pywt.Wavelet("bior2.4").filter_bank]
    wavelet = pywt.Wavelet("mine", filter_bank=padded(list(zip((0, 2, 3, 0), lists, strict=True))))
    assert not np.allclose(pywt.idwt(*pywt.dwt(SIGNAL, wavelet), wavelet), SIGNAL)
    assert re.search("padding of (dec|rec)_hi is off.*export --format pywt", str(certify(wavelet)))
    for use in (derive, lambda x: export(x, "c")):
        with pytest.raises(MathError, match="padding"):
            use(wavelet)
    assert certify(pywt.Wavelet("bior2.4"))
    assert analyze(pywt.Wavelet("haar")) == analyze("haar")


@pytest.mark.parametrize(
    "text",
    [
        "h0 = [1 1]/2; h1 = [1 -1]/2; g0 = [1 1]; g1 = [-1 1]",
        "h0 = [-1 2 6 2 -1]/8; h1 = [1 -2 1]/2; f0 = [1 2 1]/2; f1 = [1 2 -6 2 1]/8",
        "LoD = [-1 2 6 2 -1]; HiD = [1 -2 1]; LoR = [1 2 1]; HiR = [1 2 -6 2 1]",
        "an_lo = [1 1]; an_hi = [1 -1]; syn_lo = [1 1]; syn_hi = [1 -1]",
    ],
)
def test_a_sound_bank_passes_in_the_conventions_of_textbooks(text):
    assert certify(bank(text))


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("tap", "holds"), [("0.8365", True), ("0.8366", False), ("0.8364", False), ("0.83652", True)]
)
def test_digits_that_contradict_a_bank_are_not_certified(tap, holds, tmp_path):
    """db2 has 0.48296, 0.836516, 0.22414 and -0.12941, which may be rounded or cut off."""
    (path := tmp_path / "h.txt").write_text(f"h = [0.4829, {tap}, 0.2241, -0.1294]\nh_tilde = h")
    assert certify(path).holds == holds


@pytest.mark.sampled
@pytest.mark.parametrize("tap", ["0.2501", "0.2499", "0.24999", "0.25001"])
def test_a_last_digit_keeps_a_decimal_from_a_fraction(tap, tmp_path):
    (path := tmp_path / "a.txt").write_text(f"a = [{0.25:.{len(tap) - 2}f}, 0.5, {tap}]")
    assert not certify(path)


def test_a_table_whose_last_digits_are_off_is_told_so():
    with pytest.warns(WavesymWarning, match=r"db2, though their last digits are off by 1\.\de-12"):
        bank([0.4829629131445341, 0.8365163037378079, 0.2241438680435134, -0.1294095225512604])


def test_an_orthogonal_mask_is_not_its_own_dual_beside_a_longer_wavelet_filter():
    wavelet = pywt.Wavelet("bior1.3")
    assert certify(bank(rec_lo=wavelet.rec_lo, rec_hi=wavelet.rec_hi))
