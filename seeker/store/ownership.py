"""Who is writing a run, and whether they are still alive.

File locks are unreliable on network file systems, so the owner is named in the run's row. Every
write checks that name, so an owner wrongly taken for dead can never write again.
"""

import os
import secrets
import socket
import time
from collections.abc import Mapping
from typing import Any

import psutil

# How often an idle run writes that it is alive. Shorter means more writes; longer needs a longer
# silence below, which delays resuming a killed run from another host.
HEARTBEAT_SECONDS = 5.0
SILENCE_SECONDS = 60.0
"""After this long without a heartbeat, an owner on another host is taken for dead."""

_held_here: set[str] = set()


def new_owner() -> dict[str, Any]:
    token = secrets.token_hex(8)
    _held_here.add(token)
    return {
        "host": socket.gethostname(),
        "pid": os.getpid(),
        "born": psutil.Process().create_time(),
        "token": token,
    }


def release(owner: Mapping[str, Any]) -> None:
    _held_here.discard(owner["token"])


def is_alive(owner: Mapping[str, Any] | None, heartbeat: float) -> bool:
    if owner is None:
        return False
    if owner["host"] != socket.gethostname():
        return time.time() - heartbeat < SILENCE_SECONDS
    if owner["pid"] == os.getpid():
        return owner["token"] in _held_here
    try:
        process = psutil.Process(owner["pid"])
        # Process ids are used again, so the time of birth must match too.
        same = abs(process.create_time() - owner["born"]) < 2
        return same and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False
