"""Scalar banks on finite sequences of any length: the filters of the ends, and lifting steps."""
