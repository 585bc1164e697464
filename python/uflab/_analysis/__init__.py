"""Curves and statistics, as numbers. Nothing here draws or writes."""
