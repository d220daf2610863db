"""The procedures, by the question that each answers."""

from dataclasses import MISSING, fields

from seeker.selection.names import PROCEDURES

QUESTIONS = {
    "sequential": "Which has the best mean? I may have to stop early, or have requirements.",
    "sort-screen-select": "Which has the best mean, by the method as published?",
    "rinott": "Which has the best mean, and how far behind are the others?",
    "subset": "Which can I drop after a small sample?",
    "koenig-law": "Which few make a short list?",
    "multinomial": "Which is likeliest to win on the day?",
    "limit-standard": "Which keep within a limit often enough?",
}
SPECIAL_CASES = {
    "kim-nelson": "The best mean, if I know that it leads by δ.",
    "two-phase": "The best mean, when many are clearly worse.",
    "dudewicz-dalal": "The best mean and the gaps, from weighted means.",
    "bechhofer": "The best mean, when I know the standard deviation.",
    "clark-yang": "The best mean, when shared random numbers correlate the scenarios.",
    "nelson-matejcik": "The best mean, with shared random numbers and scenarios that are alike.",
    "dudewicz-zaino": "The best mean, from correlated observations of one long run.",
    "ocba": "The best guess on a fixed budget, with no guarantee.",
}


def tuning_of(procedure: str) -> dict[str, object]:
    """A procedure's arguments with their defaults. None stands for no default."""
    arguments = (field for field in fields(PROCEDURES[procedure]) if field.init)
    return {each.name: None if each.default is MISSING else each.default for each in arguments}
