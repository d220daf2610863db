"""How `seeker compare` grows with its file: `python -m benchmarks.compare_scale`.

Each case is run at two sizes, ten times apart, in a process of its own. The scenarios have equal
means, so that few are ruled out early. Times are process time: that of the whole command, and that
of the comparison alone, without Python's start-up. The targets are a ratio of at most 12, and under
1 GB. Memory is measured with `resource`, so this does not run on Windows.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from seeker.answer.text import table

# By name: the layout, the larger size as scenarios and replications, which shrinks, and the flags.
CASES = {
    "2,000,000 rows, long": ("long", (10, 200_000), 1, []),
    "2,000,000 rows, wide": ("wide", (3, 2_000_000), 1, []),
    "10,000 scenarios, long": ("long", (10_000, 20), 0, []),
    "10,000 scenarios, wide": ("wide", (10_000, 20), 0, []),
    "10,000 scenarios, paired": ("long", (10_000, 20), 0, ["--paired"]),
    "10,000 scenarios, pooled": ("long", (10_000, 20), 0, ["--equal-variances"]),
}
_CHILD = """
import json, resource, sys, time
import seeker.comparison.analysis
from seeker.cli import main
started = time.process_time()
status = main(sys.argv[1:])
unit = 1 if sys.platform == "darwin" else 1024
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
print(json.dumps([time.process_time(), time.process_time() - started, peak]))
sys.exit(status)
"""


def write(path: Path, layout: str, scenarios: int, replications: int) -> None:
    """A row at a time, as a child's peak memory starts from its parent's."""
    rng = np.random.default_rng(1)
    with path.open("w") as file:
        if layout == "wide":
            print("Replication", *(f"plan {i}" for i in range(scenarios)), sep=",", file=file)
            for start in range(0, replications, 10_000):
                block = rng.normal(10, 1, (min(10_000, replications - start), scenarios)).tolist()
                for n, row in enumerate(block, start + 1):
                    file.write(f"{n},{','.join(map(str, row))}\n")
            return
        print("scenario,replication,wait", file=file)
        for i in range(scenarios):
            values = rng.normal(10, 1, replications).tolist()
            file.writelines(f"plan {i},{n},{x}\n" for n, x in enumerate(values, 1))


def measure(path: Path, flags: list[str]) -> tuple[float, float, int, int]:
    """The command's time, the comparison's, the peak memory and the lines of progress."""
    command = ["compare", str(path), "--direction", "minimize", "--delta", "0.1", *flags]
    done = subprocess.run(
        [sys.executable, "-c", _CHILD, *command], capture_output=True, text=True, check=True
    )
    whole, own, peak = json.loads(done.stdout.splitlines()[-1])
    return whole, own, peak, len(done.stderr.splitlines())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="the cases whose names hold this")
    only = parser.parse_args().only
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "results.csv")
        for name, (layout, size, shrinking, flags) in CASES.items():
            if only not in name:
                continue
            write(path, layout, *(n // 10 if i == shrinking else n for i, n in enumerate(size)))
            small = measure(path, flags)
            write(path, layout, *size)
            whole, own, peak, lines = measure(path, flags)
            figures = (small[0], whole, whole / small[0], own / small[1])
            rows.append([name, *(f"{x:.1f}" for x in figures), f"{peak / 1e6:.0f}", str(lines)])
    header = ["case", "tenth, s", "whole, s", "ratio", "without start-up", "MB", "progress lines"]
    print(table(header, rows, text_columns=1))


if __name__ == "__main__":
    main()
