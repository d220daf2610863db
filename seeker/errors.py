"""The errors that Scenario Seeker raises on purpose."""

from collections.abc import Mapping
from typing import Any


class SeekerError(Exception):
    """The base of every error below."""


class InputError(SeekerError, ValueError):
    """An argument or a file is wrong. The message names the value and the fix."""


class DatabaseError(SeekerError):
    """The database cannot be opened, read or written."""


class UnusableDatabaseError(DatabaseError, InputError):
    """The path holds no database that we can use. The file is left as it was."""


class MissingDatabaseError(UnusableDatabaseError, FileNotFoundError):
    """Nothing is at the path."""


class ModelError(SeekerError, RuntimeError):
    """A replication raised, hung, killed its worker or returned no finite number."""

    def __init__(
        self,
        message: str,
        design: Mapping[str, Any] | str | None = None,
        phase: str | None = None,
        replication: int | None = None,
    ) -> None:
        super().__init__(message)
        self.design = design
        self.phase = phase
        self.replication = replication
