"""The inside of a worker process: it runs the chunks that its parent sends."""

import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import time
import traceback
from typing import IO

import psutil

from seeker.simulation.simulator import run_chunk
from seeker.simulation.worker import kill_tree

_WATCH_SECONDS = 0.2


def main() -> None:
    parent = os.getppid()
    requests, replies = _take_pipes()
    # A scheduler signals every process of a job. The parent decides what happens then.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: None)
    pickled, scratch, sys.argv = pickle.load(requests)
    tempfile.tempdir = scratch
    threading.Thread(target=_watch, args=(parent, scratch), daemon=True).start()

    def reply(message: object) -> None:
        sys.stdout.flush()
        replies.write(pickle.dumps(message))
        replies.flush()

    try:
        simulator = pickle.loads(pickled)
    except Exception:
        reply(traceback.format_exc())
        return
    try:
        reply("")
        while True:
            reply(run_chunk(simulator.replicate, *pickle.load(requests)))
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        _end(scratch)


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Keep the pipes from the model, whose printing goes to standard error instead."""
    requests, replies = os.dup(0), os.dup(1)
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(2, 1)
    if sys.platform != "win32":
        # A forked child that held the pipe open would hide this process's death.
        os.register_at_fork(after_in_child=lambda: os.dup2(nothing, replies) and None)
    return os.fdopen(requests, "rb"), os.fdopen(replies, "wb")


def _watch(parent: int, scratch: str) -> None:
    while os.getppid() == parent and psutil.pid_exists(parent):
        time.sleep(_WATCH_SECONDS)
    _end(scratch)


def _end(scratch: str) -> None:
    shutil.rmtree(scratch, ignore_errors=True)
    kill_tree(os.getpid())
    os._exit(0)
