"""What all solvers share: spline spaces, default bases and the solution."""
