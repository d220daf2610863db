# The examples in docs/reference.md of release 0.1.0. Never edit them.
# ruff: noqa
# fmt: off
import seeker


def waits(service, rng):
    wait = 0.0
    while True:
        wait = max(0.0, wait + rng.exponential(service) - rng.exponential(1.0))
        yield wait


model = seeker.LongRun(waits, warm_up=200, batch_size=500)
scenarios = seeker.scenario_grid(model, service=[0.5, 0.6, 0.7])
print(seeker.select(scenarios, direction="minimize", delta=0.2, seed=1))
