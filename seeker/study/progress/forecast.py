"""Telling the user what the selection will cost, and whether its δ is within reach."""

import math
import time
from collections.abc import Callable

from seeker.answer.wording import margin
from seeker.durations import in_words
from seeker.study.session import Session

Cost = Callable[[float | None], tuple[float, float] | None]
"""The replications and seconds still needed: for the run as it was set, or only to reach a δ."""

# The total shown moves this share of the way to each new forecast. More follows sooner, but jumps.
_SMOOTHING = 0.3
# The total is announced again when it has grown by this factor.
_NEWS = 2.0
# Forecasts are rough, so a δ is out of reach only if it needs this many times the time left.
_CLEARLY = 1.5
# Without a deadline, a selection longer than a day is remarked on, with what a night buys.
_DAY, _NIGHT = 86_400, 8 * 3600


class Forecast:
    def __init__(self, session: Session, cost: Cost) -> None:
        self._session, self._cost = session, cost
        self._total = self._announced = math.nan
        self._said_out_of_reach = False

    def update(self, opening: str) -> None:
        """Tell the user the cost before it is spent, and again if it turns out much larger."""
        session = self._session
        if (cost := self._cost(None)) is None:
            return
        replications, seconds = cost
        spent = session.ledger.stored["selection"]
        total = max(spent + replications, 1)
        if not math.isnan(self._total):
            total = max(self._total * (total / self._total) ** _SMOOTHING, spent + replications / 4)
        self._total = total
        shown = seconds * (total - spent) / max(replications, 1)
        session.expected_end = time.monotonic() + shown
        moot = self._said_out_of_reach and session.budget.left() < math.inf
        if not moot and not total <= _NEWS * self._announced:
            self._announced = total
            more = float(f"{total - spent:.2g}")
            session.display.say(
                f"{opening} Forecast: about {more:,.0f} more replications, {in_words(shown)}."
            )
        self._check_reach(min(seconds, shown))

    def _check_reach(self, seconds: float) -> None:
        delta, left = self._session.settings.delta, self._session.budget.left()
        limit = _DAY if left == math.inf else _CLEARLY * left
        if self._said_out_of_reach or not delta or seconds <= limit:
            return
        if (needed := self._seconds(delta)) <= limit:
            return
        self._said_out_of_reach = True
        allowed = _NIGHT if left == math.inf else left
        text = f"δ = {margin(delta)} would take about {in_words(needed)}"
        text += (
            "." if left == math.inf else f", so it is out of reach in the {in_words(left)} left."
        )
        if reachable := self._reachable(delta, allowed):
            span = in_words(allowed) if left == math.inf else "that time"
            text += f" In {span}, about δ = {margin(reachable)} can be reached."
        self._session.display.say(text)

    def _seconds(self, delta: float) -> float:
        return (self._cost(delta) or (0.0, 0.0))[1]

    def _reachable(self, delta: float, seconds: float) -> float | None:
        """About the smallest δ that so much time can buy, found by bisection on a log scale."""
        low, high = delta, delta * 1e12
        if self._seconds(high) > seconds:
            return None
        while high > 1.2 * low:
            middle = math.sqrt(low * high)
            low, high = (middle, high) if self._seconds(middle) > seconds else (low, middle)
        return float(f"{high:.2g}")
