"""The Helmholtz equation, with the paper's special waves and its finite-difference baseline."""
