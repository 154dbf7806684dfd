"""The paper's examples and tables, computed afresh and compared with the print."""
