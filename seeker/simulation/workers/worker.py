"""One worker process, as its parent sees it.

It is a plain subprocess rather than a pool's, because a run needs what no pool offers at once:
to kill a single replication with its children, to end when the parent is killed, to skip
`__main__`, and to start from inside a Dask worker, which may not have multiprocessing children.
"""

import contextlib
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from typing import IO, Any, cast

from seeker.errors import InputError, SeekerError
from seeker.simulation.simulator import ChunkResult, Events, Failure, Job, run_chunk
from seeker.simulation.workers.windows_job import tie_to_this_process
from seeker.simulation.workers.worker_main import kill_tree

# A job, or a start, fails once its worker has died this often. Fewer take a chance death for a
# fault; more repeat a real crash.
ATTEMPTS = 3
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# The worker imports from the same places as its parent, whatever its working folder holds. It
# leaves the names in `__main__` free for the user's.
_START = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "__import__('importlib').import_module('seeker.simulation.workers.worker_main').main()"
)


class WorkerLost(Exception):
    """The process ended while it had work."""


class Worker:
    """Runs chunks in a process that is started when needed, and again after it has died."""

    def __init__(self, simulator: bytes, timeout: float | None) -> None:
        self._simulator, self._timeout = simulator, timeout
        self._process: subprocess.Popen[bytes] | None = None
        self._scratch = ""
        self._untie: Callable[[], object] = lambda: None
        self._lock = threading.Lock()
        self._cancelled = False

    def run(self, jobs: Sequence[Job], seconds: float) -> ChunkResult:
        if self._timeout is None:
            self._start()
            return self._ask((jobs, seconds))
        return run_chunk(self._one_by_one, jobs, seconds)

    def cancel(self) -> None:
        """From any thread: kill the process, and start no other."""
        with self._lock:
            self._cancelled = True
        self._kill()

    def close(self) -> int | None:
        """End the process and free what it held. Returns its exit status."""
        self._kill()
        with self._lock:
            process, self._process = self._process, None
            untie, self._untie = self._untie, lambda: None
        untie()
        if process is None:
            return None
        for pipe in (process.stdin, process.stdout):
            with contextlib.suppress(OSError):
                cast(IO[bytes], pipe).close()
        status = process.wait()  # Windows removes no file that is still open.
        shutil.rmtree(self._scratch, ignore_errors=True)
        return status

    def _one_by_one(self, job: Job) -> Events:
        for index in range(job.start, job.stop):
            self._start()
            result = self._ask_in_time(job._replace(start=index, stop=index + 1))
            if result.interrupted:
                raise KeyboardInterrupt
            yield result.failure or result.outcomes[0]

    def _ask_in_time(self, job: Job) -> ChunkResult:
        late = threading.Event()

        def expire() -> None:
            late.set()
            self._kill()

        timer = threading.Timer(cast(float, self._timeout), expire)
        timer.start()
        try:
            return self._ask(([job], 0.0))
        except WorkerLost:
            if not late.is_set():
                raise
            message = f"The replication was killed at its timeout of {self._timeout:g} s."
            return ChunkResult(failure=Failure(job.system, job.start, message))
        finally:
            timer.cancel()
            timer.join()

    def _start(self) -> None:
        """A death before any replication has begun is no system's fault."""
        for _ in range(ATTEMPTS):
            try:
                return self._launch()
            except WorkerLost as error:
                if self._cancelled:
                    raise
                how = str(error)
        raise SeekerError(
            f"A worker process died {ATTEMPTS} times while it was starting or loading the model "
            f"({how}). Every finished replication is stored. If memory is short, resume the run "
            "with fewer workers."
        )

    def _launch(self) -> None:
        with self._lock:
            if self._cancelled:
                raise WorkerLost("the run has ended")
            if self._process is not None:
                return
            self._scratch = tempfile.mkdtemp(prefix="seeker-worker-")
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**_ONE_THREAD, **os.environ},
                # Its own group: Ctrl-C reaches the parent alone, and a kill reaches every child.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        # It tells its own id, since what was started may be a virtual environment's launcher.
        self._untie = tie_to_this_process(self._ask((self._scratch, sys.argv)))
        if fault := self._ask(self._simulator):
            self.close()
            raise InputError(
                "A worker process could not load the model. Define it in a file that can be "
                f"imported, or run with one worker and no timeout.\n\n{fault}"
            )

    def _ask(self, message: object) -> Any:
        process = cast("subprocess.Popen[bytes]", self._process)
        requests, replies = cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)
        try:
            requests.write(pickle.dumps(message))
            requests.flush()
            return pickle.load(replies)
        except (OSError, EOFError, pickle.UnpicklingError):
            status = self.close() or 0
            how = f"signal {-status}" if status < 0 else f"exit status {status}"
            raise WorkerLost(how) from None

    def _kill(self) -> None:
        with self._lock:
            if self._process is not None:
                kill_tree(self._process.pid)
