"""Opening a database file safely, for writing or for reading."""

import contextlib
import os
import shutil
import sqlite3
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path, PurePath
from typing import TypeAlias

import psutil
from sqlalchemy import Connection, create_engine, event, select
from sqlalchemy.exc import DBAPIError
from sqlalchemy.pool import NullPool

from seeker.errors import DatabaseError, MissingDatabaseError, UnusableDatabaseError
from seeker.store import schema, views

Location: TypeAlias = str | os.PathLike[str]

MEMORY = ":memory:"
PATIENCE = 300.0
"""How many seconds to wait for another process's lock before giving up."""

MIGRATIONS: dict[int, Callable[[Connection], None]] = {}
"""By format, the step that brings a database to the next one."""

_MAGIC = b"SQLite format 3\0"
_SMALLEST_PAGE = 512
_NETWORK_FILE_SYSTEMS = (
    *("nfs", "cifs", "smb", "afs", "afp", "webdav", "davfs", "9p", "virtiofs", "vboxsf", "drvfs"),
    *(
        "lustre",
        "gpfs",
        "mmfs",
        "beegfs",
        "ceph",
        "glusterfs",
        "panfs",
        "wekafs",
        "pvfs",
        "orangefs",
    ),
    *("ocfs", "gfs", "dvs", "fuse."),
)


def open_for_writing(location: Location) -> Connection:
    """A connection to a database in the current format, which is made or migrated if need be."""
    if os.fspath(location) == MEMORY:
        connection = _connect(MEMORY, "BEGIN IMMEDIATE")
        _bring_up_to_date(connection, MEMORY)
        return connection
    path = Path(location).expanduser().resolve()
    _check_writable(path)
    if path.exists():
        with _reader(path) as reader:
            _format_of(reader, path)
    try:
        # Short waits, tried again and again, keep Ctrl-C and the deadline responsive.
        connection = _connect(_uri(path), "BEGIN IMMEDIATE", wait=0.2)
        try:
            driver = raw(connection)
            # WAL lets readers and the writer work at once, but needs memory shared on one host.
            mode = "DELETE" if _on_network(path) else "WAL"
            patiently(lambda: driver.execute(f"PRAGMA journal_mode = {mode}").fetchall())
            patiently(lambda: driver.execute("PRAGMA synchronous = FULL"))
            patiently(lambda: _bring_up_to_date(connection, path))
        except BaseException:
            connection.close()
            raise
    except (DBAPIError, sqlite3.Error) as error:
        raise UnusableDatabaseError(
            f"The database {path} cannot be written: {reason(error)}. Choose another path."
        ) from error
    return connection


@contextlib.contextmanager
def reading(location: Location) -> Iterator[Connection]:
    """One consistent view of a database in the current format. The file is never changed."""
    path = Path(location).expanduser().resolve()
    if not path.exists():
        raise MissingDatabaseError(f"There is no database at {path}. Check the path.")
    with _reader(path) as connection:
        version = _format_of(connection, path)
        if version is None and path.stat().st_size:
            raise UnusableDatabaseError(f"{path} holds no tables. {_copy_the_log(path)}")
        if version is None:
            raise UnusableDatabaseError(f"{path} is empty: it is not a Scenario Seeker database.")
        if version == schema.FORMAT:
            yield connection
            return
        with contextlib.closing(_connect(MEMORY, "BEGIN")) as copy:
            raw(connection).backup(raw(copy))
            _bring_up_to_date(copy, path)
            yield copy


@contextlib.contextmanager
def transaction(connection: Connection) -> Iterator[None]:
    try:
        with connection.begin():
            yield
    except BaseException:
        # A commit that finds the file busy leaves its transaction open.
        if raw(connection).in_transaction:
            raw(connection).rollback()
        raise


def raw(connection: Connection) -> sqlite3.Connection:
    driver = connection.connection.driver_connection
    assert isinstance(driver, sqlite3.Connection)
    return driver


def reason(error: Exception) -> str:
    """SQLite's own words for an error."""
    return str(getattr(error, "orig", error))


def is_busy(error: Exception) -> bool:
    return _code(error) in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL)


def patiently(attempt: Callable[[], object]) -> None:
    """Try again for as long as another process holds the database."""
    end = time.monotonic() + PATIENCE
    while True:
        try:
            attempt()
            return
        except (DBAPIError, sqlite3.Error) as error:
            if not is_busy(error) or time.monotonic() > end:
                raise
            time.sleep(0.02)


def _code(error: Exception) -> int:
    return getattr(getattr(error, "orig", error), "sqlite_errorcode", 0) & 0xFF


