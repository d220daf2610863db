"""The folder that the server was given. It reads and runs nothing outside it."""

import contextlib
import os
import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from flask import current_app

from seeker.errors import InputError
from seeker.study_file.keys import StudyFileError, Table, blamed_on, joined, rows
from seeker.study_file.models import reference
from seeker.study_file.reading import path_in, text_of

# More of either finds files in larger trees, but slows the first page.
_DEEPEST, _MOST_ENTRIES = 4, 5000
_SKIPPED = ("node_modules", "site-packages", "__pycache__")
_ENVIRONMENT_MARKS = ("pyvenv.cfg", "conda-meta")
UPLOADS_PREFIX = "seeker-uploads-"
"""The place for temporary files may be under the folder, yet an upload must never be run."""
_STUDY_LINE = re.compile(
    r"^\s*((model|command|direction)\s*=|\[+\s*(space|grid|scenarios)\b)", re.MULTILINE
)


class OutsideError(InputError):
    """A path leads out of the folder."""


@dataclass(frozen=True)
class Folder:
    root: Path

    def inside(self, path: str | Path) -> Path:
        """The real path, once links are followed, of one that is relative to the folder."""
        with contextlib.suppress(OSError, ValueError, RuntimeError):
            # Tested as text first, since Windows would contact the host in \\host\share.
            named = self.root / path
            if named.drive == self.root.drive:
                parts = (real := named.resolve()).relative_to(self.root).parts
                if not any(part.casefold().startswith(UPLOADS_PREFIX) for part in parts):
                    return real
        raise OutsideError(
            f"{path} is outside the folder {self.root}. Start `seeker ui` in one that holds it."
        )

    def is_own(self, file: Path) -> bool:
        """Whether a file inside is the user's own, rather than hidden or an installed library's."""
        named = file.relative_to(self.root)
        return not any(map(_is_skipped, named.parts)) and not any(
            _is_environment(self.root / parent) for parent in named.parents[:-1]
        )

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def files(self) -> Iterator[Path]:
        """The files, nearest the top first, without hidden folders and Python environments."""
        waiting, seen = deque([(self.root, 0)]), 0
        while waiting and seen < _MOST_ENTRIES:
            directory, depth = waiting.popleft()
            with contextlib.suppress(OSError):
                entries = sorted(os.scandir(directory), key=lambda entry: entry.name.lower())
                if depth and _is_environment(directory):
                    continue
                seen += len(entries)
                for entry in entries:
                    if _is_skipped(entry.name):
                        continue
                    if entry.is_dir(follow_symlinks=False) and depth < _DEEPEST:
                        waiting.append((Path(entry), depth + 1))
                    elif entry.is_file() and entry.name.isprintable():
                        with contextlib.suppress(OutsideError):
                            yield self.inside(entry.path) if entry.is_symlink() else Path(entry)

    def check_reach(self, study: Table, file: Path) -> None:
        """Refuse a study that names Python files or databases outside the folder."""
        paths = [(key, named[0]) for key, named in references(study)]
        for name in ("database", "learn_from"):
            if written := study.get("options", {}).get(name):
                paths.append((f"options.{name}", written))
        for key, path in paths:
            with blamed_on(key):
                self.inside(path_in(file.parent, path, key))


def _is_skipped(name: str) -> bool:
    return name.casefold().startswith((".", UPLOADS_PREFIX)) or name.casefold() in _SKIPPED


def _is_environment(directory: Path) -> bool:
    return any(os.path.exists(directory / mark) for mark in _ENVIRONMENT_MARKS)


def served() -> Folder:
    return current_app.config["FOLDER"]


def references(study: Table) -> list[tuple[str, tuple[str, str]]]:
    """By key, the file and the name of each Python function that a study would call."""
    texts = [*rows(study, "constraints")]
    for parent, table in (("", study), ("options", study.get("options", {}))):
        texts.append((joined(parent, "objective"), table.get("objective", "")))
    for parent, table in (("", study), *rows(study, "scenarios")):
        texts.append((joined(parent, "model"), table.get("model", "")))
    return [(key, named) for key, text in texts if (named := reference(text))]


def is_study(file: Path) -> bool:
    """Whether this looks like a study file, even a broken one, rather than a tool's settings."""
    if file.suffix.lower() != ".toml" or file.name == "pyproject.toml" or not file.is_file():
        return False
    try:
        return bool(_STUDY_LINE.search(text_of(file)))
    except StudyFileError:
        return False
