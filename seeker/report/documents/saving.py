"""Writing reports and exports: whole or not at all, and never over a database."""

import contextlib
import os
import secrets
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import IO, Any

from seeker.errors import InputError, SeekerError
from seeker.report.documents.delimited import write_csv
from seeker.store import queries
from seeker.store.queries import Block, Filter, Snapshot

TABLES: dict[str, Callable[[Snapshot], Iterable[Block]]] = {
    "systems": lambda run: queries.systems(run, Filter()),
    "replications": lambda run: queries.replications(run, Filter(), designs=True),
    "failures": lambda run: [queries.failures(run)],
    "history": lambda run: [queries.history(run)],
}
_OFFICE = {".docx": ("docx", "Word"), ".xlsx": ("openpyxl", "Excel")}
_SQLITE = b"SQLite format 3\0"


def save_report(run: Snapshot, database: Path, path: Any) -> Path:
    target = _target(path, database)
    kind = _kind(target, (".html", ".htm", ".docx", ".xlsx"), ".html, .docx or .xlsx")
    from seeker.report.documents.outline import outline

    with _replacing(target) as file:
        if kind == ".xlsx":
            from seeker.report.documents.workbook import write_workbook

            write_workbook(file, _tables(run, None), outline(run))
        elif kind == ".docx":
            from seeker.report.documents.word import word_document

            file.write(word_document(outline(run)))
        else:
            from seeker.report.documents.web_page import web_page

            file.write(web_page(outline(run)))
    return target


def save_export(
    run: Snapshot, database: Path, path: Any, table: str | None, verbatim: bool
) -> list[Path]:
    """One table as CSV, or every table as a workbook or as a folder of CSV files."""
    if table is not None and table not in TABLES:
        raise InputError(f"table is {table!r}. Use one of {', '.join(map(repr, TABLES))}.")
    target = _target(path, database)
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        with _explained(target):
            target.mkdir(exist_ok=True)
        files = {name: _target(target / f"{name}.csv", database) for name in _tables(run, table)}
    elif _kind(target, (".csv", ".xlsx"), ".csv or .xlsx, or in / for a folder") == ".csv":
        files = {table or "replications": target}
    else:
        from seeker.report.documents.workbook import write_workbook

        with _replacing(target) as file:
            write_workbook(file, _tables(run, table))
        return [target]
    for name, each in files.items():
        with _replacing(each) as file:
            write_csv(file, TABLES[name](run), verbatim=verbatim)
    return list(files.values())


def _tables(run: Snapshot, only: str | None) -> dict[str, Iterable[Block]]:
    """One table, or else the systems, the replications, and the others if they have rows."""
    names = ["systems", "replications"]
    for name in ("failures", "history"):
        names += [name] * len(run.rows(f"SELECT 1 FROM {name} WHERE run = :run LIMIT 1"))
    return {name: TABLES[name](run) for name in ([only] if only else names)}


def _target(path: Any, database: Path) -> Path:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise InputError(f"path is {path!r}. Give the name of the file to write.")
    target = Path(path).expanduser()
    with _explained(target):
        if not target.parent.is_dir():
            raise InputError(f"There is no folder {target.parent}. Create it, or choose another.")
        if target.is_file() and (target.samefile(database) or _is_database(target)):
            raise InputError(f"{target} is a database, and was left as it is. Choose another name.")
    return target


def _is_database(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_SQLITE)) == _SQLITE


def _kind(target: Path, known: tuple[str, ...], in_words: str) -> str:
    if target.is_dir():
        raise InputError(f"{target} is a folder. Give a file's name that ends in {in_words}.")
    if (kind := target.suffix.lower()) not in known:
        raise InputError(f"The format of {target} is unknown. End its name in {in_words}.")
    if kind in _OFFICE:
        library, program = _OFFICE[kind]
        try:
            import_module(library)
        except ImportError:
            raise InputError(
                f"{program} files need scenario-seeker[office]. In the checkout, run: "
                'pip install ".[office]"'
            ) from None
    return kind


@contextlib.contextmanager
def _replacing(target: Path) -> Iterator[IO[bytes]]:
    real = target.resolve()
    partial = real.with_name(f".seeker-{secrets.token_hex(4)}.partial")
    try:
        with _explained(target):
            with partial.open("xb") as file:
                yield file
            partial.replace(real)
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


@contextlib.contextmanager
def _explained(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise SeekerError(
            f"{target} cannot be written: {error.strerror or error}. Close it if it is open in "
            "another program, or choose another path."
        ) from error
