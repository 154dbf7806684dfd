"""Mass and stiffness matrices of a basis, and their condition numbers."""
