"""Starting, stopping, watching and reading runs."""
