"""Writing a study over its file: only what changed is touched, and every comment is kept."""

import os
import re
import secrets
import shutil
import tomllib
from collections import Counter
from pathlib import Path
from typing import Any

import tomlkit

from seeker.errors import InputError
from seeker.study_file.keys import Table
from seeker.study_file.reading import text_of
from seeker.ui.setup.values import inline, same

_STRING_OR_COMMENT = re.compile(
    r'"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\])*"|\'[^\']*\'|(#[^\n]*)', re.DOTALL
)


def save(study: Table, file: Path) -> None:
    exists = file.exists()
    before = text_of(file) if exists else ""
    if (text := rewritten(before, study)) == before:
        return
    windows = exists and b"\r\n" in file.read_bytes()
    draft = file.with_name(f".{secrets.token_hex(8)}.draft")
    try:
        draft.write_text(text, "utf-8", newline="\r\n" if windows else "\n")
        if exists:
            shutil.copymode(file, draft)
        os.replace(draft, file)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise InputError(f"{file.name} cannot be written: {error.strerror}.") from None


def rewritten(before: str, study: Table) -> str:
    try:
        text = _merged(before, study)
    except (ValueError, tomlkit.exceptions.TOMLKitError):
        # Some layouts, such as a table whose dotted keys are scattered, cannot be edited in place.
        text = _merged("", study)
    lost = Counter(_comments(before)) - Counter(_comments(text))
    if lost:
        text = text.rstrip("\n") + "\n\n" + "".join(f"{comment}\n" for comment in lost.elements())
    return text


def _merged(before: str, study: Table) -> str:
    document = tomlkit.parse(before)
    _merge(document, tomllib.loads(before), study, top=True)
    text = tomlkit.dumps(document)
    if not same(tomllib.loads(text), study):
        raise ValueError("The edited text does not hold the study.")
    return text


def _merge(target: Any, old: Table, new: Table, *, top: bool = False) -> None:
    for name in old.keys() - new.keys():
        del target[name]
    for name, value in new.items():
        was = old.get(name)
        if same(was, value):
            continue
        if isinstance(was, dict) and isinstance(value, dict) and _has_heading(target[name]):
            _merge(target[name], was, value)
        elif isinstance(target.get(name), tomlkit.items.AoT) and len(was or ()) == len(value):
            for rows in zip(target[name], was or (), value, strict=True):
                _merge(*rows)
        else:
            headed = top and not isinstance(was, dict)
            target[name] = _under_heading(value) if headed else inline(value)


def _has_heading(item: Any) -> bool:
    return not isinstance(item, tomlkit.items.InlineTable)


def _under_heading(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.table()
        table.update({name: inline(member) for name, member in value.items()})
        return table
    if isinstance(value, list) and value and isinstance(value[0], dict):
        tables = tomlkit.aot()
        tables.extend(map(_under_heading, value))
        return tables
    return inline(value)


def _comments(text: str) -> list[str]:
    return [found[1].rstrip() for found in _STRING_OR_COMMENT.finditer(text) if found[1]]
