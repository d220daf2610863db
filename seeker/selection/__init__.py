"""The selection procedures, and what it takes to write another.

Each class carries its tuning, as in `Rinott(first_stage=30)`.
"""

from seeker.sampler import Sampler
from seeker.selection import constants, intervals
from seeker.selection.procedure import Contest, Procedure, Verdict
from seeker.selection.published.bechhofer import Bechhofer
from seeker.selection.published.clark_yang import ClarkYang
from seeker.selection.published.dudewicz_dalal import DudewiczDalal
from seeker.selection.published.dudewicz_zaino import DudewiczZaino
from seeker.selection.published.kim_nelson import KimNelson
from seeker.selection.published.koenig_law import KoenigLaw
from seeker.selection.published.limit_standard import LimitStandard
from seeker.selection.published.multinomial import Multinomial
from seeker.selection.published.nelson_matejcik import NelsonMatejcik
from seeker.selection.published.ocba import OCBA
from seeker.selection.published.rinott import Rinott
from seeker.selection.published.sort_screen_select import SortScreenSelect
from seeker.selection.published.subset import Subset
from seeker.selection.published.two_phase import TwoPhase
from seeker.selection.sequential.procedure import Sequential

__all__ = [
    "OCBA",
    "Bechhofer",
    "ClarkYang",
    "Contest",
    "DudewiczDalal",
    "DudewiczZaino",
    "KimNelson",
    "KoenigLaw",
    "LimitStandard",
    "Multinomial",
    "NelsonMatejcik",
    "Procedure",
    "Rinott",
    "Sampler",
    "Sequential",
    "SortScreenSelect",
    "Subset",
    "TwoPhase",
    "Verdict",
    "constants",
    "intervals",
]
