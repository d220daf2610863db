"""Models that are not plain functions: SimPy, one long run, and external programs."""
