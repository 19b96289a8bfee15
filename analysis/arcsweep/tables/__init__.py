"""Each table of the report, as a function from a Store to a DataFrame.

Columns named `*_ratio` and `*_share` are fractions; `*_points` are differences in percentage points of the
store's measure, positive if better.
"""

from arcsweep.tables.compare import by_size, changes, ranking, winners, write_tradeoff
from arcsweep.tables.costs import hits_by_tier, l2arc, penalties
from arcsweep.tables.over_time import active_pages, timeline
from arcsweep.tables.parameters import effect, importance, pair
from arcsweep.tables.provenance import failures, grids, left_out, traces
from arcsweep.tables.reduction import reduction_spread, reductions
from arcsweep.tables.tuning import best_settings, held_out, tuning_gains

__all__ = [
    "active_pages",
    "best_settings",
    "by_size",
    "changes",
    "effect",
    "failures",
    "grids",
    "held_out",
    "hits_by_tier",
    "importance",
    "l2arc",
    "left_out",
    "pair",
    "penalties",
    "ranking",
    "reduction_spread",
    "reductions",
    "timeline",
    "traces",
    "tuning_gains",
    "winners",
    "write_tradeoff",
]
