"""The float back end: assembly, solvers, condition numbers, the fast transform and the search."""
