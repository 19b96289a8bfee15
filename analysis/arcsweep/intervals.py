"""How sure a mean is."""

import math
from functools import cache
from typing import Any

import numpy as np
import pandas as pd


@cache
def _student(degrees: int) -> float:
    """The t that holds 95% of Student's distribution, whose density in atan(t / sqrt(n)) is cos^(n - 1)."""
    edges = np.linspace(0, min(math.pi / 2, 10 / math.sqrt(degrees)), 20_001)
    mass = np.cumsum(np.cos((edges[1:] + edges[:-1]) / 2) ** (degrees - 1))
    return math.sqrt(degrees) * math.tan(np.interp(0.95 * mass[-1], mass, edges[1:]))


def margin(deviation: float, count: int) -> float:
    """Half the width of the 95% interval of a mean of `count` values; NaN for fewer than two."""
    return _student(count - 1) * deviation / math.sqrt(count) if count > 1 else math.nan


def margins(deviations: "pd.Series[Any]", counts: "pd.Series[Any]") -> "pd.Series[float]":
    return deviations * counts.map({count: margin(1, int(count)) for count in counts.unique()})
