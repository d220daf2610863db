"""Generators: the ways in which a run proposes designs."""

from seeker.sampler import SearchSampler
from seeker.search.exhaustor import Exhaustor
from seeker.search.extreme_points import ExtremePoints
from seeker.search.generator import Generator
from seeker.search.genetic.algorithm import Genetic
from seeker.search.user_defined import UserDefined

__all__ = ["Exhaustor", "ExtremePoints", "Generator", "Genetic", "SearchSampler", "UserDefined"]
