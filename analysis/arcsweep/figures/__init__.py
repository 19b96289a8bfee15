"""Each figure of the report, as a function from a Store to a Chart."""

from arcsweep.drawing.chart import Chart
from arcsweep.figures.compare import change_by_size, change_by_trace, write_tradeoff
from arcsweep.figures.costs import hits_by_tier, l2arc
from arcsweep.figures.over_time import active_pages, hit_ratio_over_time, marc_states, p_over_time
from arcsweep.figures.reduction import reduction
from arcsweep.figures.sizes import by_size
from arcsweep.figures.tuning import effect, heat_map, importance

__all__ = [
    "Chart",
    "active_pages",
    "by_size",
    "change_by_size",
    "change_by_trace",
    "effect",
    "heat_map",
    "hit_ratio_over_time",
    "hits_by_tier",
    "importance",
    "l2arc",
    "marc_states",
    "p_over_time",
    "reduction",
    "write_tradeoff",
]
