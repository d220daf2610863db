"""Running models: adapters, random streams and workers."""
