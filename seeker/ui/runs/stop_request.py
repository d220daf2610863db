"""Asking `seeker run` to stop, by a file beside its database.

A signal cannot do that on Windows, where it would kill the process or reach others on the same
console, nor from another machine of a cluster.
"""

import contextlib
import hashlib
import os
import signal
import socket
import threading
from collections.abc import Iterator
from pathlib import Path

_LOOK_SECONDS = 0.5


def request_file(database: str | Path, host: str, pid: int) -> Path:
    process = hashlib.sha256(f"{host} {pid}".encode()).hexdigest()[:12]
    return Path(f"{database}-stop-{process}")


@contextlib.contextmanager
def obeyed(database: str) -> Iterator[None]:
    """Within the block, a request acts like SIGTERM: the run saves everything and ends."""
    request, over = request_file(database, socket.gethostname(), os.getpid()), threading.Event()

    def taken() -> bool:
        with contextlib.suppress(OSError, ValueError):
            request.unlink()
            return True
        return False

    def watch() -> None:
        while not over.wait(_LOOK_SECONDS):
            if os.path.exists(request) and taken():
                signal.raise_signal(signal.SIGTERM)

    taken()  # One left for an earlier process with this number.
    threading.Thread(target=watch, name="seeker-stop", daemon=True).start()
    try:
        yield
    finally:
        over.set()
        taken()
