"""What differs on Windows. `.ci/windows` runs these under Wine, and most also run elsewhere."""

import os
import stat
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import openpyxl
import psutil
import pytest

import seeker
from seeker.store import files
from tests import toys

WINDOWS = sys.platform == "win32"


def test_a_folder_marked_read_only_as_documents_is_takes_a_database(tmp_path, monkeypatch):
    documents = tmp_path / "Documents"
    documents.mkdir()
    real = Path.stat

    def marked(path, **keywords):
        status = real(path, **keywords)
        return os.stat_result((stat.S_IFDIR | 0o555, *status[1:])) if path == documents else status

    # Wine keeps no such attribute for a folder, so it is imitated there too.
    monkeypatch.setattr(Path, "stat", marked)
    monkeypatch.setattr(files, "sys", type("Windows", (), {"platform": "win32"}))
    result = toys.optimize(database=documents / "run.db", selection=None)
    assert toys.stored_count(documents / "run.db") == result.replications


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"\\server\share\my runs.db", "file:////server/share/my%20runs.db"),
        (r"C:\runs\a#1.db", "file:///C:/runs/a%231.db"),
    ],
)
def test_a_share_is_named_to_sqlite_without_a_host(path, uri):
    assert files._uri(PureWindowsPath(path)) == uri


@pytest.mark.skipif("SEEKER_TEST_SHARE" not in os.environ, reason="needs a share to write on")
def test_a_database_on_a_share_is_written_without_a_log_and_read_back(monkeypatch):
    # Windows resolves a share, or a drive mapped to one, to the share. Wine gives a local folder.
    monkeypatch.setattr(Path, "resolve", Path.absolute)
    path = Path(os.environ["SEEKER_TEST_SHARE"], f"my runs {os.getpid()}.db")
    try:
        result = toys.optimize(database=path, selection=None)
        assert seeker.load(path).result.best == result.best
        assert toys.query(path, "PRAGMA journal_mode") == [("delete",)]
    finally:
        path.unlink(missing_ok=True)


def test_a_model_in_a_worker_may_print_what_the_code_page_lacks(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    assert toys.select({"a": lambda rng: print("λ → 線") or rng.normal()}, timeout=60).best == "a"


def test_no_sheet_has_the_name_that_excel_reserves(folder):
    toys.optimize(database="run.db", selection=None)
    seeker.load("run.db").export("run.xlsx")
    assert openpyxl.load_workbook("run.xlsx").sheetnames[-1] == "Run history"


CUT_SHORT = """
import os, signal, sys, threading, time, seeker
def model(rng):
    try:
        open("began", "w").close()
        for _ in range(600):
            time.sleep(0.05)
    except KeyboardInterrupt:
        pass
    return -1.0
def press_ctrl_c():
    while not os.path.exists("began"):
        time.sleep(0.05)
    # Process 0 stands for all those that the key would reach.
    os.kill(0, signal.CTRL_C_EVENT if sys.platform == "win32" else signal.SIGINT)
threading.Thread(target=press_ctrl_c, daemon=True).start()
if sys.platform == "win32":  # A new group starts with Ctrl-C turned off.
    __import__("ctypes").windll.kernel32.SetConsoleCtrlHandler(None, False)
def slow_handler(*_):
    time.sleep(0.2)  # So that the wait for a result, which it interrupts, is past its timeout.
    raise KeyboardInterrupt
signal.signal(signal.SIGINT, slow_handler)
try:
    seeker.select({"a": model}, direction="minimize", delta=1, timeout=90)
except KeyboardInterrupt as stop:
    print(stop.result.stop_reason, stop.result.replications)
"""


def test_ctrl_c_does_not_reach_a_model_that_would_return_a_value_cut_short(folder):
    (folder / "study.py").write_text(CUT_SHORT)
    alone = {"process_group": 0}
    if WINDOWS:
        alone = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
    done = subprocess.run(
        [sys.executable, "study.py"], input="", capture_output=True, text=True, timeout=100, **alone
    )
    assert done.stdout == "interrupted 0\n", done.stderr


@pytest.mark.skipif(not WINDOWS, reason="elsewhere a virtual environment has no launcher")
def test_no_worker_outlives_a_killed_run_although_its_launcher_does(tmp_path):
    # As in a virtual environment, what the run starts is a launcher that starts the real Python.
    launcher = "import subprocess, sys; subprocess.call(sys.argv[1:], stdin=0, stdout=1, stderr=2)"
    source = f"""
        import os, pathlib, subprocess, sys, seeker
        class Launched(subprocess.Popen):
            def __init__(self, words, **keywords):
                if "env" in keywords:  # Of those who start a process, only a worker sets that.
                    words = [sys.executable, "-c", {launcher!r}, *words]
                super().__init__(words, **keywords)
        subprocess.Popen = Launched
        pathlib.Path("coordinator").write_text(str(os.getpid()))
        def stuck():
            pathlib.Path(f"{{os.getpid()}}.pid").touch()
            sum(range(10**10))  # One call, during which no other thread runs.
        seeker.select({{"a": stuck}}, direction="minimize", delta=1, timeout=600)
        """
    script = toys.start_script(tmp_path / "study.py", source)
    toys.wait_until(lambda: list(tmp_path.glob("*.pid")) or script.poll() is not None)
    assert script.poll() is None, script.communicate()[1]
    psutil.Process(int((tmp_path / "coordinator").read_text())).kill()
    toys.wait_until(lambda: toys.is_gone(int(next(tmp_path.glob("*.pid")).stem)), seconds=20)
    script.communicate()
