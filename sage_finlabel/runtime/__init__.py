"""Budgets, limits, memory, progress and starting Sage."""
