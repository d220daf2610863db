"""`sequential`: sort, screen and select carried out in rounds."""
