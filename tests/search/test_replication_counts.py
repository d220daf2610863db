from types import SimpleNamespace

from benchmarks.search.memory import MemorySampler
from seeker.search.feasible import space_filling
from seeker.search.genetic.budget import Budget
from seeker.search.genetic.mating import plan_mating
from seeker.search.genetic.replication_counts import ReplicationCounts
from seeker.search.leaders import rank
from seeker.search.surrogate.guide import Guide
from tests.search.searches import bowl, grid


def after_each(checks_found, budget=3000):
    """A child's count, and whether it is the first to meet the event, after each check.

    A check is the streams to its event, or 0, and the replications that are then left.
    """
    sampler = MemorySampler(grid(2, 99), bowl([30, 60], sigma=1), delta=1, budget=budget, seed=0)
    spending, points = Budget(sampler), space_filling(sampler.space, 30, sampler.rng)
    checks = SimpleNamespace(streams_for_event=0, read=lambda: None)
    counts = ReplicationCounts(2, spending, checks)
    spending.sample(dict.fromkeys(points, 2))
    ranking = rank(sampler, Guide(sampler), points, steps=5)
    for checks.streams_for_event, spending.left in checks_found:
        counts.adjust(ranking, plan_mating(ranking.estimates, 2), error=0)
        yield counts.child, counts.new_event


def test_children_meet_an_event_and_are_the_first_only_once():
    (first, new), (second, again) = after_each([(20, 2000), (20, 2000)])
    assert min(first, second) >= 20
    assert new and not again


def test_an_event_after_a_forgotten_jump_is_new():
    _, forgotten, (count, new) = after_each([(40, 2000), (0, 2000), (20, 2000)])
    assert forgotten == (2, False)
    assert count >= 20 and new


def test_an_event_that_is_too_dear_to_meet_does_not_keep_the_count_up():
    (ample, _), (count, new) = after_each([(20, 2000), (150, 200)])
    assert ample > count == 20
    assert not new
