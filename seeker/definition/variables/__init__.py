"""The kinds of variable, and their conditions."""
