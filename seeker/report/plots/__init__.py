"""Plots of a stored run. Each function draws on the Matplotlib axes that it is given."""
