"""The search against Optuna, Nevergrad and random search, on problems with exact means."""
