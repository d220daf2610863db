"""The procedures from the literature, one file each."""
