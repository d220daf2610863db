"""The held-out problems. Whoever tunes the search neither reads this file nor runs it meanwhile.

Once their results have shaped the search they are development problems, and this file needs new
ones. An optimum that is given in figures was found numerically from the exact mean.
"""

import math
from typing import Any

import numpy as np
from scipy.optimize import nnls
from scipy.special import gammainc, ndtr, ndtri
from scipy.stats import poisson

from benchmarks.search.case import Case, Rng, Settings, scattered, unshared_normal
from seeker import Categorical, Integer, Permutation, Real, Vector


def _own_stream(x: Settings, rng: Rng) -> Rng:
    """A stream for draws that fall out of step between designs, as an event list's do."""
    return np.random.default_rng(int(ndtr(unshared_normal(x, rng)) * 2**48))


def _wind_turbine() -> Case:
    """Small and smooth. Rotor, tower and generator are sized for Rayleigh winds, in k$ a year."""
    price = 0.46

    def site(x: Settings) -> tuple[float, float]:
        """The wind's scale at the hub, and the kilowatts from its cube."""
        return 7.4 * (x[1] / 80) ** 0.2, 2.6e-4 * math.pi * x[0] ** 2

    def annuity(x: Settings) -> float:
        radius, height, rating = x
        tower = 55 * (height / 100) ** 2.6 * (radius / 55) ** 1.2
        return 30 + 120 * (radius / 55) ** 3.6 + tower + 0.075 * rating

    def mean(x: Settings) -> float:
        scale, gain = site(x)
        typical = gain * scale**3
        rated = (x[2] / typical) ** (2 / 3)
        below = typical * math.gamma(2.5) * gammainc(2.5, rated)
        return annuity(x) - price * float(below + x[2] * math.exp(-rated))

    def replicate(x: Settings, rng: Rng) -> float:
        scale, gain = site(x)
        power = float(np.minimum(gain * (scale * rng.weibull(2, 365)) ** 3, x[2]).mean())
        return annuity(x) - price * power * (1 + 0.01 * unshared_normal(x, rng))

    variables = {"radius": Real(30, 90), "height": Real(95, 190), "rating": Real(1000, 9000)}
    best = [61.1912, 112.518, 3714.82]
    return Case("wind turbine", variables, mean, replicate, best, 1.0)


def _protection_layers() -> Case:
    """A vessel bursts if a surge passes both its trip and its relief valve. Trips cost too."""
    failing, testing = np.array([0.012, 0.02, 0.035]), np.array([9.0, 22.0, 30.0])
    trip_cost, burst_cost = 25, 900

    def routine(x: Settings) -> float:
        return float(testing @ (1 / np.array(x[2:]))) - 110 * math.log(x[0] / 60)

    def rates(x: Settings) -> tuple[float, float]:
        pressure, margin = x[:2]
        exposure = failing * x[2:]
        sensor, valve, relief = (1 + np.expm1(-exposure) / exposure).tolist()
        too_late = 0.25 * (margin / 20) ** 2
        passes = 1 - (1 - sensor) * (1 - valve) * (1 - too_late)
        surges = 0.7 * math.exp((pressure - 80) / 9)
        return 1.5 * math.exp(-margin / 2.5), surges * passes * (0.03 + 0.97 * relief)

    def mean(x: Settings) -> float:
        trips, bursts = rates(x)
        return routine(x) + trip_cost * trips + burst_cost * bursts

    def replicate(x: Settings, rng: Rng) -> float:
        trips, bursts = rates(x)
        burst = burst_cost * float(rng.gamma(3 * rng.poisson(bursts), 1 / 3))
        tripped = trip_cost * int(_own_stream(x, rng).poisson(trips))
        return routine(x) + burst + tripped + 3 * rng.normal()

    variables = {"pressure": Real(60, 100), "margin": Real(1, 20)}
    variables |= {f"{part}_months": Real(1, 24) for part in ("sensor", "valve", "relief")}
    best = [86.7457, 6.75917, 3.61712, 4.39701, 4.02274]
    return Case("protection layers", variables, mean, replicate, best, 1.0)


