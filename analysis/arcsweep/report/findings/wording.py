"""A finding, and the phrases that findings are made of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from arcsweep.text import spelled_size

MOST_LISTED = 4


@dataclass(frozen=True)
class Finding:
    headline: str
    detail: str

    def __str__(self) -> str:
        return f"{self.headline} {self.detail}".strip()


def listed(items: Sequence[str]) -> str:
    shown = list(items if len(items) <= MOST_LISTED else items[: MOST_LISTED - 1])
    if len(shown) < len(items):
        shown.append(f"{len(items) - len(shown):,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))


def points(change: float) -> str:
    return "less than 0.01 points" if 0 < abs(change) < 0.005 else f"{abs(change):.2f} points"


def more_or_less(change: float, more: str, less: str) -> str:
    return f"{points(change)} {more if change >= 0 else less}"


def case_name(row: Any) -> str:
    return f"{row['trace']} at size {spelled_size(row['size_spec'])}"
