"""Spreadsheets in and out. `files.read` gives grids of cells; `budget_table` and `readings` interpret them."""
