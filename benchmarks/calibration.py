"""The factors in `sequential`'s CALIBRATION: `python -m benchmarks.calibration`.

Student's statistics at the looks have the same joint distribution for every normal system, so one
simulation of them serves all.
"""

import numpy as np
from scipy.special import stdtr

from seeker.sampler import Values
from seeker.selection.sequential.looks import LOOKS, UPPER_SHARES

ERRORS = (0.002, 0.005, 0.01, 0.02, 0.03, 0.04, 0.08, 0.16)
PATHS = 1_000_000


def least_spend(paths: int, seed: int) -> Values:
    """For each simulated system, the least total of the shares at which some bound fails."""
    rng = np.random.default_rng(seed)
    total, squares, least = np.zeros(paths), np.zeros(paths), np.full(paths, np.inf)
    for n, added, share in zip(LOOKS, np.diff(LOOKS, prepend=0), UPPER_SHARES, strict=True):
        step = rng.normal(0, np.sqrt(added), paths)
        total += step
        squares += step**2 / added + (rng.chisquare(added - 1, paths) if added > 1 else 0)
        t = total / np.sqrt(n * (squares - total**2 / n) / (n - 1))
        high = t > 1  # No bound is narrower than one standard error.
        least[high] = np.minimum(least[high], stdtr(n - 1, -t[high]) / share)
    return least


if __name__ == "__main__":
    spend = np.sort(least_spend(PATHS, seed=0))
    for error in ERRORS:
        # Three standard errors short of the quantile, so that chance cannot overspend.
        failures = error * PATHS - 3 * np.sqrt(error * PATHS)
        print(f"{error}: {np.floor(100 * spend[int(failures)] / error) / 100}", end=", ")
