"""Text, LaTeX, pictures and JSON, from plain data."""
