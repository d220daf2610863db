"""`seeker ui`: pages that set up, watch and read the studies in one folder."""
