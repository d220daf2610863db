"""The words by which simulation tools and their users mark columns and summary rows."""

import re
from collections.abc import Collection

_NUMBER = r"(?:number|num|no|nr|id|index)"
_REPLICATIONS = re.compile(
    rf"(?:rep|repl|replication|replicate|repetition|run|iteration|observation|obs|row|trial"
    rf"|rng|(?:random|rng)?seed(?:used|value)?"
    rf"|replikation|réplication|réplica|lauf|durchgang)s?{_NUMBER}?"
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
    r"|sem|q[13]|(?:1st|3rd)qu|(?:lower|upper)(?:ci|bound|quartile)"
    r"|mittelwert|summe|moyenne|media|promedio)"
)
_SPREADS = re.compile(r"s[de]m?|std.*|standard.+|var(?:iance)?|.*(?:halfwidth|ci)")
_REMARKS = re.compile(r"(?:note|remark|comment|description|date|time|timestamp)s?")
_DERIVED = re.compile(
    r"mean|average|avg|median|total|sum|difference|diff|variance|sd|std|stdev|stddev"
    r"|standarddeviation|halfwidth"
)
_EXTREMES = re.compile(r"min|minimum|max|maximum|best|worst")
_SEEDS = re.compile(r"(?:(?:.* )?(?:rand|random|rng)?seeds?(?: ?value| ?number)?|rng)")
_PLAINLY_REPLICATIONS = re.compile(rf"rep(?:l|lication|licate|etition)?{_NUMBER}?")
_OCCASIONS = re.compile(r"(?:r|sim|simulation|sample|batch|day|week|month|year)s?")
_CHOICES = re.compile(r"policy|strategy|rule|discipline|option|variant|plan|method|model")
_CENTRES = re.compile(r".*(?:mean|average|avg|median)|mittelwert|moyenne|media|promedio")
_STEPS = re.compile(r"(?:time|sim)?(?:step|tick)|ticks|(?:sim|simulation|model)?time|t|clock")
_CALENDAR = re.compile(r"(?:sim)?(?:second|minute|hour|day|week|month|year)|timestamp")
_MEASURE_NAMES = re.compile(
    r"(?:measure|metric|kpi|statistic|stat|indicator|output|dataitem)s?(?:name|type)?"
)
_QUALIFIERS = re.compile(r"variable|name|key|module|object(?:name|type)|datasource|category")
_MEASURES = re.compile(
    r"wait|cost|profit|revenue|throughput|util|delay|queue|latency|makespan|tardiness|lateness"
    r"|wip|inventory|backlog|loss|lost|served|yield|energy|availability|occupancy|downtime"
    r"|(?:cycle|lead|flow|response|service|sojourn)(?=time)|time|servicelevel|fillrate|score"
)
# These make a measure's word part of a scenario's name, as in "shortest queue".
_POLICIES = re.compile(
    r"(?<![a-z])(?:(?:low|high|short|long|fast|slow)(?:er|est)?|least|most|earliest|first|single"
    r"|shared|one|two|three|no|with|without)(?![a-z])"
)
_SETTINGS = re.compile(
    r"(?!series)[a-z]{2,}[^su]s|(?:num|number|n_|no_|nb_).+|.*(?:size|capacity|staff|buffer|stock|level|rate"
    r"|speed|price|load|quantity|threshold|point)"
)
_OPERATOR = re.compile(r" ?(?:[-–−/]| minus | less ) ?")


def _bare(text: str) -> str:
    """Its letters and digits. R's read.csv turns [step] into X.step., so that X goes too."""
    return re.sub(r"^x\.(?=[a-z].*\.$)|[\W_]", "", text.casefold()) or text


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


def names_spread(text: str) -> bool:
    return _SPREADS.fullmatch(_bare(text)) is not None


def names_centre(text: str) -> bool:
    return _CENTRES.fullmatch(_bare(text)) is not None


def names_seeds(text: str) -> bool:
    """As "my-seed" and "RandomSeed" do, and "Linseed" does not."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", text).casefold().strip()
    return _SEEDS.fullmatch(spaced) is not None


def only_names_replications(text: str) -> bool:
    """As "rep" and "seed" do. A "run" or a "trial" may also be a whole scenario."""
    return names_seeds(text) or _PLAINLY_REPLICATIONS.fullmatch(_bare(text)) is not None


def names_occasions(text: str) -> bool:
    """Whether it is a word for replications, or for what may be one, such as a day."""
    return names_replications(text) or _OCCASIONS.fullmatch(_bare(text)) is not None


def names_choices(text: str) -> bool:
    """Whether its entries are things to choose among, whatever they are called."""
    return names_scenarios(text) or _CHOICES.fullmatch(_bare(text)) is not None


def stem(text: str) -> str | None:
    """The word before a number, as "rep" in "Rep 7". It is empty for 7, and None for "Rep"."""
    match = re.fullmatch(r"(\D*)\d+", _bare(text))
    return match[1] if match else None


def names_one_replication(text: str) -> bool:
    """As "Rep 7" and "Day 7" do, and "Plan 7" does not."""
    return names_occasions(stem(text) or "")


def names_steps(text: str) -> bool:
    return _STEPS.fullmatch(_bare(re.sub(r"(?<=\w) ?[(\[].*", "", text))) is not None


def names_calendar(text: str) -> bool:
    """Days may be the steps of one run, or each a replication."""
    return _CALENDAR.fullmatch(_bare(text)) is not None


def names_measures(text: str) -> bool:
    """Whether a column with this heading says what each row measures."""
    return _MEASURE_NAMES.fullmatch(_bare(text)) is not None


def may_name_measures(text: str) -> bool:
    """The same, for headings that name the scenarios if no other column does."""
    return _QUALIFIERS.fullmatch(_bare(text)) is not None


def measure_in(text: str) -> str | None:
    """The first word for something that simulations measure, as "wait" in "mean_wait"."""
    match = _MEASURES.search(_bare(text))
    return match[0] if match and not _POLICIES.search(text.casefold()) else None


def names_setting(text: str) -> bool:
    """Whether it reads like an input, as "clerks" and "buffer size" do."""
    counts = names_calendar(text.removesuffix("s")) or names_occasions(text)
    return not counts and _SETTINGS.fullmatch(text.casefold().replace(" ", "_")) is not None
