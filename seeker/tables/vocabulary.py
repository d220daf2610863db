"""The words by which simulation tools and their users mark columns and summary rows."""

import re
from collections.abc import Collection

_NUMBER = r"(?:number|num|no|nr|id|index)"
_REPLICATIONS = re.compile(
    rf"(?:rep|repl|replication|replicate|repetition|run|iteration|observation|obs|row|trial"
    rf"|(?:random|rng)?seed(?:used|value)?|replikation|réplication|réplica|lauf)s?{_NUMBER}?"
    rf"|{_NUMBER}|#|unnamed\d+"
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
_DERIVED = re.compile(
    r"mean|average|avg|median|total|sum|difference|diff|variance|sd|std|stdev|stddev"
    r"|standarddeviation|halfwidth"
)
_EXTREMES = re.compile(r"min|minimum|max|maximum|best|worst")
_OPERATOR = re.compile(r" ?(?:[-–−/]| minus | less ) ?")


def _bare(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold()) or text


def names_replications(text: str) -> bool:
    return _REPLICATIONS.fullmatch(_bare(text)) is not None


def names_scenarios(text: str) -> bool:
    return _SCENARIOS.fullmatch(_bare(text)) is not None


def names_remarks(text: str) -> bool:
    return _REMARKS.fullmatch(_bare(text)) is not None


def names_derived_column(text: str, headings: Collection[str]) -> bool:
    """Whether it is a statistic, or two of the other headings as in "A - B"."""
    return _DERIVED.fullmatch(_bare(text)) is not None or any(
        text[: sign.start()] in headings and text[sign.end() :] in headings
        for sign in _OPERATOR.finditer(text)
    )


def names_extreme(text: str) -> bool:
    return _EXTREMES.fullmatch(_bare(text)) is not None


def names_summary(text: str) -> bool:
    return _SUMMARIES.fullmatch(_bare(text)) is not None
