"""Reading what `record.py` wrote, and holding today's results against it."""

import json
from pathlib import Path

import pytest


def recorded(name):
    return json.loads(Path(__file__).with_name(f"{name}.json").read_text("utf-8"))


def assert_same(now, then, where="result"):
    """Every figure and choice of `then` is in `now`, which may have more keys."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{where}.{key}"
            assert_same(now[key], value, f"{where}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for index, pair in enumerate(zip(now, then, strict=True)):
            assert_same(*pair, f"{where}[{index}]")
    elif isinstance(then, float):
        # Constants are found numerically, and differ a little between versions of SciPy.
        assert now == pytest.approx(then, rel=1e-6, abs=1e-6), where
    else:
        assert now == then, where
