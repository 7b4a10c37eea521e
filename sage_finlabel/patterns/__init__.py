"""Bases: reading, minimising, symmetries and the two criteria. Nothing here needs Sage."""
