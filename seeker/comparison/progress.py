"""Says on standard error how far a long comparison has got."""

import contextlib
import sys
import time
from collections.abc import Iterator

from seeker.tables.grid import Progress

# Seconds between lines. A comparison that ends sooner prints none.
_INTERVAL = 1.0


@contextlib.contextmanager
def shown_progress(wanted: bool) -> Iterator[Progress]:
    """A terminal has one line that is rewritten and then cleared. A log gets a line each time."""
    stream, due, width = sys.stderr, time.monotonic() + _INTERVAL, 0

    def show(text: str) -> None:
        nonlocal due, width
        if not wanted or stream is None or time.monotonic() < due:
            return
        if stream.isatty():
            width = max(width, len(text))
            print(f"\r{text:{width}}", end="", file=stream, flush=True)
        else:
            print(text, file=stream, flush=True)
            due = time.monotonic() + _INTERVAL

    try:
        yield show
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=stream, flush=True)
