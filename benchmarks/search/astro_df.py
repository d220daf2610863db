"""ASTRO-DF without gradients on SAN-1, both from SimOpt.

`simoptlib` holds NumPy back, so this file runs as a script in an environment of its own, and
imports nothing from the project.
"""

import json
import os
import subprocess
import sys


def answers(budget: int, runs: int) -> list[list[float]]:
    """Each run's last recommendation. SIMOPT_PYTHON names the Python that has `simoptlib`."""
    python = os.environ.get("SIMOPT_PYTHON", sys.executable)
    done = subprocess.run(
        [python, "-P", __file__, str(budget), str(runs)], capture_output=True, text=True
    )
    if done.returncode:
        raise SystemExit(
            f"{done.stderr}\nASTRO-DF did not run under {python}. Install simoptlib in an "
            "environment of its own, and set SIMOPT_PYTHON to that environment's python."
        )
    return json.loads(done.stdout.splitlines()[-1])


def _solve(budget: int, runs: int) -> list[list[float]]:
    from simopt.experiment.run_solver import run_solver
    from simopt.models.san import SANLongestPath
    from simopt.solvers.astrodf import ASTRODF

    solver = ASTRODF(fixed_factors={"use_gradients": False})
    steps, _ = run_solver(solver, SANLongestPath(fixed_factors={"budget": budget}), runs, n_jobs=1)
    return [list(map(float, x)) for x in steps.groupby("mrep")["solution"].last()]


if __name__ == "__main__":
    print(json.dumps(_solve(int(sys.argv[1]), int(sys.argv[2]))))
