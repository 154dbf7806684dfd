"""Wavelet transforms of signals and images of any size, with the interface of PyWavelets.

There is no `mode`: the ends have filters of their own, so n samples give n coefficients.
"""

from wavesym.signal.array_transform import ArrayTransform
from wavesym.signal.coefficients import wavedec, wavedec2, wavedecn, waverec, waverec2, waverecn

__all__ = ["ArrayTransform", "wavedec", "wavedec2", "wavedecn", "waverec", "waverec2", "waverecn"]
