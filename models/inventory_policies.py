"""Narrow a short list of inventory policies to a subset that holds the best."""

from inventory import inventory

import seeker

scenarios = seeker.scenario_list(
    inventory,
    [{"s": s, "S": S} for s, S in [(20, 40), (20, 55), (20, 80), (25, 60), (40, 60), (40, 100)]],
)
options = {"direction": "minimize", "procedure": "subset", "confidence": 0.9}
