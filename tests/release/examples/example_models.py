# The examples in docs/models.md of release 0.1.0. Never edit them.
# ruff: noqa
# fmt: off
from models import flow_line, inventory

assert round(1 / flow_line.exact_mean(r1=6, r2=7, r3=7, b2=12), 5) == 5.77612  # jobs per unit of time
assert round(inventory.exact_mean(s=20, S=53), 2) == 111.13
