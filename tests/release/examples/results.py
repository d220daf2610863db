# The examples in docs/results.md of release 0.1.0. Never edit them.
# ruff: noqa
# fmt: off
import seeker

def plant(agvs, rule, rng):
    wait = rng.gamma(25, (1.2 if rule == "fifo" else 1.0) / agvs)
    return {"cost": 2 * agvs + wait, "wait": wait}

problem = seeker.Problem(
    plant,
    space={"agvs": seeker.Integer(1, 10), "rule": seeker.Categorical(["fifo", "spt"])},
    direction="minimize",
    objective="cost",
)
seeker.optimize(problem, delta=1, search_replications=200, seed=1, progress=False)

seeker.list_runs("seeker.db")       # a row for each run
run = seeker.load("seeker.db")      # the latest, or run=1
print(run.result)

run.systems("agvs <= ? AND wait < ?", [4, 10], order_by="cost", limit=10)
run.systems(status="screened out", order_by="wait DESC")
run.contenders()
run.replications(system=run.result.system, phase="selection")
run.sql("SELECT rule, min(cost) FROM systems_1 WHERE agvs > :few GROUP BY rule", {"few": 2})

nearly = run.contenders().query("behind_by < 1")

worst = run.replications().nlargest(1, "wait").iloc[0]
again = run.repeat(problem, worst["system"], worst["phase"], worst["replication"])
assert again["wait"] == worst["wait"]

ax = run.plot_contenders()
ax.set_title("AGVs for the new plant")
ax.figure.savefig("contenders.png")

run.report("report.html")

run.export("replications.csv")
run.export("systems.csv", "systems")    # or "failures", "history"
run.export("tables/")                   # a CSV file for each table
