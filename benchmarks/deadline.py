"""How closely a run keeps its time budget, and how it shares it between the phases."""

import tempfile
import time
from pathlib import Path

import numpy as np

import seeker

SPACE = {name: seeker.Integer(0, 100) for name in "xyz"}
CASES = (  # Seconds that a replication sleeps, whether that varies by design, workers, budget.
    (0.0, False, 1, 20),
    (0.02, False, 1, 5),
    (0.02, True, 1, 10),
    (0.2, False, 8, 10),
    (0.05, True, 8, 20),
    (3.0, False, 32, 30),
)


def problem(seconds: float, uneven: bool) -> seeker.Problem:
    def model(x: int, y: int, z: int, rng: np.random.Generator) -> float:
        if seconds:
            time.sleep(seconds * (10 ** (x / 50 - 1) if uneven else 1))
        return ((x - 50) ** 2 + (y - 60) ** 2 + (z - 45) ** 2) / 100 + rng.normal(0, 3)

    return seeker.Problem(model, SPACE, direction="minimize")


def main() -> None:
    print(
        "| Replication | Workers | Budget | Taken ÷ budget | Search's share | Count | δ achieved |"
    )
    print("|---|---|---|---|---|---|---|")
    for seconds, uneven, workers, budget in CASES:
        with tempfile.TemporaryDirectory() as folder:
            started = time.perf_counter()
            result = seeker.optimize(
                problem(seconds, uneven),
                delta=0.01,
                time_budget=budget,
                workers=workers,
                database=Path(folder, "run.db"),
                seed=1,
                progress=False,
            )
            taken = time.perf_counter() - started
        length = f"{seconds / 10:g} to {seconds * 10:g} s" if uneven else f"{seconds:g} s"
        print(
            f"| {length} | {workers} | {budget} s | {taken / budget:.3f} "
            f"| {result.search_replications / result.replications:.0%} "
            f"| {result.replications:,} | {result.guarantee.delta:.3g} |"
        )


if __name__ == "__main__":
    main()
