"""The genetic algorithm: as published, and guided by a surrogate."""
