"""Finding the stored run that a call continues, and noticing that its model has changed."""
