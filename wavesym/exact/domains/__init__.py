"""Coefficient domains beside the number fields: balls, and rational functions of a parameter."""
