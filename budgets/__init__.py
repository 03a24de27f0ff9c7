"""Procedures and their uncertainty budgets. Importing this package must not import Django: the engine lives in it."""
