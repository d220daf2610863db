# The examples in docs/other-libraries.md of release 0.1.0. Never edit them.
# ruff: noqa
# fmt: off
import seeker
from treat_sim.model import Scenario, single_run


def clinic(desks, exam_rooms, cubicles, seed):
    scenario = Scenario(n_triage=2, n_reg=desks, n_exam=exam_rooms, n_cubicles_1=cubicles)
    day = single_run(scenario, random_no_set=seed).iloc[0]
    return {"minutes": day["05_total_time(non-trauma)"], "patients": day["09_throughput"]}


problem = seeker.Problem(
    clinic,
    space={
        "desks": seeker.Integer(1, 3),
        "exam_rooms": seeker.Integer(4, 8),
        "cubicles": seeker.Integer(1, 4),
    },
    direction="minimize",
    objective="minutes",
    constraints=[lambda d: d["desks"] + d["exam_rooms"] + d["cubicles"] == 11],
)
result = seeker.optimize(
    problem, delta=20, generators=[seeker.search.Exhaustor()], selection="sequential", seed=1
)
print(result)
assert result.guarantee.met and result.guarantee.exhaustive

import ciw

WARM_UP, HOURS = 4, 24


def workshop(machines, inspectors, seed):
    ciw.seed(seed)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(rate=3), None],
        service_distributions=[ciw.dists.Uniform(0.5, 1.1), ciw.dists.Uniform(0.3, 0.7)],
        routing=[[0.0, 1.0], [0.1, 0.0]],
        number_of_servers=[machines, inspectors],
    )
    shop = ciw.Simulation(network, tracker=ciw.trackers.SystemPopulation())
    shop.simulate_until_max_time(WARM_UP + HOURS)
    shares = shop.statetracker.state_probabilities(observation_period=(WARM_UP, WARM_UP + HOURS))
    jobs = sum(count * share for count, share in shares.items())
    return {"cost": 3 * (machines + inspectors) + 5 * jobs, "jobs": jobs}


problem = seeker.Problem(
    workshop,
    space={"machines": seeker.Integer(3, 6), "inspectors": seeker.Integer(2, 5)},
    direction="minimize",
    objective="cost",
)
result = seeker.optimize(problem, delta=6, search_replications=60, selection="sequential", seed=1)
print(result)
assert result.guarantee.met
