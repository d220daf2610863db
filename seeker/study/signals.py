"""Ctrl-C and SIGTERM as requests to stop, so that they never land in the middle of a save."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

_NUMBERS = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]


@contextmanager
def handled(stop: Callable[[BaseException], None]) -> Iterator[None]:
    """Give `stop` the exception with which a signal would have ended the program.

    The user's own handler still runs, and the run goes on if that raises nothing.
    """
    in_main_thread = threading.current_thread() is threading.main_thread()
    usual = {number: signal.getsignal(number) for number in _NUMBERS if in_main_thread}
    ours = [number for number, handler in usual.items() if handler not in (signal.SIG_IGN, None)]

    def receive(number: int, frame: FrameType | None) -> None:
        try:
            if not callable(handler := usual[number]):
                raise SystemExit(128 + number)
            handler(number, frame)
        except BaseException as ending:
            stop(ending)

    for number in ours:
        signal.signal(number, receive)
    try:
        yield
    finally:
        for number in ours:
            signal.signal(number, usual[number])
