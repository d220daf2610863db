"""The held-out problems. Whoever tunes the search neither reads this file nor runs it meanwhile.

Once their results have shaped the search they are development problems, and this file needs new
ones. An optimum that is given in figures was found numerically from the exact mean.
"""

from benchmarks.search.case import Case

HELD_OUT: list[Case] = []
