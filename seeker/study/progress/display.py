"""A run's progress: a live display on a terminal or in a notebook, and log lines elsewhere."""

import contextlib
import sys
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from seeker.answer.wording import brief, counted, number
from seeker.durations import in_words

_FIRST_LOG_SECONDS, _LONGEST_LOG_SECONDS = 5.0, 60.0
_NOTEBOOK_SECONDS = 0.5


@dataclass(frozen=True, kw_only=True)
class Status:
    phase: str
    systems: int
    replications: int
    best: Mapping[str, Any] | str | None
    mean: float | None
    seconds_left: float | None

    def lines(self) -> list[str]:
        counts = f"{counted(self.systems, 'system')}, {counted(self.replications, 'replication')}"
        left = "" if self.seconds_left is None else f", about {in_words(self.seconds_left)} left"
        lines = [f"{self.phase.title()}: {counts}{left}."]
        if self.best is not None:
            lines.append(f"Best so far: {brief(self.best)} (mean {number(self.mean)}).")
        return lines

    def __str__(self) -> str:
        return " ".join(self.lines())


class Display(Protocol):
    def show(self, status: Status) -> None:
        """Called many times a second."""
        ...

    def say(self, text: str) -> None:
        """A line that stays."""
        ...


@contextlib.contextmanager
def open_display(wanted: bool) -> Iterator[Display]:
    if not wanted or sys.stderr is None:
        yield _Silent()
    elif _in_notebook():
        notebook = _Notebook()
        try:
            yield notebook
        finally:
            notebook.draw("")
    elif sys.stderr.isatty():
        with contextlib.closing(_Terminal()) as terminal:
            yield terminal
    else:
        yield _Log()


class _Silent:
    def show(self, status: Status) -> None:
        pass

    def say(self, text: str) -> None:
        pass


class _Log:
    """A line at each new phase, and then ever more seldom."""

    def __init__(self) -> None:
        self._phase, self._gap, self._due = "", _FIRST_LOG_SECONDS, 0.0

    def show(self, status: Status) -> None:
        if status.replications and (status.phase != self._phase or time.monotonic() >= self._due):
            self.say(str(status))
            self._phase, self._due = status.phase, time.monotonic() + self._gap
            self._gap = min(1.5 * self._gap, _LONGEST_LOG_SECONDS)

    def say(self, text: str) -> None:
        # A closed pipe or a full disk must not end a night's run.
        with contextlib.suppress(OSError, ValueError):
            print(f"{time.strftime('%H:%M:%S')} {text}", file=sys.stderr, flush=True)


class _Terminal:
    def __init__(self) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner

        self._spinner = Spinner("dots", "Starting")
        console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self._live = Live(
            self._spinner, console=console, transient=True, redirect_stdout=sys.stdout.isatty()
        )
        self._live.start()

    def show(self, status: Status) -> None:
        from rich.text import Text

        self._spinner.update(text=Text("\n  ".join(status.lines())))

    def say(self, text: str) -> None:
        with contextlib.suppress(OSError):
            self._live.console.print(text)

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._live.stop()


class _Notebook:
    def __init__(self) -> None:
        from IPython.display import display

        self._handle = display({"text/plain": "Starting"}, raw=True, display_id=True)
        self._due = 0.0

    def show(self, status: Status) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + _NOTEBOOK_SECONDS
            self.draw("\n".join(status.lines()))

    def draw(self, text: str) -> None:
        self._handle.update({"text/plain": text}, raw=True)

    def say(self, text: str) -> None:
        print(text)


def _in_notebook() -> bool:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return hasattr(shell, "kernel")
