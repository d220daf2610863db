import json
import math
import os
import runpy
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import seeker
from seeker import AtLeast, AtMost, InputError, ModelError
from seeker.answer.result import result_from_dict
from seeker.sampler import Required
from tests import staffing, toys
from tests.staffing import QUEUE, WAIT, desk, problem


def never(staff):
    raise AssertionError("It must be refused before any simulation.")


def printed(result):
    return " ".join(str(result).split())


@pytest.mark.parametrize("objective", ["cost", staffing.wages])
def test_the_answer_is_the_cheapest_design_that_meets_the_requirements(objective):
    result = toys.optimize(problem(objective=objective), delta=5)
    assert result.best == {"staff": 5}
    assert result.guarantee.met
    assert result.interval[0] <= 150 <= result.interval[1]
    wait, queue = result.requirements
    assert (wait.requirement, queue.requirement) == (WAIT, QUEUE)
    assert wait.interval[0] < 4 < wait.interval[1] <= 4.5
    assert 0.8 <= queue.interval[0] < 0.97725 < queue.interval[1]  # Two standard deviations.
    assert "mean wait at most 4.5: passed" in printed(result)
    assert "it truly meets every requirement" in result.guarantee.statement
    assert result_from_dict(json.loads(json.dumps(result.to_dict(), allow_nan=False))) == result


def test_a_floor_while_maximizing_and_a_requirement_on_the_objective_itself():
    floor = [AtLeast("wait", 3.6, margin=0.2)]
    assert staffing.select(direction="maximize", requirements=floor).best == "staff=5"
    cap = [AtMost("cost", 200, margin=5)]
    result = staffing.select(direction="maximize", objective="cost", requirements=cap)
    assert result.best == "staff=6"
    assert result.requirements[0].estimate == pytest.approx(result.mean)


def test_select_turns_to_sequential_and_never_simulates_what_a_known_cost_rules_out():
    result = staffing.select(staff=range(2, 40))
    assert (result.best, result.mean, result.guarantee.procedure) == ("staff=5", 150, "sequential")
    by_name = {s.design: s for s in result.standings}
    assert [by_name[f"staff={n}"].feasibility for n in (2, 5)] == ["failed", "passed"]
    dearest = by_name["staff=39"]
    assert (dearest.n, dearest.mean, dearest.feasibility) == (0, 1170, "undecided")


def test_a_known_cost_without_requirements_needs_no_selection_at_all():
    result = staffing.select(never, requirements=())
    assert (result.best, result.mean, result.replications) == ("staff=2", 60, 0)
    assert result.guarantee.met
    assert not result.warnings
    assert "wages 60, known exactly" in printed(result)
    searched = toys.optimize(problem(requirements=()))
    assert (searched.best, searched.selection_replications) == ({"staff": 1}, 0)


def test_when_nothing_meets_the_requirements_the_nearest_is_named_with_its_miss():
    result = toys.optimize(problem(), requirements=[AtMost("wait", -2, margin=0.2)])
    assert result.best is None
    assert result.nearest["staff"] >= 9
    (wait,) = result.requirements
    assert wait.status == "failed"
    assert wait.misses_by == pytest.approx(wait.estimate + 2)
    assert wait.interval[0] < 20 / result.nearest["staff"] < wait.interval[1]
    assert "none meets every requirement" in printed(result)
    assert "It misses by" in printed(result)


def test_a_nearest_design_on_a_bound_suggests_a_wider_range():
    def steady(staff, rng):
        return {"wait": 20 / staff + rng.normal(0, 0.01)}

    result = toys.optimize(problem(steady), requirements=[AtMost("wait", 1, margin=0.2)])
    assert "The nearest design lies on the upper bound of staff" in printed(result)


def test_only_the_requirement_that_was_shown_to_be_missed_is_called_failed():
    def model(staff, rng):
        return {"wait": 9 + rng.normal(), "queue": 12 + 50 * rng.normal()}

    both = [WAIT, AtMost("queue", 12, margin=1), AtLeast("queue", 10, margin=1)]
    result = staffing.select(model, staff=[2, 3], requirements=both)
    assert [each.status for each in result.requirements] == ["failed", "undecided", "undecided"]


def test_a_known_cost_without_a_name_is_not_called_objective_in_a_sentence():
    result = staffing.select(objective=lambda d: 30 * d["staff"])
    assert result.guarantee.statement.endswith("is more than 5 better.")


