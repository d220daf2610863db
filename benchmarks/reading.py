"""How long reading a large run takes: `python -m benchmarks.reading`.

The run has 100,000 systems and a million replications, stored by the real writer. A run a tenth
of the size and a tiny one are timed too: the tiny one gives the time that does not depend on size.
Times are process time after start-up, the least of a few tries.
"""

import argparse
import contextlib
import io
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import seeker
from seeker import cli
from seeker.report.text import table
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


def _seconds(task: Callable[[], object], tries: int) -> float:
    times = []
    for _ in range(tries):
        began = time.process_time()
        with contextlib.redirect_stdout(io.StringIO()):
            task()
        times.append(time.process_time() - began)
    return min(times)


def measure(folder: Path, systems: int) -> dict[str, float]:
    path, page = folder / f"{systems}.db", folder / f"{systems}.html"
    store_run(path, systems)
    query = "SELECT * FROM systems_1 WHERE a <= ? AND wait < 0 ORDER BY cost LIMIT 10"
    tasks: dict[str, tuple[Callable[[], object], int]] = {
        "show": (lambda: cli.main(["show", str(path)]), 5),
        "filtered systems()": (
            lambda: seeker.load(path).systems("a <= ? AND wait < 0", [30], order_by="cost"),
            5,
        ),
        "filtered SQL, top ten": (lambda: seeker.load(path).sql(query, [30]), 5),
        "all systems()": (lambda: seeker.load(path).systems(), 2),
        "all replications()": (lambda: seeker.load(path).replications(), 1),
        "HTML report": (lambda: seeker.load(path).report(page), 3),
    }
    figures = {f"{name}, s": _seconds(*task) for name, task in tasks.items()}
    return figures | {"HTML report, MB": page.stat().st_size / 1e6}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--systems", type=int, default=100_000)
    sizes = (2 * _CONTENDERS, (systems := parser.parse_args().systems) // 10, systems)
    with tempfile.TemporaryDirectory() as folder:
        tiny, tenth, full = (measure(Path(folder), size) for size in sizes)
    rows = []
    for name, fixed in tiny.items():
        share = "" if "MB" in name else f"{(tenth[name] - fixed) / (full[name] - fixed):.2f}"
        rows.append([name, *(f"{figures[name]:.3f}" for figures in (tiny, tenth, full)), share])
    print(table(["systems", *(f"{size:,}" for size in sizes), "a tenth's share"], rows, 1))


if __name__ == "__main__":
    main()
