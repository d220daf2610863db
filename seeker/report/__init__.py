"""Reading a stored run: queries, plots and documents."""
