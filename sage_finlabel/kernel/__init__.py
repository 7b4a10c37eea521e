"""Obstruction states: exploring, minimising and counting. Nothing here needs Sage."""
