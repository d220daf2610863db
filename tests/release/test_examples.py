"""The examples in the docs of 0.1.0 are programs written against it, and run unchanged.

Set SEEKER_SLOW_EXAMPLES=1 to run the slow ones too, which take about a minute in all.
"""

import os
import runpy
from pathlib import Path

import pytest

PROGRAMS = sorted((Path(__file__).parent / "examples").glob("*.py"))
SLOW = {"long_jobs", "other_libraries", "readme", "results", "tutorial"}


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda program: program.stem)
def test_an_example_of_the_first_release_runs(program, folder):
    if program.stem in SLOW and not os.environ.get("SEEKER_SLOW_EXAMPLES"):
        pytest.skip("slow: set SEEKER_SLOW_EXAMPLES=1")
    runpy.run_path(str(program), run_name="__main__")
