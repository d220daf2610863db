"""Showing a run: text, the live display, queries, plots and documents."""
