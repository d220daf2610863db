# The examples in docs/clusters.md of release 0.1.0. Never edit them.
# ruff: noqa
# fmt: off
from concurrent.futures import ThreadPoolExecutor
import seeker

scenarios = {"small": lambda rng: rng.normal(10), "large": lambda rng: rng.normal(8)}
question = {"direction": "minimize", "delta": 0.5, "seed": 1}
with ThreadPoolExecutor(4) as executor:  # or distributed.Client(address)
    result = seeker.select(scenarios, executor=executor, **question)
assert result == seeker.select(scenarios, **question)
