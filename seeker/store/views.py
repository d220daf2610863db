"""The documented views, through which users query the database.

They use only SQLite's core and JSON functions, so that any client can read them. A view may gain
columns in a later format, but it never loses or renames one.
"""

import json
from collections.abc import Sequence

from sqlalchemy import Connection, func, select

from seeker.store import schema
from seeker.store.columns import (
    FEASIBILITY,
    REPLICATION_KEY,
    SYSTEM_EXTRAS,
    SYSTEM_FIGURES,
    Columns,
    columns_of,
)

MOST_COLUMNS = 1000
"""SQLite allows 2,000 columns, and a join of two views should still fit."""

_ACROSS_RUNS = {
    "runs": """
        SELECT run, kind, name, state, phase, started, seconds,
            direction, objective, delta, confidence, seed,
            json_extract("plan", '$.procedure') AS procedure,
            (SELECT count(*) FROM stored_systems s WHERE s.run = r.run) AS systems,
            (SELECT count(*) FROM stored_replications p WHERE p.run = r.run) AS replications,
            json_extract(result, '$.system') AS best_system,
            json_extract(result, '$.mean') AS best_mean,
            json_extract(result, '$.guarantee.met') AS guarantee_met,
            json_extract(result, '$.guarantee.delta') AS guarantee_delta,
            json_extract(result, '$.guarantee.statement') AS guarantee,
            variables, settings, versions
        FROM stored_runs r""",
    "systems": f"""
        SELECT run, system, name AS scenario, design, {", ".join(SYSTEM_FIGURES)},
            outputs, {", ".join(SYSTEM_EXTRAS)}, details
        FROM stored_systems""",
    "system_variables": """
        SELECT run, system, j.key AS variable, j.value AS value
        FROM stored_systems, json_each(design) j""",
    "system_outputs": """
        SELECT run, system, j.key AS output, j.value AS mean
        FROM stored_systems, json_each(outputs) j""",
    "replications": """
        SELECT run, system, phase, replication, value, outputs, seconds
        FROM stored_replications""",
    "failures": """
        SELECT run, system, phase, replication, excluded, error, traceback
        FROM stored_failures""",
    "history": """
        SELECT run, replications, phase, nullif(generation, 0) AS generation, systems,
            best_system, best_mean, "groups" AS group_count, best_group AS best_group_size, pressure
        FROM stored_history""",
}
_OF_THE_RESULT = "json_extract(result, '$.requirements[' || j.key || '].{}')".format
# A file gains this view with its first run that has requirements.
_REQUIREMENTS = f"""
    SELECT run, j.key AS requirement, json_extract(j.value, '$.output') AS output,
        json_extract(j.value, '$.at_most') AS at_most,
        json_extract(j.value, '$.at_least') AS at_least,
        json_extract(j.value, '$.probability') AS probability,
        json_extract(j.value, '$.margin') AS margin,
        CASE WHEN json_extract(result, '$.nearest') IS NULL THEN json_extract(result, '$.system')
            ELSE json_extract(result, '$.standings[0].system') END AS system,
        {_OF_THE_RESULT("estimate")} AS estimate,
        {_OF_THE_RESULT("interval[0]")} AS low, {_OF_THE_RESULT("interval[1]")} AS high,
        {_OF_THE_RESULT("status")} AS status
    FROM stored_runs, json_each(settings, '$.requirements') j"""


def create_views(connection: Connection) -> None:
    """Make every view afresh. Called when the tables are made, and after they are migrated."""
    for name, query in _ACROSS_RUNS.items():
        _replace(connection, name, query)
    for run in connection.scalars(select(schema.runs.c.run)).all():
        refresh_run_views(connection, run)


def refresh_run_views(connection: Connection, run: int) -> None:
    """Make one run's views. Called when it is created, and when it gains an output."""
    runs = schema.runs.c
    query = select(runs.kind, runs.objective, runs.variables, runs.outputs, runs.settings).where(
        runs.run == run
    )
    columns = columns_of(dict(connection.execute(query).mappings().one()))
    if columns.judged:
        connection.exec_driver_sql(f"CREATE VIEW IF NOT EXISTS requirements AS {_REQUIREMENTS}")
    latest = run == connection.scalar(select(func.max(runs.run)))
    for name, text in (
        ("systems", systems_query(columns, run)),
        ("replications", replications_query(columns, run)),
    ):
        _replace(connection, f"{name}_{run}", text)
        if latest:
            _replace(connection, f"{name}_latest", f"SELECT * FROM {name}_{run}")


def systems_query(columns: Columns, run: int, also: Sequence[str] = ()) -> str:
    """A run's systems, with a column for each variable and for the mean of each output."""
    room = MOST_COLUMNS - 3 - len(SYSTEM_FIGURES) - len(SYSTEM_EXTRAS) - columns.judged
    variables = [_member("design", *pair) for pair in list(columns.variables.items())[:room]]
    outputs = list(columns.outputs.items())[: room - len(variables)]
    fields = [
        "system",
        *["name AS scenario"] * columns.scenarios,
        *variables,
        *SYSTEM_FIGURES,
        *([f"mean AS {quoted(columns.objective)}"] if columns.objective else []),
        *(_member("outputs", *pair) for pair in outputs),
        *SYSTEM_EXTRAS,
        *(
            _member("details", *pair)
            for pair in columns.beside([FEASIBILITY] * columns.judged).items()
        ),
        *also,
    ]
    return f"SELECT {', '.join(fields)} FROM stored_systems t WHERE t.run = {run:d}"


def replications_query(columns: Columns, run: int, also: Sequence[str] = ()) -> str:
    """A run's replications, with a column for each output."""
    outputs = list(columns.outputs.items())[: MOST_COLUMNS - 3 - len(REPLICATION_KEY)]
    fields = [
        *REPLICATION_KEY,
        "value",
        *([f"value AS {quoted(columns.objective)}"] if columns.objective else []),
        *(_member("outputs", *pair) for pair in outputs),
        "seconds",
        *also,
    ]
    return f"SELECT {', '.join(fields)} FROM stored_replications t WHERE t.run = {run:d}"


def required_query(output: str) -> str:
    """Each replication of :run, with `x` for a required output, which may be the objective."""
    return (
        "SELECT system, coalesce(own, value) AS x FROM "
        f"(SELECT system, value, {_member('outputs', output, 'own')} "
        "FROM stored_replications t WHERE t.run = :run)"
    )


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _member(source: str, key: str, column: str) -> str:
    if key and key.isprintable() and '"' not in key and "\\" not in key:
        path = literal(f'$."{key}"')
        value = f"json_extract(t.{source}, {path})"
    else:
        # Versions of SQLite disagree on escapes in a path, so the decoded keys are compared.
        wanted = f"json_extract({literal(json.dumps(key))}, '$')"
        value = f"(SELECT j.value FROM json_each(t.{source}) j WHERE j.key = {wanted})"
    return f"{value} AS {quoted(column)}"


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _replace(connection: Connection, name: str, query: str) -> None:
    connection.exec_driver_sql(f"DROP VIEW IF EXISTS {name}")
    connection.exec_driver_sql(f"CREATE VIEW {name} AS {query.strip()}")