def _generation_mix() -> Case:
    """Six kinds of plant meet a lognormal load in merit order, from a start far too large.

    Every design sees the same year, whose load and fuel price move the cost by hundreds of δ.
    """
    fixed, running = np.array([62, 45, 31, 19, 10, 4]), np.array([8, 28, 50, 80, 125, 210, 600])
    dearer, median, yearly, hourly = np.diff(running), 900, 0.15, 0.45
    spread = math.hypot(yearly, hourly)
    average = median * math.exp(spread**2 / 2)

    def mean(x: Settings) -> float:
        reach = np.maximum(np.cumsum(x), 1e-9)
        z = np.log(median / reach) / spread
        unmet = average * ndtr(z + spread) - reach * ndtr(z)
        return float(fixed @ x + running[0] * average + dearer @ unmet) / 1000

    def replicate(x: Settings, rng: Rng) -> float:
        load = median * np.exp(yearly * rng.normal() + hourly * rng.normal(size=96))
        unmet = np.maximum(load - np.cumsum(x)[:, None], 0).mean(axis=1)
        fuel = rng.gamma(9, 1 / 9) * (running[0] * load.mean() + dearer @ unmet)
        return float(fixed @ x + fuel) / 1000

    # By screening curves: a plant pays while the load passes it this share of the time.
    shares = -np.diff(fixed, append=0) / dearer
    best = np.diff(median * np.exp(-spread * ndtri(shares)), prepend=0).tolist()
    kinds = ("nuclear", "lignite", "coal", "combined", "turbine", "diesel")
    variables = dict.fromkeys(kinds, Real(0, 10_000))
    return Case("generation mix", variables, mean, replicate, best, 0.1, start=[7000.0] * 6)


def _terminal() -> Case:
    """Containers pass five M/M/1 stages and wait for three shuttles. Long stays cost the most.

    A stage's least capacity barely exceeds the 30 arrivals an hour.
    """
    wages, trips = np.array([5.0, 1.2, 9.0, 2.5, 0.6]), np.array([1.5, 7.0, 0.4])

    def outlay(x: Settings) -> float:
        return float(wages @ x[:5] + trips @ (1 / np.array(x[5:])))

    def mean(x: Settings) -> float:
        stays, headways = 1 / (np.array(x[:5]) - 30), np.array(x[5:])
        stay = stays.sum() + headways.sum() / 2
        variance = stays @ stays + headways @ headways / 12
        return outlay(x) + float(30 * stay + 4 * (stay**2 + variance))

    def replicate(x: Settings, rng: Rng) -> float:
        queueing = _own_stream(x, rng).standard_exponential((25, 5)) @ (1 / (np.array(x[:5]) - 30))
        stay = queueing + rng.random((25, 3)) @ x[5:]
        return outlay(x) + float((30 * stay + 4 * stay**2).mean())

    variables = {f"capacity{i}": Real(30.05, 75) for i in range(5)}
    variables |= {f"headway{i}": Real(0.005, 4) for i in range(3)}
    best = [33.0539, 36.145, 32.2972, 34.2839, 38.6541, 0.26006, 0.559284, 0.134548]
    return Case("terminal", variables, mean, replicate, best, 0.5)


def _radiotherapy() -> Case:
    """Five beams of fourteen beamlets treat a tumour beside an organ, as the patient shifts."""
    side = np.linspace(-5.5, 5.5, 12)
    voxels = (side[:, None] + 1j * side).ravel()
    tumour = (voxels.real / 5) ** 2 + (voxels.imag / 4.2) ** 2 < 1
    organ = np.abs(voxels - (1.5 - 4j)) < 2
    wanted = 60.0 * (tumour & ~organ)
    weights = np.where(organ, 0.4, np.where(tumour, 1, 0.06)) / len(voxels)
    shifts = 0.5 * np.add.outer([-1, 0, 1], [-1j, 0, 1j]).ravel()
    angles = np.exp(0.4j * np.pi * np.arange(5))
    seen = np.multiply.outer(voxels + shifts[:, None], angles)[..., None]
    across = seen.imag - np.linspace(-5.2, 5.2, 14)
    doses = (0.64 * np.exp(-0.05 * (seen.real + 6) - 2 * across**2)).reshape(9, len(voxels), 70)

    def mean(x: Settings) -> float:
        return float(((doses @ x[0] - wanted) ** 2 @ weights).mean())

    def replicate(x: Settings, rng: Rng) -> float:
        # The dose is itself computed by Monte Carlo.
        penalty = float((doses[rng.integers(9)] @ x[0] - wanted) ** 2 @ weights)
        return penalty * (1 + 0.03 * unshared_normal(x, rng))

    root = np.sqrt(weights)
    best = nnls((doses * root[:, None]).reshape(-1, 70), np.tile(root * wanted, 9))[0]
    variables = {"intensity": Vector(Real(0, 80), 70)}
    return Case("radiotherapy", variables, mean, replicate, [tuple(best.tolist())], 0.5)


