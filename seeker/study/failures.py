"""What to tell a user whose model failed."""

from seeker.errors import ModelError
from seeker.simulation.simulator import Failure
from seeker.store.ledger import System


def model_error(
    failure: Failure, system: System, phase: str, seed: int, common: bool, advice: str
) -> ModelError:
    subject, noun = ("problem", "design") if system.name is None else ("scenarios", "scenario")
    call = (
        f"seeker.repeat({subject}, {system.label!r}, seed={seed}, phase={phase!r}, "
        f"replication={failure.index}{', common_random_numbers=True' if common else ''})"
    )
    paragraphs = (
        f"Replication {failure.index} of the {noun} {system.label!r} failed in the {phase}. "
        + failure.message,
        failure.traceback.rstrip(),
        f"To repeat that replication:\n    {call}",
        advice,
    )
    return ModelError("\n\n".join(filter(None, paragraphs)), system.label, phase, failure.index)
