"""Writing a bank or a basis for other programs and for print, one module a format."""
