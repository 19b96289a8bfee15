"""How names are ordered, and how counts and sizes are written."""

import re
from typing import Any


def natural(text: str) -> list[Any]:
    """A key that sorts "vol2" before "vol10"."""
    return [float(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+\.?\d*)", text))]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun if count == 1 else noun.replace('policy', 'policie') + 's'}"


def metric_name(metric: str) -> str:
    """ "Priority 0 hit ratio" for `priority0_hit_ratio`."""
    return re.sub(r"(?<=[a-z]{2})(\d)", r" \1", metric).replace("_", " ").capitalize()


def spelled_size(spelling: str) -> str:
    """A size in the grid's own unit: "1 GB" for "1GB"."""
    return re.sub(r"(?<=\d)(?=[A-Za-z]+$)", " ", spelling)


def count_text(value: float) -> str:
    for scale, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M")):
        if value >= scale:
            return f"{value / scale:.3g}{suffix}"
    return f"{value:,.0f}"


def bytes_text(value: float) -> str:
    for scale, unit in ((1e15, "PB"), (1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")):
        if value >= 0.9995 * scale:
            return f"{value / scale:.3g} {unit}"
    return f"{value:.0f} B"
