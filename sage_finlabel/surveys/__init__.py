"""Surveys: many classes in one run, stored in SQLite."""
