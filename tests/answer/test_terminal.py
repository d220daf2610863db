import io
import json
import subprocess
import sys

import pytest

import seeker
from seeker.answer import terminal
from tests import toys

WORDS = ["plain.db", "my runs.db", "a=1,b=2", '{"a": "x & y"}', "50%", "%PATH%", "it's", "^|<>"]
WORDS += ["C:\\my runs\\", 'a\\"b', "", "$HOME"]


def test_this_machines_shell_passes_each_quoted_word_on_unchanged():
    echo = [sys.executable, "-Sc", "import json, sys; print(json.dumps(sys.argv[1:]))"]
    line = terminal.command_line([*echo, *WORDS])
    assert json.loads(subprocess.check_output(line, shell=True)) == WORDS


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("C:\\runs\\a.db", "C:\\runs\\a.db"),
        ("my runs\\", '"my runs\\\\"'),
        ('{"a":1}', '"{""a"":1}"'),
        ("%PATH%", '""%"PATH"%""'),
    ],
)
def test_on_windows_words_are_quoted_for_cmd(word, expected, monkeypatch):
    monkeypatch.setattr(terminal.sys, "platform", "win32")
    assert terminal.quoted(word) == expected


def test_a_result_prints_where_standard_output_has_no_greek(monkeypatch):
    result = toys.select({"δ é 線": lambda rng: rng.normal()})
    assert "δ é 線" in str(result) or sys.stdout.encoding.lower() != "utf-8"
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    print(result, flush=True)
    assert "delta é \\u7dda" in sys.stdout.buffer.getvalue().decode("cp1252")


def test_a_comparison_prints_there_too_and_does_not_call_memory_a_store(monkeypatch):
    data = {"δ": [1.0, 2, 3], "b": [4.0, 6, 5]}
    comparison = seeker.compare(data, direction="minimize", database=":memory:")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    print(comparison, flush=True)
    shown = sys.stdout.buffer.getvalue().decode("cp1252")
    assert "'delta'" in shown and "Stored" not in shown + comparison._repr_html_()
