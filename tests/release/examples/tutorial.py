# The examples in docs/tutorial.md of release 0.1.0. Never edit them.
# ruff: noqa
# fmt: off
import simpy
import seeker


def workshop(env, mechanics, speed, rule, streams, stats):
    crew = simpy.PriorityResource(env, mechanics)

    def job(work):
        arrived = env.now
        with crew.request(priority=work if rule == "shortest first" else 0) as turn:
            yield turn
            yield env.timeout(work / speed)
        stats.add("downtime", env.now - arrived)

    def breakdowns():
        while True:
            yield env.timeout(streams["breakdowns"].exponential(1.0))
            env.process(job(streams["work"].uniform(0.5, 4.5)))

    def outputs():
        downtime = stats.mean("downtime")
        return {"cost": 30 * mechanics + 20 * speed**2 + 25 * downtime, "downtime": downtime}

    env.process(breakdowns())
    return outputs


model = seeker.SimPyModel(workshop, run_length=80, warm_up=10)

problem = seeker.Problem(
    model,
    space={
        "mechanics": seeker.Integer(1, 10),
        "speed": seeker.Real(1.0, 3.0, step=0.05),
        "rule": seeker.Categorical(["first come", "shortest first"]),
    },
    direction="minimize",
    objective="cost",
    constraints=[lambda d: d["mechanics"] * d["speed"] > 2.5],  # or the queue grows for ever
)

result = seeker.optimize(
    problem,
    delta=5,
    search_replications=300,
    initial=[{"mechanics": 4, "speed": 1.0, "rule": "first come"}],  # today's workshop
    selection="sequential",
    seed=1,
)
print(result)
assert result.guarantee.met

run = seeker.load("seeker.db")
systems = run.systems()
print(systems[systems.status.isin(["selected", "contender"])])
print(systems[systems.generator == "user-defined"])  # how today's workshop did

scenarios = seeker.scenario_grid(model, mechanics=[2, 3, 4], speed=[1.5], rule=["first come"])
result = seeker.select(
    scenarios, direction="minimize", objective="cost", procedure="rinott", delta=10, seed=1
)
print(result)
