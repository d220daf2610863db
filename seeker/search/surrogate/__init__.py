"""A Gaussian process that predicts a design's mean from the systems around it."""
