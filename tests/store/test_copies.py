import shutil
import warnings

import pytest

import seeker
from tests import toys


def test_a_live_database_copied_without_its_log_says_what_it_lacks(folder):
    def copying(x, y, rng):
        if not (folder / "alone.db").exists():
            for source, copy in [("", "alone.db"), ("", "both.db"), ("-wal", "both.db-wal")]:
                shutil.copyfile(f"run.db{source}", copy)
        return toys.bowl(x, y, rng)

    toys.optimize(copying, database="run.db", selection=None)
    with pytest.warns(UserWarning, match=r"alone\.db-wal beside the original"):
        seeker.load("alone.db")
    with pytest.warns(UserWarning, match=r"alone\.db-wal beside the original"):
        toys.optimize(copying, database="alone.db", selection=None, resume=True)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for whole in ("run.db", "both.db", "alone.db"):
            seeker.load(whole)


def test_a_copy_whose_tables_are_all_in_the_log_says_so(folder):
    toys.query("copy.db", "PRAGMA journal_mode = WAL")
    with pytest.raises(seeker.DatabaseError, match=r"no tables.*copy\.db-wal"):
        seeker.load("copy.db")


def test_a_killed_run_is_not_taken_for_a_copy_once_another_has_written_after_it(folder):
    toys.select(toys.normal_scenarios(0, 9), database="run.db")
    toys.query("run.db", "UPDATE stored_runs SET state = 'running', result = NULL")
    with pytest.warns(UserWarning, match="copy both files"):
        toys.select(toys.normal_scenarios(0, 9), database="run.db")
    with warnings.catch_warnings(action="error"):
        seeker.load("run.db")
