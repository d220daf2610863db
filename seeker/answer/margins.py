"""How wide the interval around a system's mean is, in the result and in the reports."""

from scipy.special import stdtrit


def standard_errors(n: int, confidence: float, systems: int) -> float:
    """Student's quantile with the risk divided among the systems, to allow for choosing one."""
    return -float(stdtrit(n - 1, (1 - confidence) / (2 * max(1, systems))))
