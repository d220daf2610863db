"""Small stored runs of every kind, made once."""

import matplotlib
import pytest

import seeker
from seeker.selection import LimitStandard
from tests.report.studies import AWKWARD, BANK, PLANT, SAMPLES

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def _no_open_figures():
    yield
    from matplotlib import pyplot

    pyplot.close("all")


@pytest.fixture(scope="session")
def plant(tmp_path_factory):
    """An optimization in which the designs with 12 vehicles and no tank fail."""
    path = tmp_path_factory.mktemp("plant") / "plant.db"
    options = {"search_replications": 300, "on_error": "exclude", "progress": False}
    result = seeker.optimize(PLANT, delta=3, seed=1, database=path, **options)
    return result, seeker.load(path)


@pytest.fixture(scope="session")
def bank(tmp_path_factory):
    """By procedure, a selection among the same scenarios. They share a file."""
    path = tmp_path_factory.mktemp("bank") / "bank.db"
    options = {"direction": "minimize", "objective": "wait", "seed": 1, "progress": False}
    procedures = {name: name for name in ("rinott", "subset", "multinomial", "nelson-matejcik")}
    procedures["limit"] = LimitStandard(upper=7, rate=0.1)
    procedures["hopeless"] = LimitStandard(upper=0, rate=0.1)
    runs = {}
    for name, procedure in procedures.items():
        seeker.select(BANK, procedure=procedure, delta=0.5, database=path, **options)
        runs[name] = seeker.load(path)
    seeker.compare(
        SAMPLES, direction="maximize", limit=LimitStandard(upper=6, rate=0.3), database=path
    )
    return runs | {"compare": seeker.load(path)}


@pytest.fixture(scope="session")
def awkward(tmp_path_factory):
    path = tmp_path_factory.mktemp("awkward") / "awkward.db"
    seeker.optimize(
        AWKWARD, delta=2, search_replications=200, seed=1, database=path, progress=False
    )
    return seeker.load(path)
