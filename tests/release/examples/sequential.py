# The examples in docs/sequential.md of release 0.1.0. Never edit them.
# ruff: noqa
# fmt: off
import seeker


def layout(cost):
    return lambda rng: rng.normal(cost, 3)


layouts = {f"layout {i}": layout(100 + i) for i in range(20)}
settings = dict(direction="minimize", delta=1, seed=1, database=":memory:", progress=False)
quick = seeker.select(layouts, procedure="sequential", **settings)
classic = seeker.select(layouts, procedure="sort-screen-select", **settings)
assert quick.guarantee.met and quick.replications < classic.replications
