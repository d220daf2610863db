"""The CPU seconds that each constant takes, uncached. Run as `python -m benchmarks.constants`."""

import itertools
import time
from collections.abc import Callable, Iterable
from typing import Any

from seeker.selection import constants

SYSTEMS = (2, 3, 10, 100, 1000, 100_000)
CONFIDENCES = (0.9, 0.95, 0.99, 1 - 1e-7)
FIRST_STAGES = (2, 3, 10, 30, 1000)


def holds_the_best(k: int, confidence: float, n0: int) -> float:
    return constants.koenig_law(k, confidence, n0, size=min(k - 1, 2 + k // 2))


def is_the_best(k: int, confidence: float, n0: int) -> float:
    return constants.koenig_law(k, confidence, n0, size=min(k - 1, 2 + k // 2), all_best=True)


def dunnett(k: int, confidence: float, n0: int) -> float:
    return constants.dunnett(n0, [n0] * (k - 1), confidence)


def slowest(constant: Callable[..., float], *axes: Iterable[Any]) -> tuple[float, tuple[Any, ...]]:
    """The longest time over a grid of arguments, and where it was."""
    times = []
    for arguments in itertools.product(*axes):
        start = time.process_time()
        constant(*arguments)
        times.append((time.process_time() - start, arguments))
    return max(times)


def main() -> None:
    grid = (SYSTEMS, CONFIDENCES, FIRST_STAGES)
    multinomial = constants.multinomial_sample_size
    rows = {
        "rinott": slowest(constants.rinott, *grid),
        "dudewicz_dalal": slowest(constants.dudewicz_dalal, *grid),
        "koenig_law": slowest(holds_the_best, *grid),
        "koenig_law, all_best": slowest(is_the_best, *grid),
        "bechhofer": slowest(constants.bechhofer, SYSTEMS, CONFIDENCES),
        "nelson_matejcik": slowest(constants.nelson_matejcik, *grid),
        "dunnett": slowest(dunnett, *grid),
        "multinomial_sample_size, k ≤ 25, ratio ≥ 1.2": slowest(
            multinomial, (2, 5, 10, 25), (0.9, 0.99, 0.999), (1.2, 2)
        ),
        "multinomial_sample_size, near its limit": slowest(multinomial, [2], [0.95], [1.011]),
    }
    print("| Constant | Slowest, seconds | At |\n|---|---|---|")
    for name, (seconds, arguments) in rows.items():
        print(f"| {name} | {seconds:.3f} | {arguments} |")


if __name__ == "__main__":
    main()
