"""The inside of a worker process: it runs the chunks that its parent sends."""

import contextlib
import os
import pickle
import shutil
import signal
import sys
import tempfile
import time
import traceback
from typing import IO

import psutil

from seeker.simulation.simulator import run_chunk

_WATCH_SECONDS = 0.2


def main() -> None:
    parent, worker = os.getppid(), os.getpid()
    requests, replies = _take_pipes()
    scratch, sys.argv = pickle.load(requests)
    tempfile.tempdir = scratch
    # A process and not a thread, since a model deep in C code lets no thread run. On Windows the
    # parent sees to this.
    if sys.platform != "win32" and os.fork() == 0:
        _watch(parent, worker, scratch)

    def reply(message: object) -> None:
        sys.stderr.flush()
        replies.write(pickle.dumps(message))
        replies.flush()

    try:
        reply(worker)
        pickled = pickle.load(requests)
        try:
            simulator = pickle.loads(pickled)
        except Exception:
            reply(traceback.format_exc())
            return
        reply("")
        while True:
            reply(run_chunk(simulator.replicate, *pickle.load(requests)))
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        _end(worker, scratch)


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Keep the pipes from the model, whose printing goes to standard error instead."""
    requests, replies = os.dup(0), os.dup(1)
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(2, 1)
    # The old stream was made for a pipe, and on Windows it refuses most of Unicode.
    sys.stdout = sys.stderr

    def let_go() -> None:
        """A forked child that held a pipe open would hide this process's death."""
        for pipe in (requests, replies):
            os.dup2(nothing, pipe)

    if sys.platform != "win32":
        os.register_at_fork(after_in_child=let_go)
    return os.fdopen(requests, "rb"), os.fdopen(replies, "wb")


def _watch(parent: int, worker: int, scratch: str) -> None:
    with contextlib.suppress(psutil.Error):
        watched = psutil.Process(worker)
        while watched.ppid() == parent and psutil.pid_exists(parent):
            time.sleep(_WATCH_SECONDS)
    _end(worker, scratch)


def _end(worker: int, scratch: str) -> None:
    shutil.rmtree(scratch, ignore_errors=True)
    kill_tree(worker)
    os._exit(0)


def kill_tree(pid: int) -> None:
    """Kill a worker, its descendants, and any orphans that are left in its group."""
    children: list[psutil.Process] = []
    with contextlib.suppress(psutil.Error):
        children = psutil.Process(pid).children(recursive=True)
    for child in children:
        with contextlib.suppress(psutil.Error):
            if child.pid != os.getpid():
                child.kill()
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            os.kill(pid, signal.SIGTERM)
        else:
            os.killpg(pid, signal.SIGKILL)
