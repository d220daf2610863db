"""How much of the space a result covers, and whether a better design may lie outside it."""

from decimal import Decimal

from seeker.answer.wording import counted, printable
from seeker.definition.space import Design, Integer, Real, Space

_MOST_NAMED = 4


def design_count(space: Space) -> int | None:
    """How many designs the space has before its constraints; None if they cannot be counted."""
    return None if getattr(space, "continuous", False) else space.size


def coverage(space: Space, tried: int, *, exhaustive: bool) -> str:
    size = design_count(space)
    if size is None:
        return "Only the designs tried. Others may be better."
    total = f"{size:,}" if size < 10**12 else f"{Decimal(size):.1e}"
    if exhaustive and tried == size:
        return f"The whole feasible space: {counted(size, 'design')}."
    if exhaustive:
        return f"The whole feasible space: {tried:,} of {total} designs meet the constraints."
    before = " before constraints" * bool(space.constraints)
    return (
        f"Only the designs tried: {tried:,} of {total} in the space{before}. Others may be better."
    )


def on_a_bound(space: Space, design: Design) -> str | None:
    """A remark on the variables that the answer takes to an end of their range."""
    ends = []
    for name, variable in space.variables.items():
        # With two values or unordered ones, every value is at an end.
        if isinstance(variable, Integer | Real) and variable.size > 2:
            level = variable.level(design[name])
            if level in (0, variable.size - 1):
                ends.append(f"the {'upper' if level else 'lower'} bound of {printable(name)}")
    if not ends:
        return None
    if len(ends) > _MOST_NAMED:
        ends[_MOST_NAMED - 1 :] = [f"a bound of {len(ends) - _MOST_NAMED + 1:,} more variables"]
    listed = " and ".join(filter(None, [", ".join(ends[:-1]), ends[-1]]))
    return f"The answer lies on {listed}. A wider range, if possible, may hold a better design."
