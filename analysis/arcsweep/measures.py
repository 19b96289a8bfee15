"""What results are ranked by, and which policies are bounds in place of contenders."""

from dataclasses import dataclass

import pandas as pd

from arcsweep.errors import require_known

OPTIMUM = "min"  # The optimum for caches that count pages or objects.
SIZED_BOUND = "pfoo-l"  # Its place where objects have sizes.
OFFLINE = (OPTIMUM, SIZED_BOUND)  # They know the future, so they never compete.


@dataclass(frozen=True)
class Measure:
    """A fraction to rank by, so that a difference in it is in percentage points."""

    column: str
    noun: str
    meaning: str = ""
    sign: int = 1  # -1 where less is better.

    @property
    def words(self) -> tuple[str, str]:
        """For being better, and worse."""
        return ("above", "below") if self.sign > 0 else ("below", "above")


MEASURES = {
    "misses": Measure("hit_ratio", "hit ratio"),
    "byte_misses": Measure("byte_hit_ratio", "byte hit ratio"),
    "cache_writes": Measure("cache_write_ratio", "write ratio", "cache writes over accesses", -1),
    "bytes_written": Measure(
        "byte_write_ratio", "byte write ratio", "bytes written over bytes asked for", -1
    ),
    "penalty": Measure("penalty_share", "relative penalty", "a share of the highest in the case", -1),
}
_SERVED = Measure("served_ratio", "served ratio", "the share of accesses that RAM or the L2ARC served")


def measure_of(name: str, rows: pd.DataFrame) -> Measure:
    """Misses are those of all levels, which is the plain hit ratio unless some row has an L2ARC."""
    require_known("measure", name, MEASURES)
    two_levels = "l2_hits" in rows and bool((rows["l2_hits"] > 0).any())
    return _SERVED if name == "misses" and two_levels else MEASURES[name]


def measurable(name: str, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that have this measure."""
    require_known("measure", name, MEASURES)
    if name == "byte_misses":  # Without sizes, all objects weigh the same.
        return rows.assign(
            byte_hit_ratio=rows.get("byte_hit_ratio", rows["hit_ratio"]).fillna(rows["hit_ratio"])
        )
    column = "penalty" if name == "penalty" else MEASURES[name].column
    return rows[rows[column].notna()] if column in rows else rows.iloc[:0]


def goal_of(column: str) -> str | None:
    """The `goal` with which pfoo-l bounds this column, if any does."""
    if column in ("byte_hit_ratio", "byte_miss_ratio", "hit_bytes"):
        return "bytes"
    return "misses" if column in ("hit_ratio", "miss_ratio", "served_ratio", "hits") else None


def offline_role(policy: str, column: str, unit: str) -> str:
    """What an offline policy's value in this column is: with sizes, min is no optimum."""
    if policy == SIZED_BOUND:
        return "offline bound"
    return "offline optimum" if unit != "bytes" and goal_of(column) == "misses" else "offline, no bound"
