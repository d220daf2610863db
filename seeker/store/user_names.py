"""Catching the names in a user's SQL that SQLite would silently read as something else.

It ignores case, so `s` finds the column `S`. And it takes a name in double quotes that matches no
column for text, so a misspelt one compares true or false for every row.
"""

import json
import re
import sqlite3
from collections.abc import Mapping
from typing import Any

from seeker.store.columns import OURS

_TOKEN = re.compile(
    r"""'(?:[^']|'')*'|--[^\n]*|/\*.*?\*/|[:@$]\w+"""
    r'|(?P<pattern>\b(?:LIKE|GLOB)\s+)?"(?P<quoted>(?:[^"]|"")*)"'
    r"|`(?P<ticked>(?:[^`]|``)*)`|\[(?P<bracketed>[^]]*)]|\b(?P<bare>[^\W\d]\w*)\b(?!\s*\()",
    re.DOTALL | re.IGNORECASE,
)
_MISSING = "no such column: "
_MARK = " (in this case)"
_OUR_WORDS = (
    *("selected", "contender", "screened out", "visited", "excluded", "search", "selection"),
    *("running", "finished", "deadline", "interrupted", "failed", "optimize", "select", "compare"),
    *("minimize", "maximize"),
)
_IS_STORED = """
    SELECT EXISTS (SELECT 1 FROM stored_runs WHERE :text IN (name, objective)
        OR instr(variables || outputs || "plan", :json) OR instr(variables, :ascii))
    OR EXISTS (SELECT 1 FROM stored_systems WHERE :text IN (name, generator)
        OR instr(design, :json))
    OR EXISTS (SELECT 1 FROM stored_replications WHERE instr(outputs, :json))"""


def misread_name(
    driver: sqlite3.Connection, sql: str, parameters: Any, columns: Mapping[str, str]
) -> str | None:
    """What is wrong with the first such name, if there is one.

    It asks SQLite to prepare, but not to run, a copy in which those names cannot be misread.

    Args:
        columns: By the model's name for a variable or an output, the name of its column.
    """
    exact = {*OURS, *columns.values()}
    renamed = {name: column for name, column in columns.items() if name not in exact}
    quoted: set[str] = set()
    texts: set[str] = set()

    def strict(token: re.Match[str]) -> str:
        if token.lastgroup is None or token["pattern"]:
            return token[0]
        name = token[token.lastgroup]
        if token.lastgroup == "quoted":
            quoted.add(name := name.replace('""', '"'))
        if name in texts:
            return "''"
        if name in renamed or token.lastgroup == "quoted":
            return "`" + name.replace("`", "``") + _MARK * (name in renamed) + "`"
        return token[0]

    while (copy := _TOKEN.sub(strict, sql)) != sql:
        try:
            driver.execute(f"EXPLAIN {copy}", parameters).close()
            return None
        except sqlite3.Error as error:
            # Any other fault is reported when the statement itself is run.
            missing = str(error).removeprefix(_MISSING) if _MISSING in str(error) else None
        for name, column in renamed.items():
            if missing and (missing == name + _MARK or missing.endswith(f".{name}{_MARK}")):
                return f"SQL ignores case, so the column of {name!r} is called {column}"
        if missing is None or missing not in quoted - texts:
            return None
        # A model's name is text only beside the views' columns that hold such names.
        misplaced = missing in columns and not re.search(
            r"(?i)\b(variable|output|objective)\b", sql
        )
        if misplaced or not _is_text(driver, missing):
            return f"{_MISSING}{missing}. If it is text, put it in single quotes"
        texts.add(missing)
    return None


def _is_text(driver: sqlite3.Connection, text: str) -> bool:
    """Whether double quotes were meant as text, as in rule = "fifo", which has to keep working."""
    if text in _OUR_WORDS or text.startswith("$") or not any(map(str.isalpha, text)):
        return True
    forms = {"text": text, "json": json.dumps(text, ensure_ascii=False), "ascii": json.dumps(text)}
    return bool(driver.execute(_IS_STORED, forms).fetchone()[0])