def test_the_gain_says_that_a_cheaper_design_of_the_users_fails():
    result = toys.optimize(problem(), initial=[{"staff": 3}])
    assert (result.gain.mean, result.gain.feasibility) == (-60, "failed")
    assert printed(result).startswith("Gain Your design, staff=3, does not meet the requirements")
    assert "The answer meets them, and is worse in wages by 60." in printed(result)
    assert toys.optimize(problem(), initial=[{"staff": 3}, {"staff": 8}]).gain.mean == 90


@pytest.mark.parametrize("procedure", ["sort-screen-select", "rinott"])
def test_a_procedure_that_cannot_honour_them_is_refused(procedure):
    with pytest.raises(InputError, match="cannot honour requirements"):
        staffing.select(never, procedure=procedure)
    with pytest.raises(InputError, match="known objective"):
        toys.optimize(problem(never, requirements=()), selection=procedure)


def test_a_search_alone_is_refused():
    with pytest.raises(InputError, match="selection=None"):
        toys.optimize(problem(never), selection=None)


@pytest.mark.parametrize(
    ("cost", "message"),
    [(lambda d: d["wait"], "none of the outputs"), (lambda d: math.nan, "returned nan")],
)
def test_a_bad_known_cost_is_refused(cost, message):
    with pytest.raises(InputError, match=message):
        toys.optimize(problem(never, objective=cost))
    with pytest.raises(InputError, match=message):
        staffing.select(never, objective=cost)


def test_an_output_that_the_model_lacks_is_refused_with_those_it_has():
    with pytest.raises(InputError, match=r"\['cost', 'wait', 'queue'\]\. Did you mean 'wait'"):
        staffing.select(requirements=[AtMost("wiat", 5, margin=1)], on_error="exclude")
    with pytest.raises(InputError, match="single number"):
        staffing.select(lambda staff, rng: rng.normal())


@pytest.mark.parametrize("bad", [{}, {"wait": math.nan}, {"wait": math.inf}, {"wait": None}])
def test_a_required_output_that_goes_missing_fails_its_replication(bad):
    def model(staff, rng):
        return bad if staff == 5 and rng.random() < 0.1 else desk(staff, rng)

    with pytest.raises(ModelError, match=r"'wait'.*every replication"):
        staffing.select(model)
    assert staffing.select(model, on_error="exclude").best == "staff=6"


def test_a_constant_objective_is_not_taken_for_an_ignored_seed():
    def model(staff, rng):
        return desk(staff, rng) | {"cost": 30 * staff}

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for requirements in ([WAIT], []):
            result = staffing.select(model, objective="cost", requirements=requirements)
            assert "ignores its seed" not in printed(result)
    with pytest.warns(UserWarning, match="ignores its seed"):
        staffing.select(lambda staff: {"wait": 20 / staff})


def test_batches_apply_to_required_outputs_too():
    result = staffing.select(requirements=[WAIT, QUEUE], batch_size=3)
    assert result.best == "staff=5"
    assert result.requirements[0].estimate == pytest.approx(4, abs=0.15)


def test_a_generator_of_ones_own_sees_requirements_outputs_and_the_known_cost():
    seen = {}

    class Peek:
        finite = True

        def run(self, sampler):
            sampler.sample([{"staff": 5}], 4)
            seen.update(sampler=sampler, outputs=sampler.outputs({"staff": 5}))
            seen.update(required=[view[4,] for view in sampler.required], workers=sampler.workers)

    toys.optimize(problem(), generators=[Peek()])
    sampler, outputs = seen["sampler"], seen["outputs"]
    assert list(sampler.requirements) == [Required(-4.5, 0.2), Required(0.8, 0.05)]
    assert sampler.known_objective((6,)) == -210
    assert sampler.visited[4,].tolist() == [-150] * 4
    assert [len(outputs[name]) for name in ("cost", "wait", "queue")] == [4, 4, 4]
    np.testing.assert_array_equal(seen["required"], [-outputs["wait"], outputs["queue"] <= 12])
    assert seen["workers"] == 1


def test_a_replayed_search_is_told_the_workers_that_it_was_told_before(folder):
    told = []

    class Counts:
        def run(self, sampler):
            told.append(sampler.workers)
            sampler.sample([{"staff": 5}], 2)
            if len(told) == 1:
                raise KeyboardInterrupt
            told.append(sampler.workers)

    call = {"generators": [Counts()], "search_replications": None, "time_budget": 60}
    call |= {"database": "a.db", "resume": True, "accept_changes": True}
    with ThreadPoolExecutor(3) as threads, pytest.raises(KeyboardInterrupt):
        toys.optimize(problem(), executor=threads, **call)
    toys.optimize(problem(), **call)
    assert told == [3, 3, 1]


