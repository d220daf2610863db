"""How long reading a large run takes: `python -m benchmarks.reading`.

The run has 100,000 systems and a million replications, stored by the real writer. Runs of a tenth
and a hundredth of that are timed too. The last column is the tenth's share of the time beyond the
hundredth's, which is 0.09 if time grows in proportion. (A still smaller run would draw other
plots.) Times are process time after start-up: the least of several tries, taken in turns.
"""

import argparse
import contextlib
import gc
import io
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import seeker
from seeker import cli
from seeker.answer.text import table
from seeker.store import schema
from seeker.store.writer import Writer

SEARCH, SELECTION = 2, 8
"""The replications of each system."""
_CONTENDERS = 50
_RULES = ["fifo", "spt", "edd"]


def store_run(path: Path, systems: int) -> None:
    """A finished optimization with four variables and two other outputs."""
    whole = {"type": "integer", "low": 0, "high": 99, "step": 1}
    variables = dict.fromkeys("abc", whole) | {"rule": {"type": "categorical", "choices": _RULES}}
    row = {
        **{"kind": "optimize", "name": "large", "phase": "selection", "direction": "minimize"},
        **{"objective": "cost", "delta": 1.0, "confidence": 0.95, "seed": "1"},
        **{"variables": variables, "settings": {"generators": [], "selection": []}},
        **{"versions": {}, "fingerprint": {}, "plan": {}},
    }
    rng = np.random.default_rng(1)
    points = np.array(np.unravel_index(rng.choice(100**3, systems, replace=False), (100,) * 3)).T
    costs = ((points - 40) ** 2).sum(axis=1) / 100
    with contextlib.closing(Writer(path, row)) as writer:
        ledger = writer.ledger
        for point, cost in zip(points.tolist(), costs.tolist(), strict=True):
            design = dict(zip("abc", point, strict=True)) | {"rule": _RULES[sum(point) % 3]}
            number = ledger.register(design, None, "genetic").number
            for phase, count in (("search", SEARCH), ("selection", SELECTION)):
                for index, (noise, wait, use) in enumerate(rng.normal(size=(count, 3)).tolist()):
                    ledger.add(number, phase, index, cost + noise, 0.1, {"wait": wait, "use": use})
            writer.attend()
        for tried in np.unique(np.geomspace(1, systems, 500).astype(int)).tolist():
            best = int(costs[:tried].argmin())
            point = (SEARCH * tried, 0, "search", tried, best, costs[best], None, None, None)
            writer.append(schema.history, *point)
        _conclude(writer, np.argsort(costs)[:_CONTENDERS].tolist())


def _conclude(writer: Writer, leaders: list[int]) -> None:
    best, k = writer.ledger.systems[leaders[0]], len(writer.ledger.systems)
    guarantee = seeker.Guarantee(
        met=False,
        delta=np.inf,
        confidence=0.95,
        systems=k,
        exhaustive=False,
        procedure=None,
        kind="none",
        statement="These data are made up.",
    )
    result = seeker.Result(
        best=best.design,
        mean=best.selection.mean,
        system=best.number,
        guarantee=guarantee,
        direction="minimize",
        objective="cost",
        delta=1.0,
        search_replications=SEARCH * k,
        selection_replications=SELECTION * k,
    )
    blank = {"mcb_low": None, "mcb_high": None, "details": None}
    verdicts = [
        {"number": number, "status": "contender" if rank else "selected", **blank}
        for rank, number in enumerate(leaders)
    ]
    writer.finish("finished", result.to_dict(), "screened out", verdicts)


def _tasks(path: Path) -> dict[str, Callable[[], object]]:
    where = "a <= ? AND wait < 0"
    cheapest = f"SELECT * FROM systems_1 WHERE {where} ORDER BY cost LIMIT 10"
    return {
        "show": lambda: cli.main(["show", str(path)]),
        "filtered systems()": lambda: seeker.load(path).systems(where, [30], order_by="cost"),
        "filtered SQL, top ten": lambda: seeker.load(path).sql(cheapest, [30]),
        "all systems()": lambda: seeker.load(path).systems(),
        "all replications()": lambda: seeker.load(path).replications(),
        "HTML report": lambda: seeker.load(path).report(path.with_suffix(".html")),
    }


def _seconds(task: Callable[[], object]) -> float:
    gc.collect()
    began = time.process_time()
    with contextlib.redirect_stdout(io.StringIO()):
        task()
    return time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--systems", type=int, default=100_000)
    parser.add_argument("--tries", type=int, default=4)
    args = parser.parse_args()
    sizes = [args.systems // part for part in (100, 10, 1)]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{size}.db") for size in sizes]
        for path, size in zip(paths, sizes, strict=True):
            store_run(path, size)
        for name in _tasks(paths[0]):
            tries = [[_seconds(_tasks(path)[name]) for path in paths] for _ in range(args.tries)]
            small, tenth, full = times = np.min(tries, axis=0)
            share = (tenth - small) / (full - small)
            rows.append([f"{name}, s", *(f"{seconds:.3f}" for seconds in times), f"{share:.2f}"])
        megabytes = (path.with_suffix(".html").stat().st_size / 1e6 for path in paths)
        rows.append(["HTML report, MB", *(f"{size:.2f}" for size in megabytes), ""])
    print(table(["systems", *(f"{size:,}" for size in sizes), "a tenth's share"], rows, 1))


if __name__ == "__main__":
    main()
