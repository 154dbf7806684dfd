"""The adaptive solver: it finds the wavelets that a tolerance needs, on levels of any depth."""
