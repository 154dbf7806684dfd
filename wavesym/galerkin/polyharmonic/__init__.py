"""The paper's model problem u^(2m) + alpha u = f, and the biharmonic equation."""
