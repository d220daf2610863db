"""Ctrl-C and SIGTERM as requests to stop, so that they never land in the middle of a save."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_DEFAULTS: dict[int, Any] = {
    signal.SIGINT: signal.default_int_handler,
    signal.SIGTERM: signal.SIG_DFL,
}


@contextmanager
def handled(handler: Callable[[int], None]) -> Iterator[None]:
    """Send both signals to the handler, except one that the user's program handles or ignores."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    ours = [n for n, usual in _DEFAULTS.items() if in_main_thread and signal.getsignal(n) == usual]
    for number in ours:
        signal.signal(number, lambda received, _frame: handler(received))
    try:
        yield
    finally:
        for number in ours:
            signal.signal(number, _DEFAULTS[number])
