"""Equations on [0, 1]^D, in full and in sparse tensor products of bases of the interval."""
