"""An adapter for a simulator that is a separate program."""

import codecs
import contextlib
import inspect
import json
import keyword
import os
import re
import reprlib
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seeker.errors import InputError
from seeker.simulation.outputs import BadOutput

_PLACEHOLDER = re.compile(r"\{\{([^\W\d]\w*)\}\}|\{([^\W\d]\w*)(?::([\d.,+_]*[defgs]?))?\}")
_ERROR_TAIL = 4000


class Command:
    """A model that runs a program, without a shell, in a new scratch folder each time.

    Args:
        arguments: The program and its arguments. `{name}` or `{name:.2f}` stands for a variable
            and `{seed}` for the seed; `{{name}}` gives the text `{name}`. With a colon, as in
            `{name:}`, a tuple's elements are joined by commas. An argument that names an existing
            file is made absolute, since the program runs in another folder.
        output: The file in the scratch folder that holds the result. None reads standard output.
            Either the whole text or its last line must be a number or a JSON object.
    """

    def __init__(
        self, arguments: Sequence[str | os.PathLike[str] | float], *, output: str | None = None
    ) -> None:
        if (
            isinstance(arguments, str | bytes)
            or not isinstance(arguments, Sequence)
            or not arguments
        ):
            raise InputError(
                f"Command({arguments!r}): give a list, such as ['./sim', '--seed', '{{seed}}']. "
                "No shell is used, so each argument is its own item."
            )
        if output is not None and (Path(output).is_absolute() or ".." in Path(output).parts):
            raise InputError(
                f"output is {output!r}. Give a path inside the scratch folder, such as "
                "'result.json', so that replications cannot read each other's results."
            )
        first, *rest = (os.fspath(a) if isinstance(a, os.PathLike) else str(a) for a in arguments)
        program = shutil.which(first)
        if program is None:
            raise InputError(
                f"The program {first!r} was not found, or is not executable. Give its full path."
            )
        self.output = None if output is None else os.fspath(output)
        self.arguments = (
            os.path.abspath(program),
            *(os.path.abspath(a) if a != self.output and os.path.isfile(a) else a for a in rest),
        )
        self.__name__ = os.path.basename(self.files[0] if self.files else first)

    def __repr__(self) -> str:
        return f"Command({list(self.arguments)!r}, output={self.output!r})"

    @property
    def files(self) -> list[str]:
        """The arguments after the program that name files, such as a script or its input."""
        return [a for a in self.arguments[1:] if os.path.isabs(a) and os.path.isfile(a)]

    @property
    def __signature__(self) -> inspect.Signature:
        found = (match[2] for a in self.arguments[1:] for match in _PLACEHOLDER.finditer(a))
        names = [name for name in dict.fromkeys(found) if name]
        own = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY)
            for name in names
            if not keyword.iskeyword(name)
        ]
        if len(own) < len(names):  # A variable such as "lambda" can only be passed this way.
            own.append(inspect.Parameter("_others", inspect.Parameter.VAR_KEYWORD))
        return inspect.Signature(own)

    def __call__(self, /, **keywords: Any) -> Any:
        def fill(match: re.Match[str]) -> str:
            return f"{{{match[1]}}}" if match[1] else _as_text(keywords[match[2]], match[3])

        arguments = [self.arguments[0], *(_PLACEHOLDER.sub(fill, a) for a in self.arguments[1:])]
        with tempfile.TemporaryDirectory(prefix="seeker-", ignore_cleanup_errors=True) as folder:
            done = subprocess.run(
                arguments, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=False
            )
            try:
                return self._result(done, Path(folder))
            except BadOutput as fault:
                errors = _decode(done.stderr).strip()[-_ERROR_TAIL:]
                shown = (
                    f"Its standard error:\n{errors}" if errors else "Its standard error was empty."
                )
                raise BadOutput(f"The command {arguments} {fault}. {shown}") from None

    def _result(self, done: "subprocess.CompletedProcess[bytes]", folder: Path) -> Any:
        if done.returncode:
            raise BadOutput(f"ended with status {done.returncode}")
        if self.output is not None and not (folder / self.output).is_file():
            raise BadOutput(f"did not write {self.output!r} in its working folder")
        data = done.stdout if self.output is None else (folder / self.output).read_bytes()
        text = _decode(data).strip()
        last_line = text.splitlines()[-1] if text else ""
        # A JSON object printed over several lines may follow the program's log.
        last_object = text[text.rfind("\n{") + 1 :]
        for candidate in (text, last_line, last_object):
            with contextlib.suppress(ValueError):
                return json.loads(candidate)
            with contextlib.suppress(ValueError):
                return float(candidate)
        raise BadOutput(
            f"ended its output with {reprlib.repr(last_line)}, where a number with a decimal "
            "point, or a JSON object, is needed"
        )


def _as_text(value: Any, form: str | None) -> str:
    if form is None:
        return format(value)
    if isinstance(value, tuple):
        return ",".join(_as_text(element, form) for element in value)
    return "None" if value is None else format(value, form)


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
