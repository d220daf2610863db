"""What the user defines: the problem, its variables and constraints, or a list of scenarios."""
