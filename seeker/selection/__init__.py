"""The selection procedures, and what it takes to write another.

Each class carries its tuning, as in `Rinott(first_stage=30)`.
"""

from seeker.sampler import Sampler
from seeker.selection import constants, intervals
from seeker.selection.bechhofer import Bechhofer
from seeker.selection.clark_yang import ClarkYang
from seeker.selection.dudewicz_dalal import DudewiczDalal
from seeker.selection.dudewicz_zaino import DudewiczZaino
from seeker.selection.kim_nelson import KimNelson
from seeker.selection.koenig_law import KoenigLaw
from seeker.selection.limit_standard import LimitStandard
from seeker.selection.multinomial import Multinomial
from seeker.selection.nelson_matejcik import NelsonMatejcik
from seeker.selection.ocba import OCBA
from seeker.selection.procedure import Contest, Procedure, Verdict
from seeker.selection.rinott import Rinott
from seeker.selection.sequential import Sequential
from seeker.selection.sort_screen_select import SortScreenSelect
from seeker.selection.subset import Subset
from seeker.selection.two_phase import TwoPhase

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