def _supply_chain() -> Case:
    """Base stocks at ten stages in series. Stock at one stage nearly stands in for the next's."""
    demand = np.array([48, 22, 35, 60, 18, 41, 27, 52, 20, 33])  # over each stage's lead time
    holding, penalty = np.array([0.3, 0.5, 0.8, 1.2, 1.5, 2.1, 2.6, 3.4, 4.0, 5.0]), 45
    chances = poisson.pmf(np.arange(150), demand[:, None])

    def mean(x: Settings) -> float:
        cost, owed = 0.0, np.ones(1)
        for stock, price, chance in zip(x, holding, chances, strict=True):
            claims = np.convolve(owed, chance)
            cost += price * (stock - np.arange(stock)) @ claims[:stock]
            owed = np.append(claims[: stock + 1].sum(), claims[stock + 1 :])
        return float(cost + penalty * np.arange(len(owed)) @ owed)

    def replicate(x: Settings, rng: Rng) -> float:
        # Of twenty looks at the chain, half stay in step between designs.
        looks = [stream.poisson(demand, (10, 10)) for stream in (rng, _own_stream(x, rng))]
        short = np.cumsum(np.vstack(looks) - x, axis=1)
        spare = np.maximum.accumulate(np.maximum(-short, 0), axis=1)
        held = np.diff(spare, axis=1, prepend=0)
        return float((held @ holding + penalty * (short + spare)[:, -1]).mean())

    variables = {f"stock{i}": Integer(0, 120) for i in range(10)}
    best = [50, 23, 37, 65, 19, 43, 29, 58, 23, 45]  # by Clark and Scarf's recursion
    return Case("supply chain", variables, mean, replicate, best, 1.0)


def _control_charts() -> Case:
    """Duncan's economic design, for a small drift and a large jump. One crew answers all alarms.

    A fault that its chart misses comes to light anyway, after 300 hours on average.
    """
    shift, faults, loss = np.array([0.3, 1.4]), np.array([0.004, 0.015]), np.array([120, 900])
    visit, piece, testing = np.array([25, 1.5]), np.array([0.15, 0.6]), np.array([0.004, 0.02])

    def parts(x: Settings) -> tuple[float, np.ndarray, np.ndarray, np.ndarray]:
        size, hours, risk = np.reshape(x, (3, 2))
        alarms = float((risk / hours).sum())
        upkeep = float(((visit + piece * size) / hours).sum()) + 600 * alarms * (1 + 2 * alarms)
        return upkeep, ndtr(ndtri(risk) + shift * np.sqrt(size)), hours, testing * size

    def mean(x: Settings) -> float:
        upkeep, power, hours, lag = parts(x)
        noticed = -np.expm1(-hours / 300)
        charted = power * noticed * 300 / hours / (power + noticed - power * noticed)
        return upkeep + float(faults * loss @ (300 * (1 - charted * np.exp(-lag / 300))))

    def replicate(x: Settings, rng: Rng) -> float:
        upkeep, power, hours, lag = parts(x)
        samples = _own_stream(x, rng).geometric(power, (8, 2)) - rng.random((8, 2))
        lasted = np.minimum(samples * hours + lag, rng.exponential(300, (8, 2)))
        return upkeep + float(faults * loss @ lasted.mean(axis=0))

    variables: dict[str, Integer | Real] = {
        f"size{i}": Integer(1, 5000, log=True) for i in range(2)
    }
    variables |= {f"hours{i}": Real(0.02, 500, log=True) for i in range(2)}
    variables |= {f"risk{i}": Real(1e-7, 0.3, log=True) for i in range(2)}
    best = [162, 8, 14.3712, 0.903385, 0.00915894, 0.00179219]
    return Case("control charts", variables, mean, replicate, best, 0.2)


def _troubleshooting() -> Case:
    """Fourteen overlapping tests are run until one finds the fault, in each of forty units."""
    minutes = scattered(14, 4, 22, math.sqrt(67))
    rig = np.arange(14) % 4  # a change of rig takes six minutes
    often = 1 / np.arange(3, 27)
    often /= often.sum()
    edges = np.cumsum(often[:-1])
    misses = 1 - 0.95 * scattered(14 * 24, 0, 1, math.sqrt(71)).reshape(14, 24) ** 5

    def steps(x: Settings) -> tuple[np.ndarray, np.ndarray]:
        """Each step's minutes, and for each fault the chance that it outlasts the step."""
        order = np.array(x[0])
        times, rigs = minutes[order] + 6, rig[order]
        times[1:] -= 6 * (rigs[1:] == rigs[:-1])
        return times, misses[order[:-1]].cumprod(axis=0)

    def mean(x: Settings) -> float:
        times, unfound = steps(x)
        return float(times[0] + times[1:] @ unfound @ often)

    def replicate(x: Settings, rng: Rng) -> float:
        # The faults are common to all designs, but the luck of each test is not.
        times, unfound = steps(x)
        reached = unfound[:, edges.searchsorted(rng.random(40))] > _own_stream(x, rng).random(40)
        return float(times[0] + (times[1:] @ reached).sum() / 40)

    variables = {"tests": Permutation(list(range(14)))}
    best = [(8, 0, 6, 10, 13, 9, 5, 4, 12, 3, 11, 7, 1, 2)]  # by Held and Karp's method
    return Case("troubleshooting", variables, mean, replicate, best, 0.25)


