"""Decimals of the long banks, as PyWavelets and printed tables have them."""

from fractions import Fraction

import pytest
import pywt

from wavesym import MathError, bank, certify, derive
from wavesym.design import named
from wavesym.exact import significant

pytestmark = pytest.mark.filterwarnings("ignore::wavesym.WavesymWarning")
LISTS = ("dec_lo", "dec_hi", "rec_lo", "rec_hi")
COMMON = ["sym8", "coif3", "rbio5.5", "bior6.8"]


def printed(name, places, labels=LISTS):
    wavelet = pywt.Wavelet(name)
    rows = (", ".join(f"{x:.{places}f}" for x in getattr(wavelet, label)) for label in labels)
    return "\n".join(f"{label} = [{row}]" for label, row in zip(labels, rows, strict=True))


@pytest.mark.sampled
@pytest.mark.parametrize("name", [*COMMON, pytest.param("db38", marks=pytest.mark.sweep)])
def test_a_wavelet_of_pywavelets_is_the_bank_of_its_name(name):
    found = bank(pywt.Wavelet(name))
    assert found == named(name)
    assert all(f.exact or f.definition for f in found.filters.values())


@pytest.mark.parametrize(("name", "labels"), [("coif4", LISTS), ("db12", ["dec_lo"])])
def test_outer_taps_that_were_rounded_to_zero(name, labels):
    assert "0.00000," in printed(name, 5, labels)
    assert bank(printed(name, 5, labels)).a == named(name).a


def test_a_pasted_mask_gets_the_stronger_certificate():
    assert certify(derive(bank(printed("sym5", 8, ["rec_lo"])))).distance


def test_long_decimals_must_be_right_in_their_digits():
    taps = [tap[0, 0] for tap in named("db10").a]
    assert bank([significant(x, 40) for x in taps]).a == named("db10").a
    taps[3] += Fraction(1, 10**22)
    with pytest.raises(MathError, match=r"within 1\.0e-22 of db10, further than their digits"):
        bank([significant(x, 40) for x in taps])


def test_doubles_that_are_written_out_have_only_the_digits_of_doubles():
    assert bank(printed("sym6", 30, ["rec_lo"])).a == named("sym6").a


def edited(name, label, change):
    lists = dict(zip(LISTS, map(list, pywt.Wavelet(name).filter_bank), strict=True))
    lists[label] = change(lists[label])
    return "\n".join(f"{key} = {[round(x, 14) for x in taps]}" for key, taps in lists.items())


def mistyped(taps):
    return [*taps[:3], taps[3] + 0.001, *taps[4:]]


@pytest.mark.parametrize(("name", "label"), [("db4", "rec_lo"), ("bior2.2", "dec_lo")])
def test_one_mistyped_tap_is_named(name, label, recwarn):
    true = getattr(pywt.Wavelet(name), label)[3]
    assert not certify(bank(edited(name, label, mistyped)))
    told = " ".join(str(note.message) for note in recwarn)
    assert f"{label} has {true + 0.001:.10g} in place of {true:.10g}" in told


def test_one_mistyped_tap_of_a_mask_alone_is_named():
    with pytest.raises(MathError, match="all taps but one are those of db4"):
        bank(mistyped(pywt.Wavelet("db4").rec_lo))


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("name", "label", "change", "ending"),
    [
        ("sym6", "rec_hi", lambda taps: [-x for x in taps], "has the wrong sign: negate one"),
        ("db3", "dec_lo", lambda taps: taps[::-1], "dec_lo run backwards: reverse them"),
        ("db4", "dec_hi", mistyped, "e-4; dec_hi is approximate or wrong: leave it out, and it is"),
    ],
)
def test_one_fault_gets_one_remedy(name, label, change, ending):
    (failure,) = certify(bank(edited(name, label, change))).failures
    assert ending in failure.detail
    assert failure.detail.count(";") == 1


def test_rough_decimals_are_told_how_far_they_are_from_the_bank():
    worst = max(abs(round(x, 2) - x) for x in pywt.Wavelet("db4").rec_lo)
    with pytest.warns(match=f"holds for those, which differ by up to {worst:.4f}"):
        bank(printed("db4", 2, ["rec_lo"]))


def test_a_symlet_with_a_wrong_digit_is_refused():
    taps = [round(x, 12) for x in pywt.Wavelet("sym8").rec_lo]
    taps[3] = round(taps[3] + 1e-8, 12)
    with pytest.raises(MathError, match="of sym8, further than their digits allow"):
        bank(taps)


@pytest.mark.parametrize(
    "given",
    [pywt.Wavelet("dmey"), printed("dmey", 4), printed("dmey", 10, ["dec_lo"])],
    ids=["object", "four lists", "one list"],
)
def test_dmey_is_refused_with_the_reason(given):
    with pytest.raises(MathError, match=r"recognised as dmey.*does not reconstruct exactly"):
        bank(given)
