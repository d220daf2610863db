"""What a replication costs beyond the model, and how time and memory grow with a run."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import seeker
from seeker.search import Exhaustor


def nothing(x: int, rng: np.random.Generator) -> float:
    return 0.0


def noise(x: int, rng: np.random.Generator) -> float:
    return x / 100 + rng.normal()


def bare_loop(replications: int) -> float:
    started = time.perf_counter()
    for index in range(replications):
        nothing(0, np.random.default_rng(index))
    return time.perf_counter() - started


def run(systems: int, each: int, select: bool) -> tuple[float, int]:
    """The seconds and replications of a whole call, with the database on disk."""
    space = {"x": seeker.Integer(1, systems)}
    problem = seeker.Problem(noise if select else nothing, space, direction="minimize")
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        result = seeker.optimize(
            problem,
            delta=1,
            generators=[Exhaustor(replications=each)],
            selection="auto" if select else None,
            database=Path(folder, "run.db"),
            seed=1,
            progress=False,
        )
        return time.perf_counter() - started, result.replications


def in_new_process(systems: int, each: int, select: bool) -> list[float]:
    """Seconds, replications, peak megabytes, and the megabytes that the run itself added."""
    command = [sys.executable, "-Wignore", "-m", "benchmarks.overhead", "--one"]
    arguments = map(str, (systems, each, int(select)))
    return json.loads(subprocess.check_output([*command, *arguments]))


def peak_megabytes() -> float:
    """From Linux's own count: `getrusage` would include the parent's peak."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1e3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--one", nargs=3, type=int, help=argparse.SUPPRESS)
    one = parser.parse_args().one
    run(2, 2, True)  # Pays for the imports.
    if one:
        before = peak_megabytes()
        print(json.dumps([*run(*one), peak_megabytes(), peak_megabytes() - before]))
        return
    print("| Systems × replications | µs each | Bare loop, µs | Ratio |\n|---|---|---|---|")
    for systems, each in ((100, 1000), (10_000, 10), (33_000, 3)):
        total = systems * each
        pairs = [(run(systems, each, False)[0], bare_loop(total)) for _ in range(3)]
        ours, bare = (1e6 * min(times) / total for times in zip(*pairs, strict=True))
        print(f"| {systems:,} × {each:,} | {ours:.1f} | {bare:.1f} | {ours / bare:.2f} |")
    print("\n| Run | Replications | Seconds | Peak MB | Time ratio | Added memory ratio |")
    print("|---|---|---|---|---|---|")
    for sizes in (
        ((10_000, 3, True), (100_000, 3, True)),
        ((100, 1000, False), (100, 10_000, False)),
    ):
        small, large = (in_new_process(*size) for size in sizes)
        growth = f"{large[0] / small[0]:.1f} | {large[3] / small[3]:.1f}"
        for size, row, ratios in zip(sizes, (small, large), ("|", growth), strict=True):
            name = f"{size[0]:,} systems{', with selection' * size[2]}"
            print(f"| {name} | {row[1]:,} | {row[0]:.1f} | {row[2]:.0f} | {ratios} |")


if __name__ == "__main__":
    main()
