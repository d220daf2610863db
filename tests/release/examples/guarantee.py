# The examples in docs/guarantee.md of release 0.1.0. Never edit them.
# ruff: noqa
# fmt: off
import seeker


def shop(machines, rng):
    return (machines - 12) ** 2 / 10 + rng.normal(0, 2)


problem = seeker.Problem(shop, {"machines": seeker.Integer(1, 30)}, direction="minimize")
result = seeker.optimize(problem, delta=0.5, search_replications=300, seed=1, database=":memory:")
assert result.guarantee.met
print(result.guarantee.delta, result.guarantee.systems, result.guarantee.exhaustive)

def repairs(scale):
    return lambda rng: scale * rng.exponential()


plans = {"weekly": repairs(10), "monthly": repairs(12)}
settings = dict(direction="minimize", delta=1, seed=1, database=":memory:", progress=False)
assert "batch_size" in str(seeker.select(plans, **settings))
assert "batch_size" not in str(seeker.select(plans, batch_size=20, **settings))
