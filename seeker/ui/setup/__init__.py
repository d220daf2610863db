"""The form that writes a study file, and the trial of its model."""
