"""A long run's memory while a reader queries it, and the work that SIGKILL loses."""

import argparse
import contextlib
import random
import sqlite3
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import seeker

# Each finished replication adds a byte to a file, which a kill cannot undo.
STUDY = """
import os, time, seeker
finished = os.open("finished", os.O_WRONLY | os.O_CREAT | os.O_APPEND)

def model(x, y, z, rng):
    time.sleep(0.001)
    cost = ((x - 300) ** 2 + (y - 600) ** 2 + (z - 450) ** 2) / 1e4 + rng.normal(0, 3)
    os.write(finished, b".")
    return {"cost": cost, "wait": rng.random()}

space = {name: seeker.Integer(0, 1000) for name in "xyz"}
problem = seeker.Problem(model, space, direction="minimize", objective="cost")
options = {"delta": 0.001, "seed": 1, "progress": False, "resume": True}
"""


def start(folder: Path, seconds: float) -> "subprocess.Popen[bytes]":
    (folder / "study.py").write_text(STUDY)
    command = [sys.executable, "-m", "seeker", "run", "study.py", "--time-budget", str(seconds)]
    before = finished(folder)
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    while finished(folder) == before and process.poll() is None:
        time.sleep(0.02)
    return process


def finished(folder: Path) -> int:
    return (folder / "finished").stat().st_size if (folder / "finished").exists() else 0


def stored(folder: Path) -> int:
    with contextlib.closing(sqlite3.connect(folder / "seeker.db")) as reader:
        return reader.execute("SELECT coalesce(sum(n), 0) FROM systems").fetchone()[0]


def memory(folder: Path, seconds: float) -> None:
    process = start(folder, seconds)
    began, reads, rows = time.monotonic(), 0, 0
    print("| Seconds | Replications stored | Memory, MB | Database, MB |\n|---|---|---|---|")
    while process.poll() is None:
        count = stored(folder)
        assert seeker.load(folder / "seeker.db").result.replications >= count
        reads += 2
        if (age := time.monotonic() - began) > seconds * (0.15 + 0.2 * rows):
            rows += 1
            resident = psutil.Process(process.pid).memory_info().rss / 1e6
            size = sum(file.stat().st_size for file in folder.glob("seeker.db*")) / 1e6
            print(f"| {age:.0f} | {count:,} | {resident:.0f} | {size:.0f} |", flush=True)
        time.sleep(0.5)
    print(f"\n{reads:,} reads succeeded. The run's exit status was {process.returncode}.")


def kills(folder: Path) -> None:
    moments, lost, losses = random.Random(1), 0, []
    for _ in range(20):
        process = start(folder, 60)
        time.sleep(moments.uniform(0.5, 2.5))
        process.kill()
        process.wait()
        losses.append(finished(folder) - stored(folder) - lost)
        lost += losses[-1]
    each = seeker.load(folder / "seeker.db").replications()["seconds"].mean()
    print(f"Over 20 kills, the largest loss was {max(losses) * each:.2f} s of finished work.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600)
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        memory(Path(one), parser.parse_args().seconds)
        kills(Path(other))


if __name__ == "__main__":
    main()
