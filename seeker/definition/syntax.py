"""Parsing the user's source files."""

import ast
import threading

# Python 3.11 counts the parser's depth in shared state, so two threads can make each other fail.
_lock = threading.Lock()


def parse(source: str | bytes) -> ast.Module:
    with _lock:
        return ast.parse(source)
