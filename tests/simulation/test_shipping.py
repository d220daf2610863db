"""Workers must run the model as the user's process has it."""

import numpy as np
import pytest

from tests import toys

FILES = {
    "elsewhere/legacy.py": """
import functools, threading
SERVERS = 0
LOCK = threading.Lock()
class g:
    wage = 0
@functools.cache
def factorial(n):
    return n * factorial(n - 1) if n else 1
def run():
    from shop import config
    return SERVERS + g.wage + config.RATES["arrive"] + config.DEMAND + factorial(3)
""",
    "shop/__init__.py": "",
    "shop/config.py": "DEMAND = 0\nRATES = {'arrive': 0}",
    "driver.py": """
import functools, sys
sys.path.insert(0, "elsewhere")
import seeker, legacy
from random import gauss
from numpy.random import normal
from scipy import stats
from shop import config

config.DEMAND, config.RATES["arrive"], legacy.g.wage = 100, 1000, 10_000
sys.path.remove("elsewhere")  # As on another machine, a worker cannot find the file.
noise = stats.norm()

@functools.cache
def scale():
    return 0.01

def model(servers):
    legacy.SERVERS = servers
    return legacy.run() + scale() * (gauss() + normal() + noise.rvs())

scenarios = seeker.scenario_grid(model, servers=[10, 20])
keywords = dict(direction="maximize", delta=1, seed=1, progress=False)
parallel = seeker.select(scenarios, workers=2, **keywords)
print(round(parallel.mean), parallel == seeker.select(scenarios, **keywords))
""",
}


@pytest.mark.parametrize("start", [FILES["driver.py"], "import driver"], ids=["script", "import"])
def test_workers_see_the_users_modules_with_their_settings_and_seeded_globals(start, tmp_path):
    for name, source in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(source)
    out, err = toys.start_script(tmp_path / "study.py", start).communicate()
    assert out == "11126 True\n", err


def test_a_generator_that_every_worker_would_copy_is_pointed_out():
    shared = np.random.default_rng(42)
    scenarios = {"a": lambda: shared.normal()}
    assert "of its own" not in " ".join(toys.select(scenarios).warnings)
    assert "of its own (shared)" in toys.select(scenarios, workers=2).warnings[0]
