"""The exact table: the lossless, versioned file of a bank or a basis, in JSON and CSV."""
