"""Runs begun by release 0.1.0, which go on with the procedure that they began with."""

from seeker.selection.procedure import Procedure
from seeker.selection.published.sort_screen_select import SortScreenSelect
from seeker.selection.sequential.procedure import Sequential
from seeker.store.writer import RunRow
from seeker.study.subject import Subject

# How that release stored "sequential" and "auto".
SEQUENTIAL_IN_0_1 = ["Sequential(common_random_numbers=False)"]
_AUTO = ["SortScreenSelect(first_stage=None, reuse_search_data=False)", *SEQUENTIAL_IN_0_1]


def procedure_begun_with(run: RunRow, subject: Subject) -> Procedure | None:
    """What this call's choice of procedure meant when the run began, if that has since changed."""
    if run["versions"]["seeker"] != "0.1.0" or subject.procedure != Sequential():
        return None
    unpaired = Sequential(common_random_numbers=False)
    if run["settings"]["selection"] == SEQUENTIAL_IN_0_1:
        return unpaired
    if run["settings"]["selection"] != _AUTO or not subject.procedure_is_default:
        return None
    if (chosen := run["plan"].get("procedure")) is not None:
        return unpaired if chosen == Sequential.name else SortScreenSelect()
    # It had yet to choose. Only `sequential` can make the most of a deadline.
    return unpaired if run["settings"]["time_budget"] else SortScreenSelect()
