"""The values that describe a problem: its weak form, and the second-order equation."""
