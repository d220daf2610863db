"""The model of the stopped `select`. Its code is in the fingerprint, so never edit it."""

import seeker


def served(tellers, rng):
    return rng.normal(20 - 12 / tellers - 1.1 * tellers, 1.5)


scenarios = seeker.scenario_grid(served, tellers=[1, 2, 3, 4, 5])
