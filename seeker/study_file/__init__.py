"""A study written as TOML: reading the file, and making its problem or scenarios."""
