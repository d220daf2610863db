"""A run as files to hand on: what a report says, and its layout in HTML, Word, Excel and CSV."""
