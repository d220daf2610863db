"""`compare`: statistics on replications that users already have."""
