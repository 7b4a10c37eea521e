"""Text, JSON, LaTeX and pictures, to and from plain data."""
