"""Text that suits the user's terminal: its encoding, and its shell's way of quoting."""

import codecs
import re
import shlex
import sys
from collections.abc import Iterable

SPELL_OUT = "seeker-spell-out"
"""A codec error handler that writes δ as "delta", and what it has no word for as an escape."""

_SPELLED = {
    **{"δ": "delta", "σ": "sigma", "α": "alpha", "≤": "<=", "≥": ">=", "±": "+/-", "×": "x"},
    **{"−": "-", "–": "-", "…": "...", "’": "'", "“": '"', "”": '"'},
}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    characters = error.object[error.start : error.end]
    return "".join(_SPELLED.get(c) or ascii(c)[1:-1] for c in characters), error.end


codecs.register_error(SPELL_OUT, _spell_out)


def for_stdout(text: str) -> str:
    """Text that `print` can write. On Windows, redirected output is in a code page without δ."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, SPELL_OUT).decode(encoding)


def quoted(word: str) -> str:
    """One argument of a command, for cmd.exe on Windows and for a POSIX shell elsewhere."""
    if sys.platform != "win32":
        return shlex.quote(word)
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    # cmd.exe fills in %NAME% even between quotes, but leaves %"NAME"% alone.
    return "%".join(_in_double_quotes(part) for part in word.split("%"))


def command_line(words: Iterable[str]) -> str:
    return " ".join(map(quoted, words))


def _in_double_quotes(text: str) -> str:
    # Windows reads backslashes in pairs when a quote follows them, and "" as one quote.
    paired = re.sub(r'(\\+)(?="|\Z)', r"\1\1", text)
    return '"' + paired.replace('"', '""') + '"'