def test_the_best_so_far_is_never_a_design_far_beyond_the_limit(folder):
    toys.optimize(problem(), database="a.db")
    means = seeker.load("a.db").history()["best_mean"]
    assert means.min() >= 120
    assert means.iloc[-1] == 150


def test_at_a_deadline_nothing_is_claimed_that_was_not_shown():
    def slow(staff, rng):
        time.sleep(0.01)
        return {"wait": 4.5 + rng.normal()}

    result = staffing.select(slow, requirements=[AtMost("wait", 4.5, margin=0.01)], time_budget=0.6)
    assert (result.stop_reason, result.best, result.guarantee.met) == ("deadline", None, False)
    assert result.requirements[0].status == "undecided"
    assert "no guarantee" in result.guarantee.statement


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"requirements": [AtMost("wait", 4.6, margin=0.2)]}, r"from \[AtMost\('wait', 4.5,"),
        ({"requirements": [AtLeast("wait", 4.5, margin=0.2)]}, "requirements changed"),
        ({"requirements": []}, "requirements changed"),
        ({"objective": "wages"}, "no longer a function"),
    ],
)
def test_a_changed_requirement_cannot_be_resumed(folder, change, message):
    staffing.select(database="a.db", staff=[5])
    with pytest.raises(InputError, match=message):
        staffing.select(database="a.db", staff=[5], resume=True, accept_changes=True, **change)


def test_a_changed_known_cost_cannot_be_resumed(folder):
    staffing.select(database="a.db", staff=[5], objective=lambda d: 30 * d["staff"])
    with pytest.raises(InputError, match="source of the objective changed"):
        staffing.select(database="a.db", staff=[5], objective=lambda d: d["staff"], resume=True)


SCRIPT = """
    import os, sys, time
    import seeker

    def desk(staff, skill, rng):
        if os.path.exists("slowly"):
            time.sleep(0.004)
        wait = 20 / (staff + skill / 3) + rng.normal()
        return {"wait": wait, "queue": 2 * wait + rng.normal()}

    problem = seeker.Problem(
        desk,
        {"staff": seeker.Integer(1, 12), "skill": seeker.Integer(0, 9)},
        direction="minimize",
        objective=lambda d: 30 * d["staff"] + 11 * d["skill"],
        requirements=[
            seeker.AtMost("wait", 4.5, margin=0.3),
            seeker.AtMost("queue", 12, probability=0.8, margin=0.05),
        ],
    )

    def run(database, **keywords):
        return seeker.optimize(
            problem, delta=5, search_replications=100, seed=3, progress=False,
            database=database, resume=True, **keywords
        )

    if __name__ == "__main__":
        run("killed.db")
"""


def test_killed_and_resumed_on_workers_it_gives_the_same_result(folder):
    (folder / "slowly").touch()
    process = toys.start_script(folder / "study.py", SCRIPT)
    try:
        toys.wait_until(lambda: toys.stored_count("killed.db") > 120)
    finally:
        process.kill()
        process.communicate()
    killed = seeker.load("killed.db").result
    assert (killed.stop_reason, killed.best, len(killed.requirements)) == ("killed", None, 2)
    assert killed.selection_replications
    (folder / "slowly").unlink()
    run = runpy.run_path("study.py")["run"]
    whole = run("whole.db")
    assert whole.best is not None
    assert run("killed.db", workers=2) == whole
    everything = (
        "SELECT system, phase, replication, value, outputs FROM replications ORDER BY 1, 2, 3"
    )
    assert toys.query("killed.db", everything) == toys.query("whole.db", everything)


def test_interrupted_in_the_search_it_names_no_answer_and_resumes_to_the_same_result(folder):
    def model(staff, rng):
        if os.path.exists("stop") and staff == 7:
            raise KeyboardInterrupt
        return desk(staff, rng)

    (folder / "stop").touch()
    with pytest.raises(KeyboardInterrupt) as stop:
        toys.optimize(problem(model), database="a.db")
    assert stop.value.result.best is None
    assert stop.value.result.nearest["staff"] >= 4
    (folder / "stop").unlink()
    assert toys.optimize(problem(model), database="a.db", resume=True) == toys.optimize(problem())


def test_a_dask_cluster_gives_the_same_result():
    distributed = pytest.importorskip("distributed")
    loopback = dict.fromkeys(("dashboard_address", "worker_dashboard_address"), "127.0.0.1:0")
    local = {"processes": False, "n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1"}
    with distributed.Client(protocol="tcp", **local, **loopback) as client:
        assert staffing.select(executor=client) == staffing.select()
