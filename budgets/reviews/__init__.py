"""Periodic reviews of approved budgets."""
