"""The tables. They are private: users query the views, which stay as they are between formats."""

from typing import Any

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    Float,
    ForeignKey,
    ForeignKeyConstraint,
    Integer,
    MetaData,
    Table,
    Text,
)

FORMAT = 1

metadata = MetaData()
_Json = JSON(none_as_null=True)


def _run_key() -> Column[int]:
    return Column("run", ForeignKey("stored_runs.run"), primary_key=True)


def _replication_key() -> list[Any]:
    return [
        Column("run", Integer, primary_key=True),
        Column("system", Integer, primary_key=True),
        Column("phase", Text, primary_key=True),  # search, selection
        Column("replication", Integer, primary_key=True),  # From 0 within the system and phase.
        ForeignKeyConstraint(["run", "system"], ["stored_systems.run", "stored_systems.system"]),
    ]


# A table rather than a pragma, so that it survives a dump to SQL.
file_format = Table("seeker_format", metadata, Column("version", Integer, nullable=False))

runs = Table(
    "stored_runs",
    metadata,
    Column("run", Integer, primary_key=True),
    Column("kind", Text, nullable=False),  # optimize, select, compare
    Column("name", Text, nullable=False),
    # running, finished, deadline, interrupted, failed. A killed run still says running.
    Column("state", Text, nullable=False),
    Column("phase", Text, nullable=False),
    Column("started", Text, nullable=False),  # ISO 8601, UTC
    Column("seconds", Float, nullable=False),
    Column("direction", Text, nullable=False),
    Column("objective", Text),
    Column("delta", Float),
    Column("confidence", Float, nullable=False),
    Column("seed", Text),  # Text, since SQLite rounds integers beyond 64 bits.
    Column("variables", _Json, nullable=False),  # By name: its type and its arguments.
    Column("outputs", _Json, nullable=False),  # The names of the model's other outputs.
    Column("settings", _Json, nullable=False),  # The other keywords of the call.
    Column("versions", _Json, nullable=False),  # Of Python and the libraries.
    Column("fingerprint", _Json, nullable=False),  # Digests of the model's code, by part.
    Column("launch", _Json),  # The file and flags, if the command line started it.
    Column("plan", _Json, nullable=False),  # What has been decided for good: see study.plan.
    Column("result", _Json),  # Result.to_dict(), whenever the run is not running.
    Column("owner", _Json),  # The process that may write the run.
    Column("heartbeat", Float, nullable=False),  # When it last did, in seconds since 1970.
)

# The statistics cover each phase's unbroken prefix of replications, in the model's own units.
systems = Table(
    "stored_systems",
    metadata,
    _run_key(),
    Column("system", Integer, primary_key=True),
    Column("name", Text),  # A scenario's name.
    Column("design", Text, nullable=False),  # JSON: the variables, or a scenario's settings.
    Column("generator", Text),
    Column("n", Integer, nullable=False),
    Column("mean", Float),
    Column("stderr", Float),
    Column("search_n", Integer, nullable=False),
    Column("search_mean", Float),
    Column("selection_n", Integer, nullable=False),
    Column("selection_mean", Float),
    Column("selection_stderr", Float),
    Column("seconds", Float, nullable=False),
    Column("outputs", Text),  # JSON: the means of the other outputs that are numbers.
    # visited (no verdict yet), screened out, contender, selected, excluded
    Column("status", Text, nullable=False, server_default="visited"),
    Column("mcb_low", Float),
    Column("mcb_high", Float),
    Column("details", Text),  # JSON: the procedure's own figures.
    sqlite_with_rowid=False,
)

replications = Table(
    "stored_replications",
    metadata,
    *_replication_key(),
    Column("value", Float, nullable=False),  # The objective, as the model returned it.
    Column("seconds", Float, nullable=False),
    Column("outputs", Text),  # JSON: the other outputs. NaN is null, and infinity is 9e999.
    sqlite_with_rowid=False,
)

failures = Table(
    "stored_failures",
    metadata,
    *_replication_key(),
    Column("excluded", Boolean, nullable=False),  # False if it stopped the run instead.
    Column("error", Text, nullable=False),
    Column("traceback", Text, nullable=False),
)

# What the search was told about its time budget, in order, so that a resumed run is told the same.
# Negative positions hold, as JSON, what an earlier run learnt of each design.
decisions = Table(
    "stored_decisions",
    metadata,
    _run_key(),
    Column("position", Integer, primary_key=True),
    Column("question", Text, nullable=False),
    Column("answer", Float, nullable=False),
    sqlite_with_rowid=False,
)

# The best so far: a row for each generation, and with generation 0 as the replications grow.
history = Table(
    "stored_history",
    metadata,
    _run_key(),
    Column("replications", Integer, primary_key=True),
    Column("generation", Integer, primary_key=True),
    Column("phase", Text, nullable=False),
    Column("systems", Integer, nullable=False),
    Column("best_system", Integer),
    Column("best_mean", Float),
    Column("groups", Integer),
    Column("best_group", Integer),
    Column("pressure", Float),
    sqlite_with_rowid=False,
)
