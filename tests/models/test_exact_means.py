"""The two models with a known answer, against published optima and their own simulations."""

import numpy as np
import pytest

from models import flow_line, inventory
from seeker.definition.space import Space


def designs(problem):
    space = Space(problem.space, problem.constraints)
    return [space.design(point) for point in space.points()]


@pytest.mark.parametrize("best", [(6, 7, 7, 12), (7, 7, 6, 8)])
def test_flow_line_has_the_published_best_throughput(best):
    assert 1 / flow_line.exact_mean(*best) == pytest.approx(5.77612, abs=5e-6)


def test_flow_line_has_no_better_design():
    everything = designs(flow_line.problem)
    assert len(everything) == 21_660
    # No line is faster than its slowest station, so the others cannot reach 5.776.
    fast = [d for d in everything if min(d["r1"], d["r2"], d["r3"]) >= 6]
    ranked = sorted(fast, key=lambda d: flow_line.exact_mean(**d))
    assert {tuple(d.values()) for d in ranked[:2]} == {(6, 7, 7, 12), (7, 7, 6, 8)}


def test_inventory_has_the_published_optimum():
    near = [d for d in designs(inventory.problem) if d["s"] < 26 or d["S"] % 10 == d["s"] % 10]
    best = min(near, key=lambda d: inventory.exact_mean(**d))
    assert best == {"s": 20, "S": 53}
    assert inventory.exact_mean(**best) == pytest.approx(111.1265, abs=1e-4)


@pytest.mark.parametrize(
    ("model", "exact_mean", "design"),
    [
        (flow_line.flow_line, flow_line.exact_mean, (6, 7, 7, 12)),
        (flow_line.flow_line, flow_line.exact_mean, (7, 7, 6, 1)),
        (flow_line.flow_line, flow_line.exact_mean, (9, 5, 6, 19)),
        (inventory.inventory, inventory.exact_mean, (20, 53)),
        (inventory.inventory, inventory.exact_mean, (40, 40)),
        (inventory.inventory, inventory.exact_mean, (33, 100)),
    ],
)
def test_simulation_agrees_with_the_exact_mean(model, exact_mean, design):
    rng = np.random.default_rng(1)
    values = np.array([model(*design, rng) for _ in range(600)])
    assert abs(values.mean() - exact_mean(*design)) < 3.5 * values.std() / np.sqrt(len(values))
