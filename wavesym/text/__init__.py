"""Text in and out: files, spreadsheet cells, and the one parser of numbers and expressions."""
