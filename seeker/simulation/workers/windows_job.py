"""Tying a worker's life, and its children's, to this process on Windows.

Watching the parent does not serve there: in a virtual environment a worker's parent is a launcher,
which outlives the run. So the worker is put in a job object, whose processes Windows kills when
its last handle closes, however this process ends.
"""

import ctypes
import sys
from collections.abc import Callable

# From winnt.h.
_EXTENDED_LIMIT_INFORMATION = 9
_KILL_ON_JOB_CLOSE = 0x2000
_SET_QUOTA_AND_TERMINATE = 0x0101


class _Limits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of which only the flags are set."""

    _fields_ = (
        ("times", ctypes.c_int64 * 2),
        ("flags", ctypes.c_uint32),
        ("working_set_to_priority", ctypes.c_size_t * 4),
        ("priority_and_io", ctypes.c_uint64 * 7),
        ("memory", ctypes.c_size_t * 4),
    )


def tie_to_this_process(pid: int) -> Callable[[], object]:
    """Returns a function that kills the process and its descendants. Elsewhere it does nothing."""
    if sys.platform == "win32":
        kernel, handle = ctypes.WinDLL("kernel32"), ctypes.c_void_p
        kernel.CreateJobObjectW.restype = kernel.OpenProcess.restype = handle
        job = handle(kernel.CreateJobObjectW(None, None))
        limits = _Limits(flags=_KILL_ON_JOB_CLOSE)
        kernel.SetInformationJobObject(
            job, _EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), ctypes.sizeof(limits)
        )
        process = handle(kernel.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, pid))
        # If a site's policy refuses this, the worker still ends when it next reads from its pipe.
        kernel.AssignProcessToJobObject(job, process)
        kernel.CloseHandle(process)
        return lambda: kernel.CloseHandle(job)
    return lambda: None
