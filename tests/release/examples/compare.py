# The examples in docs/compare.md of release 0.1.0. Never edit them.
# ruff: noqa
# fmt: off
import seeker

waits = {
    "one line": [4.1, 3.6, 4.9, 4.4, 3.2, 4.0, 4.6, 3.9],
    "express": [4.5, 4.0, 5.3, 3.7, 4.8, 4.2],
    "as today": [6.2, 5.1, 6.6, 5.4, 5.9, 6.8, 5.6, 6.0],
}
result = seeker.compare(waits, direction="minimize", delta=0.5, control="as today")
print(result)
assert result.subset == ("one line", "express")

standard = seeker.selection.LimitStandard(upper=5.5, rate=0.35)
checked = seeker.compare(waits, direction="minimize", limit=standard)
assert checked.limit.passed == ("one line",)

def wait(tellers, rng):
    return rng.normal(12 / tellers, 1)


scenarios = seeker.scenario_grid(wait, tellers=[2, 3, 4])
seeker.select(scenarios, direction="minimize", procedure="subset")
for pair in seeker.compare(seeker.load("seeker.db"), direction="minimize").pairs:
    print(pair.scenario, "less", pair.other, pair.low, pair.high)
