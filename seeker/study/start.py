"""Turning the arguments of `optimize` and `select` into a checked subject, and running it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from seeker.answer.result import Result
from seeker.definition.objective import Objective, check_objective, known_value, objective_name
from seeker.definition.problem import Problem, sign_of
from seeker.definition.requirements import Requirement, checked_requirements
from seeker.definition.scenarios import DEFAULT_PROCEDURE, check_scenarios
from seeker.definition.signature import Model, name_of, unwrap
from seeker.definition.space import Space
from seeker.errors import InputError
from seeker.search import UserDefined
from seeker.search.defaults import default_generators, require_feasible
from seeker.search.generator import Generator, GeneratorTraits
from seeker.selection.names import named
from seeker.selection.procedure import Procedure, ProcedureTraits
from seeker.selection.sequential.procedure import Sequential
from seeker.study.earlier_run import source_of
from seeker.study.initial_frame import designs_in
from seeker.study.phases import run
from seeker.study.settings import Settings
from seeker.study.subject import Subject, is_built_in


def optimize(
    problem: Problem,
    settings: Settings,
    *,
    initial: Iterable[Mapping[str, Any]],
    generators: Sequence[Generator] | None,
    selection: str | Procedure | None,
    requirements: Iterable[Requirement] | Requirement | None = None,
    learn_from: object = None,
) -> Result:
    if not isinstance(problem, Problem):
        raise InputError(
            f"optimize needs a seeker.Problem, not {problem!r}. To compare a fixed list of "
            "models, use seeker.select."
        )
    if settings.delta is None:
        raise InputError(_NO_DELTA)
    procedure = None if selection is None else _procedure(selection, settings)
    if procedure is not None and not (traits := ProcedureTraits.of(procedure)).picks_best_mean:
        raise InputError(
            f"selection={traits.name!r} does not pick one best mean. Use it with "
            "seeker.select, or leave selection as 'auto'."
        )
    if learn_from is not None and procedure is not None and traits.reuse_search_data:
        raise InputError(
            "learn_from cannot be used with reuse_search_data, since the guarantee must rest on "
            "fresh data. Leave one of them out."
        )
    required = problem.requirements if requirements is None else checked_requirements(requirements)
    _require_honoured(procedure, required, problem.objective, "selection")
    space = Space(problem.space, problem.constraints)
    subject = Subject(
        name=str(problem.name or name_of(problem.model)),
        named=problem.name is not None,
        direction=problem.direction,
        objective=objective_name(problem.objective),
        known=problem.objective if callable(problem.objective) else None,
        requirements=required,
        models=[problem.model],
        procedure=procedure,
        procedure_is_default=_is_auto(selection),
        space=space,
        generators=_generators(generators, initial, space, settings),
        learn_from=None if learn_from is None else source_of(learn_from),
    )
    try:
        return _with_objects(run(subject, settings), subject)
    except (KeyboardInterrupt, SystemExit) as stop:
        if isinstance(so_far := getattr(stop, "result", None), Result):
            vars(stop)["result"] = _with_objects(so_far, subject)
        raise


def _with_objects(result: Result, subject: Subject) -> Result:
    """Its best design as the model gets it, so that `model(**result.best)` works."""
    best, nearest = (
        subject.restorer(design) if isinstance(design, dict) else design
        for design in (result.best, result.nearest)
    )
    return replace(result, best=best, nearest=nearest)


def select(
    scenarios: Mapping[str, Model],
    settings: Settings,
    *,
    direction: str,
    objective: Objective,
    procedure: str | Procedure,
    requirements: Iterable[Requirement] | Requirement = (),
) -> Result:
    check_scenarios(scenarios)
    check_objective(objective)
    sign_of(direction)
    required = checked_requirements(requirements)
    if procedure is DEFAULT_PROCEDURE and (required or callable(objective)):
        procedure = "auto"
    chosen = _procedure(procedure, settings)
    _require_honoured(chosen, required, objective, "procedure")
    if callable(objective):
        for model in scenarios.values():
            known_value(objective, unwrap(model)[1])
    if settings.delta is None and ProcedureTraits.of(chosen).needs_delta:
        raise InputError(_NO_DELTA)
    names = list(scenarios)
    subject = Subject(
        name=" | ".join(names[:3]) + (" | ..." if len(names) > 3 else ""),
        direction=direction,
        objective=objective_name(objective),
        known=objective if callable(objective) else None,
        requirements=required,
        models=list(scenarios.values()),
        procedure=chosen,
        procedure_is_default=_is_auto(procedure),
        scenarios={
            name: {key: _setting(value) for key, value in unwrap(model)[1].items()}
            for name, model in scenarios.items()
        },
    )
    return run(subject, settings)


_NO_DELTA = "delta is missing. Give the smallest difference in the objective that matters to you."


def _is_auto(choice: Any) -> bool:
    return isinstance(choice, str) and choice == "auto"


def _procedure(choice: Any, settings: Settings) -> Procedure:
    if _is_auto(choice):
        return Sequential()
    procedure = named(choice) if isinstance(choice, str) else choice
    _require_instance(procedure, "select", "a procedure's name, or an object from seeker.selection")
    traits = ProcedureTraits.of(procedure)
    if settings.batch_size > 1 and traits.reuse_search_data:
        raise InputError("batch_size cannot be used with reuse_search_data. Leave one of them out.")
    if settings.batch_size > 1 and not traits.assumes_normality:
        raise InputError(
            f"{traits.name} judges single replications, and skew does it no harm. "
            "Leave batch_size out."
        )
    return procedure


def _require_honoured(
    procedure: Procedure | None,
    requirements: Sequence[Requirement],
    objective: Objective,
    keyword: str,
) -> None:
    fix = f"Leave {keyword} out, or use 'sequential'."
    if procedure is None:
        if requirements:
            raise InputError(
                f"With selection=None no design can be shown to meet the requirements. {fix}"
            )
    elif not (traits := ProcedureTraits.of(procedure)).honours_requirements:
        if requirements:
            raise InputError(f"{keyword}={traits.name!r} cannot honour requirements. {fix}")
        if callable(objective):
            raise InputError(f"{keyword}={traits.name!r} cannot use a known objective. {fix}")


def _generators(choice: Any, initial: Any, space: Space, settings: Settings) -> list[Generator]:
    if choice is None:
        generators = default_generators()
    else:
        generators = list(choice) if isinstance(choice, list | tuple) else [choice]
    if hasattr(initial, "notna"):
        initial = designs_in(initial, space)
    if not isinstance(initial, Iterable) or isinstance(initial, Mapping | str):
        initial = [] if initial is None else [initial]
    if initial := list(initial):
        generators.insert(0, UserDefined(initial))
    if not generators:
        raise InputError("generators is empty. Give at least one, or None for the usual ones.")
    for generator in generators:
        _require_instance(generator, "run", "a list of generators, such as those in seeker.search")
        if check := GeneratorTraits.of(generator).check:
            check(space)
    if not settings.limits_search and not all(GeneratorTraits.of(g).finite for g in generators):
        raise InputError(
            "The search has no budget. Give time_budget (the whole call), search_time or "
            "search_replications, or use only generators that end by themselves."
        )
    own = [design for g in generators if isinstance(g, UserDefined) for design in g.designs]
    # A user's own generator may know feasible designs that we cannot find.
    if all(map(is_built_in, generators)):
        require_feasible(space, [space.point(design) for design in own])
    return generators


def _require_instance(thing: Any, method: str, wanted: str) -> None:
    if isinstance(thing, type):
        raise InputError(f"{thing.__name__} is a class. Give an instance: {thing.__name__}().")
    if not callable(getattr(thing, method, None)):
        raise InputError(f"{thing!r} has no `{method}` method. Give {wanted}.")


def _setting(value: Any) -> Any:
    """A scenario's keyword as a value for its column."""
    value = value.item() if getattr(value, "ndim", None) == 0 else value
    plain = value is None or type(value) in (str, int, bool)
    if plain or (type(value) is float and math.isfinite(value)):
        return value
    return str(getattr(value, "__name__", value))[:200]
