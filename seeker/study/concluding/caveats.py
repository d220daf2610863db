"""Everything that weakens a result's statement, as sentences."""

from collections.abc import Sequence

from seeker.answer.wording import label
from seeker.definition.signature import unwrap
from seeker.selection.procedure import Verdict
from seeker.selection.skew import skew_warning
from seeker.simulation.adapters.long_run import LongRun
from seeker.store.ledger import System
from seeker.study.contest import observations
from seeker.study.selection_phase import Selection
from seeker.study.session import Session

IDENTICAL = (
    "Every replication of each system gave the same value, so the model probably ignores its "
    "seed. Draw its random numbers from `rng` or `seed`, and remove any fixed seed."
)
_NAMED = 3
_MOST_CHECKED_FOR_SKEW = 2000


def caveats(
    session: Session,
    selection: Selection | None,
    verdict: Verdict,
    best: System | None,
    contenders: Sequence[System],
) -> tuple[str, ...]:
    systems = session.systems()
    found = [*session.plan.notes, *verdict.warnings]
    if excluded := [system for system in systems if system.excluded_in]:
        names = "; ".join(label(system.label) for system in excluded[:_NAMED])
        more = f"; and {len(excluded) - _NAMED:,} more" if len(excluded) > _NAMED else ""
        count = (
            "1 system failed and was"
            if len(excluded) == 1
            else f"{len(excluded):,} systems failed and were"
        )
        found.append(f"{count} excluded, and the answer does not cover that: {names}{more}.")
    if ignores_its_seed(systems):
        found.append(IDENTICAL)
    if best is not None and not len(best.selection):
        found.append("The mean comes from the data that chose this design, so it is optimistic.")
    if best is not None:
        n = best.pooled()[0]
        found += [
            f"The mean of {name} leaves out {n - count:,.0f} of {n:,} replications, in which it "
            "was missing or not a finite number."
            for name, (count, _) in (best.totals or {}).items()
            if count < n
        ][:_NAMED]
    normal = selection is not None and selection.traits.assumes_normality
    if normal and verdict.kind != "none":
        busiest = sorted(contenders, key=lambda s: -len(s.selection))[:_MOST_CHECKED_FOR_SKEW]
        values = [observations(session, system) for system in busiest]
        if values and (skew := skew_warning(values, batch_size=session.settings.batch_size)):
            found.append(skew)
    if any(isinstance(unwrap(model)[0], LongRun) for model in session.subject.models):
        found.append(
            "The values come from one long run, so any guarantee is approximate: it needs a "
            "warm-up and batches that are long beside the output's correlation."
        )
    return tuple(dict.fromkeys(found))


def own_generator(name: str) -> str:
    return (
        f"The model keeps a random generator of its own{f' ({name})' * bool(name)}. Each worker, "
        "and each resumed call, starts from a copy of it, so replications may repeat each other's "
        "numbers and the guarantee may not hold. Draw from `rng` or `seed` instead."
    )


def ignores_its_seed(systems: Sequence[System]) -> bool:
    spreads = [stderr for system in systems if (stderr := system.pooled()[2]) is not None]
    return bool(spreads) and not any(spreads)
