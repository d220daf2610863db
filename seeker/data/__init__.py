"""Replications that users already have: reading them, and comparing their scenarios."""
