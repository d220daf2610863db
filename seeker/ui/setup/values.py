"""Values as they are typed in a form: as in TOML, but text needs no quotes."""

import contextlib
import json
import tomllib
from datetime import date, time
from typing import Any

import tomlkit


def value_of(text: str) -> Any:
    text = text.strip()
    if text in ("True", "False"):
        return text == "True"
    if text[:1] == "." and text[1:].isdecimal():
        text = f"0{text}"
    # In a list, a comment or a second line cannot pass for part of a value.
    with contextlib.suppress(ValueError, RecursionError):
        (value,) = tomllib.loads(f"v = [{text}]")["v"]
        if not isinstance(value, date | time):
            return value
    return text


def values_of(text: str) -> list[Any]:
    """The values in a list with commas between them."""
    with contextlib.suppress(ValueError, RecursionError):
        found = tomllib.loads(f"v = [{text}]")["v"]
        if not any(isinstance(value, date | time) for value in found):
            return found
    return [value_of(part) for part in text.split(",") if part.strip()]


def typed(value: Any) -> str:
    """Text that `value_of` reads back as this value."""
    if value is None:
        return ""
    if isinstance(value, str):
        plain = value and value.isprintable() and value_of(value) == value
        return value if plain else json.dumps(value, ensure_ascii=False)
    return inline(value).as_string()


def typed_list(values: list[Any]) -> str:
    plain = ", ".join(map(typed, values))
    return plain if same(values_of(plain), values) else inline(values).as_string()[1:-1]


def inline(value: Any) -> Any:
    """A value as a TOML item that fits on one line."""
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({name: inline(member) for name, member in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(inline, value))
        return array
    return tomlkit.item(value)


def same(first: Any, second: Any) -> bool:
    """Equal, and of equal types: 1, 1.0 and true are different settings."""
    return len({json.dumps(each, sort_keys=True, default=str) for each in (first, second)}) == 1