def _screening() -> Case:
    """A screening programme's test, triage and reminders. The mean is dollars a person a year.

    Markers are binormal, and the disease is silent for four years on average.
    """
    people, incidence = 50_000, 0.003

    def marker(cutoff: float, healthy: float, separation: float) -> tuple[float, float]:
        z = math.log(healthy / cutoff) / 0.8
        return float(ndtr(z + separation)), float(ndtr(z))

    def parts(x: Settings) -> tuple[float, float, float]:
        """The routine cost, the rate of needless biopsies and the share of cases found late."""
        test, years, stool, blood, lesion, triage, score, slices, reminder, calls = x
        if test == "stool":
            price, willing, (true, false) = 32.0, 0.5, marker(stool, 8, 1.6)
        elif test == "blood":
            price, willing, (true, false) = 48, 0.78, marker(blood, 1.1, 2.0)
        else:
            price, willing, (true, false) = 105, 0.6, marker(lesion, 1.5, 3.0)
        if triage != "none":
            fee, kept, (confirmed, mistaken) = (
                (70, 0.93, marker(score, 12, 1.5))
                if triage == "panel"
                else (60 + 5 * slices, 0.96, (1 - 0.6 * math.exp(-slices / 9), 0.14))
            )
            price, true, false = price + fee * false, true * kept * confirmed, false * mistaken
        invitation, away = 2.0, 1 - willing
        if reminder == "phone":
            invitation, away = 2 + 2.5 * calls, away * (0.45 + 0.55 * 0.55**calls)
        elif reminder == "letter":
            invitation, away = 3.0, 0.88 * away
        caught, silent = true * (1 - away), math.exp(-years / 4)
        early = caught * (1 - silent) * 4 / years / (1 - (1 - caught) * silent)
        return (invitation + price * (1 - away)) / years, false * (1 - away) / years, 1 - early

    def mean(x: Settings) -> float:
        routine, biopsies, late = parts(x)
        return routine + 1400 * biopsies + 90_000 * incidence * late

    def replicate(x: Settings, rng: Rng) -> float:
        routine, biopsies, late = parts(x)
        cases, own = rng.poisson(people * incidence), _own_stream(x, rng)
        treatment = 45_000 * own.gamma(2 * (rng.random(cases) < late).sum())
        return routine + float(1400 * own.poisson(people * biopsies) + treatment) / people

    variables: dict[str, Any] = {
        "test": Categorical(["stool", "blood", "imaging"]),
        "years": Real(0.5, 6),
        "stool_cutoff": Real(5, 150, when={"test": "stool"}),
        "blood_cutoff": Real(0.5, 12, when={"test": "blood"}),
        "lesion_size": Real(2, 20, when={"test": "imaging"}),
        "triage": Categorical(["none", "panel", "scan"]),
        "score": Real(2, 100, when={"triage": "panel"}),
        "slices": Integer(4, 64, when={"triage": "scan"}),
        "reminder": Categorical(["none", "letter", "phone"]),
        "calls": Integer(1, 8, when={"reminder": "phone"}),
    }
    best = ["blood", 1.06611, None, 3.65234, None, "scan", None, 27, "none", None]
    return Case("screening", variables, mean, replicate, best, 0.5)


def _ambulances() -> Case:
    """Thirty-six ambulances at ten bases cover forty zones. The mean is late calls in a week.

    Each is free two fifths of the time, and the less likely to be in time the farther away it is.
    """
    zones = scattered(40, 0, 24, math.sqrt(73)) + 1j * scattered(40, 0, 18, math.sqrt(79))
    bases = scattered(10, 2, 22, math.sqrt(83)) + 1j * scattered(10, 2, 16, math.sqrt(89))
    calls = 8 + 90 * scattered(40, 0, 1, math.sqrt(97)) ** 3
    failing = np.log1p(-0.4 * ndtr((7 - np.abs(zones[:, None] - bases)) / 2))

    def mean(x: Settings) -> float:
        return float(calls @ np.exp(failing @ x[0]))

    def replicate(x: Settings, rng: Rng) -> float:
        made = rng.poisson(calls * rng.gamma(50, 1 / 50))
        return float(_own_stream(x, rng).binomial(made, np.exp(failing @ x[0])).sum())

    variables = {"fleet": Vector(Integer(0, 36), 10)}
    best = [(0, 3, 0, 4, 5, 0, 8, 6, 4, 6)]  # by enumeration
    return Case("ambulances", variables, mean, replicate, best, 0.25, totals={"fleet": 36})


HELD_OUT: list[Case] = [
    *(_wind_turbine(), _protection_layers(), _generation_mix(), _terminal(), _radiotherapy()),
    *(_supply_chain(), _control_charts(), _troubleshooting(), _screening(), _ambulances()),
]
