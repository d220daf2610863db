import pytest

import seeker
from tests.toys import select


def shop(tills, rule, rng):
    return {"profit": tills + 10 * (rule == "spt") + rng.normal(), "tills": tills}


def test_a_grid_fills_ranges_evenly():
    grid = seeker.scenario_grid(shop, tills=seeker.Integer(1, 5, step=2), rule=["fifo", "spt"])
    assert list(grid)[:3] == ["tills=1, rule=fifo", "tills=1, rule=spt", "tills=3, rule=fifo"]
    assert len(grid) == 6


def test_settings_and_distinct_models_are_compared_together():
    settings = [{"tills": 1, "rule": "fifo"}, {"tills": 9, "rule": "spt"}]
    scenarios = seeker.scenario_list(shop, settings) | {"online": lambda rng: rng.normal(4)}
    result = select(scenarios, objective="profit")
    assert result.best == "tills=9, rule=spt"
    assert result.outputs == {"tills": 9}
    assert (result.guarantee.systems, result.search_replications) == (3, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: seeker.scenario_grid(shop, tills=[1], rule="spt"), "rule='spt' is one value"),
        (lambda: seeker.scenario_grid(shop, tills=range(10**9), rule=[1]), "1,000,000,000 scen"),
        (lambda: seeker.scenario_grid(shop, tills=[1, 1], rule=[1]), "repeated"),
        (lambda: seeker.scenario_list(shop, [{"till": 1}]), r"\['till'\]"),
        (lambda: select({"a": shop}), r"Scenario 'a'.*\['tills', 'rule'\]"),
        (lambda: select({"a": 3.0}), "not its result"),
        (lambda: select({"a": lambda: 1}, procedure="multinomial", batch_size=9), "Leave batch_s"),
        (lambda: select([shop]), "dict of names"),
        (lambda: select({"a": lambda: 1}, delta=None), "delta is missing"),
        (lambda: select({"a": lambda: 1}, procedure="rinot"), "Did you mean 'rinott'"),
    ],
)
def test_bad_scenarios_are_refused(call, message):
    with pytest.raises(seeker.InputError, match=message):
        call()
