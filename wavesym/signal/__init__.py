"""Wavelet transforms of signals and images, in floats."""

__all__: list[str] = []