def _uri(path: PurePath) -> str:
    """SQLite takes no host, so the server of a Windows share goes in the URI's path."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def _connect(uri: str, begin: str, wait: float = PATIENCE) -> Connection:
    def create() -> sqlite3.Connection:
        # We begin transactions ourselves, so that a change of schema is rolled back too.
        driver = sqlite3.connect(
            uri, timeout=wait, isolation_level=None, check_same_thread=False, uri=True
        )
        driver.execute("PRAGMA foreign_keys = ON")
        return driver

    engine = create_engine("sqlite://", creator=create, poolclass=NullPool)
    event.listen(engine, "begin", lambda connection: connection.exec_driver_sql(begin))
    return engine.connect()


@contextlib.contextmanager
def _reader(path: Path) -> Iterator[Connection]:
    if not path.is_file():
        raise UnusableDatabaseError(f"{path} is not a file. Give the path of a database file.")
    if (size := path.stat().st_size) % _SMALLEST_PAGE:
        raise _unreadable(path, f"its {size:,} bytes are not a whole number of pages")
    logs = [log for end in ("-wal", "-journal") if (log := Path(f"{path}{end}")).exists()]
    writable = os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)
    with contextlib.ExitStack() as stack:
        if Path(f"{path}-wal") in logs and (writable or Path(f"{path}-shm").exists()):
            uri = f"{_uri(path)}?mode=ro"
        elif writable:
            # Opened read-only, SQLite would leave its -wal and -shm files behind.
            uri = f"{_uri(path)}?mode=rw"
        elif not logs:
            # A WAL file without its log has no writer, and needs no lock.
            uri = f"{_uri(path)}?{'immutable=1' if _is_wal(path) else 'mode=ro'}"
        else:
            # A killed run's log has to be recovered, and that cannot be done here.
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            for file in (path, *logs):
                shutil.copyfile(file, folder / file.name)
            uri = _uri(folder / path.name)
        try:
            connection = stack.enter_context(contextlib.closing(_connect(uri, "BEGIN")))
            raw(connection).execute("PRAGMA query_only = ON")
            if size % raw(connection).execute("PRAGMA page_size").fetchone()[0]:
                raise _unreadable(path, "its last page is cut short")
            if not logs:
                _warn_of_missing_log(connection, path, immutable="immutable" in uri.split("?")[-1])
            yield connection
        except (DBAPIError, sqlite3.Error) as error:
            if _code(error) in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
                raise _unreadable(path, reason(error)) from error
            raise DatabaseError(f"{path} cannot be read: {reason(error)}.") from error


def _warn_of_missing_log(connection: Connection, path: Path, immutable: bool) -> None:
    """A run that has not ended keeps its newest data in the log, which a copy may lack."""
    driver = raw(connection)
    if not immutable and driver.execute("PRAGMA journal_mode").fetchone()[0] != "wal":
        return
    # A killed run goes on saying "running", but whichever run wrote after it took in its log.
    latest = f"SELECT state FROM {schema.runs.name} ORDER BY heartbeat DESC LIMIT 1"
    with contextlib.suppress(sqlite3.OperationalError):  # It may not be ours.
        if driver.execute(latest).fetchone() == ("running",):
            warnings.warn(
                f"{path} holds a run that has not ended, and may lack its newest replications. "
                + _copy_the_log(path),
                stacklevel=1,
            )


def _copy_the_log(path: Path) -> str:
    return (
        f"If it was copied during a run or after a kill, its newest data is in {path.name}-wal "
        "beside the original: copy both files again."
    )


def _header(path: Path) -> bytes:
    # Closing a file drops this process's SQLite locks on it, so never do this to one that we write.
    with path.open("rb") as file:
        return file.read(20)


def _is_wal(path: Path) -> bool:
    return _header(path)[18:19] == b"\x02"


def _unreadable(path: Path, why: str) -> UnusableDatabaseError:
    if _header(path).startswith(_MAGIC):
        return UnusableDatabaseError(
            f"{path} is truncated or damaged: {why}. If it is a copy, copy it again, "
            f"with {path.name}-wal if there is one."
        )
    return _not_ours(path)


def _not_ours(path: Path | str) -> UnusableDatabaseError:
    return UnusableDatabaseError(
        f"{path} is not a Scenario Seeker database, and was left as it is. Choose another path."
    )


def _format_of(connection: Connection, path: Path | str) -> int | None:
    """The file's format, or None if it holds nothing at all."""
    names = set(connection.exec_driver_sql("SELECT name FROM sqlite_master").scalars())
    if not names:
        return None
    if schema.file_format.name not in names:
        raise _not_ours(path)
    version = connection.scalar(select(schema.file_format.c.version))
    if not isinstance(version, int) or (version < schema.FORMAT and version not in MIGRATIONS):
        raise _not_ours(path)
    if version > schema.FORMAT:
        raise UnusableDatabaseError(
            f"{path} has format {version}, which is newer than this release's format "
            f"{schema.FORMAT}. Upgrade Scenario Seeker to open it."
        )
    return version


def _bring_up_to_date(connection: Connection, path: Path | str) -> None:
    with transaction(connection):
        version = _format_of(connection, path)
        if version is None:
            schema.metadata.create_all(connection, checkfirst=False)
            connection.execute(schema.file_format.insert().values(version=schema.FORMAT))
        elif version < schema.FORMAT:
            for step in range(version, schema.FORMAT):
                MIGRATIONS[step](connection)
            connection.execute(schema.file_format.update().values(version=schema.FORMAT))
        if version != schema.FORMAT:
            views.create_views(connection)


def _check_writable(path: Path) -> None:
    if not path.parent.is_dir():
        raise UnusableDatabaseError(
            f"The database {path} cannot be written, since there is no folder {path.parent}. "
            "Create it, or choose another path."
        )
    # On Windows a folder's read-only attribute only marks it as customized, as Documents is.
    for part in (path,) if sys.platform == "win32" else (path.parent, path):
        if part.exists() and not (os.access(part, os.W_OK) and part.stat().st_mode & 0o222):
            raise UnusableDatabaseError(
                f"The database {path} cannot be written, since {part} is read-only. "
                "Change its permissions, or choose another path."
            )


def _on_network(path: Path) -> bool:
    if os.environ.get("SEEKER_NETWORK_FILE_SYSTEM") == "1" or str(path).startswith("\\\\"):
        return True
    mounts = [m for m in psutil.disk_partitions(all=True) if path.is_relative_to(m.mountpoint)]
    # The longest mount point holds the file. If it was mounted twice, the later mount counts.
    mount = max(reversed(mounts), key=lambda m: len(m.mountpoint), default=None)
    return mount is not None and (
        mount.fstype.lower().startswith(_NETWORK_FILE_SYSTEMS) or "remote" in mount.opts.split(",")
    )
