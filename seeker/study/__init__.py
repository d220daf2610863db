"""A run from end to end. It joins the search, the simulation, the store and the selection."""
