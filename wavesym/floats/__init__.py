"""Linear algebra in floats, and the way to it from exact matrices."""
