"""The words by which simulation tools and their users mark columns and summary rows."""

import re

_NUMBER = r"(?:number|num|no|nr|id|index)"
_REPLICATIONS = re.compile(
    rf"(?:rep|repl|replication|replicate|repetition|run|iteration|observation|obs|row|seed"
    rf"|randomseed|replikation|réplication|réplica|lauf)s?{_NUMBER}?|{_NUMBER}|#|unnamed\d+"
)
_SCENARIOS = re.compile(
    r"(?:scenario|szenario|scénario|escenario|system|design|alternative|configuration|config)s?"
    rf"(?:name|{_NUMBER})?"
)
_SUMMARIES = re.compile(
    r"(?:sample|grand|overall)?"
    r"(?:mean|average|avg|median|total|sum|min|minimum|max|maximum|count|n|var|variance|sd|se"
    r"|std|stdev|stddev|stderr|standarddeviation|standarderror|(?:\d\d)?(?:halfwidth|ci)"
    r"|mittelwert|summe|moyenne|media|promedio)"
)
_REMARKS = re.compile(r"(?:note|remark|comment|description|date|time|timestamp)s?")
_DERIVED = re.compile(r"mean|average|avg|total|sum|difference|diff")


def _bare(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold()) or text


def names_replications(text: str) -> bool:
    return _REPLICATIONS.fullmatch(_bare(text)) is not None


def names_scenarios(text: str) -> bool:
    return _SCENARIOS.fullmatch(_bare(text)) is not None


def names_remarks(text: str) -> bool:
    return _REMARKS.fullmatch(_bare(text)) is not None


def names_derived_column(text: str) -> bool:
    return _DERIVED.fullmatch(_bare(text)) is not None


def names_summary(text: str) -> bool:
    return _SUMMARIES.fullmatch(_bare(text)) is not None
