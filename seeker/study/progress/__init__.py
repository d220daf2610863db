"""How a run is going: the best system so far, and the live display."""
