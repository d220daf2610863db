"""Worker processes kept between an executor's tasks, since each takes a while to start.

Nobody tells another machine that a run has ended, so a spare ends itself when it is left idle.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

from seeker.simulation.workers.worker import Worker

# How long an unused worker is kept. Longer holds its memory; shorter means more slow starts.
_IDLE_SECONDS = 2.0

_Purpose: TypeAlias = tuple[bytes, float | None]
_spares: dict[Worker, tuple[_Purpose, threading.Timer]] = {}
_lock = threading.Lock()


@contextmanager
def borrowed(simulator: bytes, timeout: float | None) -> Iterator[Worker]:
    purpose = (simulator, timeout)
    with _lock:
        worker = next((w for w, spare in _spares.items() if spare[0] == purpose), None)
        if worker:
            _spares.pop(worker)[1].cancel()
    worker = worker or Worker(simulator, timeout)
    try:
        yield worker
    except BaseException:
        worker.close()
        raise
    timer = threading.Timer(_IDLE_SECONDS, _close, [worker])
    timer.daemon = True
    with _lock:
        _spares[worker] = (purpose, timer)
        timer.start()


def close_spares() -> None:
    for worker in list(_spares):
        _close(worker)


def _close(worker: Worker) -> None:
    with _lock:
        spare = _spares.pop(worker, None)
    if spare:
        spare[1].cancel()
        worker.close()
