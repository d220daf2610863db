"""Ctrl-C and SIGTERM as requests to stop, so that they never land in the middle of a save."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
_NUMBERS = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
_replaced: dict[int, Any] = {}


@contextmanager
def handled(stop: Callable[[BaseException], None]) -> Iterator[None]:
    """Give `stop` the exception with which a signal would have ended the program.

    The user's own handler still runs, and the run goes on if that raises nothing.
    """
    if _replaced or threading.current_thread() is not threading.main_thread():
        yield
        return

    def receive(number: int, frame: FrameType | None) -> None:
        try:
            if not callable(handler := _replaced[number]):
                raise SystemExit(128 + number)
            handler(number, frame)
        except BaseException as ending:
            stop(ending)

    for number in _NUMBERS:
        if (usual := signal.getsignal(number)) not in (signal.SIG_IGN, None):
            _replaced[number] = usual
            signal.signal(number, receive)
    try:
        yield
    finally:
        _put_back()


def _put_back() -> None:
    for number, handler in _replaced.items():
        signal.signal(number, handler)
    _replaced.clear()


# A model's own child processes must die of SIGTERM as usual: multiprocessing waits for that.
# The signals are held back across the fork, or one sent at once would be lost.
_fork = threading.local()


def _before_fork() -> None:
    _fork.mask = signal.pthread_sigmask(signal.SIG_BLOCK, list(_replaced))


def _after_fork() -> None:
    signal.pthread_sigmask(signal.SIG_SETMASK, _fork.mask)


def _in_child() -> None:
    _put_back()
    _after_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_after_fork, after_in_child=_in_child)
