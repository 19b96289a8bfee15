"""A panel, and ways to list its views."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import product

import pandas as pd

from arcsweep import figures
from arcsweep.drawing.chart import Chart
from arcsweep.figures.sizes import curves
from arcsweep.store import Store
from arcsweep.tables.tuning import tuned_policies
from arcsweep.text import metric_name

Content = Chart | pd.DataFrame | str
View = tuple[tuple[str, ...], Callable[[], Content]]  # A value for each control, and what to show then.
CASE_CONTROLS = ("Trace", "Size")
_TRACES_IN_FULL = 50


@dataclass(frozen=True)
class Panel:
    """`views` come most wanted first, since the page has room for only so many."""

    name: str
    title: str
    caption: str
    controls: tuple[str, ...]
    views: list[View]
    quick: bool = False  # Its views take so little time that only the page's size limits them.


def plain(name: str, title: str, caption: str, make: Callable[[], Content]) -> Panel:
    return Panel(name, title, caption, (), [((), make)])


def with_all(values: Iterable[str], word: str) -> list[tuple[str, str | None]]:
    """Options of a control, led by one for all of them together if there are several."""
    options: list[tuple[str, str | None]] = [(value, value) for value in values]
    return [(f"All {word}", None), *options] if len(options) > 1 else options


def cases_of(rows: pd.DataFrame) -> list[tuple[str, str]]:
    """Each trace and size. One middling size of each trace comes before any second one."""
    cases = rows.drop_duplicates("case")
    by_trace = cases.groupby("trace", observed=True)["size"]
    off_middle = (by_trace.cumcount() - by_trace.transform("size") // 2).abs()
    # The first trace's sizes come early, so that the control for them is there however many traces follow.
    early = (cases["trace"].isin(cases["trace"].head(1))) & (off_middle < 5)
    cases = cases.loc[off_middle.mask(early, off_middle - 5).sort_values(kind="stable").index]
    return list(zip(cases["trace"], cases["size_spec"], strict=True))


def case_views(store: Store, rows: pd.DataFrame, make: Callable[[Store, str, str], Content]) -> list[View]:
    return [(case, partial(make, store, *case)) for case in cases_of(rows)]


def size_panel(
    store: Store, name: str, title: str, caption: str, metrics: list[tuple[str, str | None]]
) -> Panel:
    """For each metric, and the policy to take off it. Every trace gets one view before most get a second."""
    choices = {"Default": "default"} | ({"Best at each size": "best"} if tuned_policies(store) else {})
    first: list[View] = []
    later: list[View] = []
    for (label, settings), (metric, minus) in product(choices.items(), metrics):
        measure = metric_name(metric) + (f" minus {minus}'s" if minus else "")
        views: list[View] = [
            ((trace, measure, label), partial(figures.by_size, store, trace, metric, settings, minus))
            for trace in (curves(store, metric, settings, minus).rows if store.has(metric) else ())
        ]
        count = _TRACES_IN_FULL if first else len(views)
        first += views[:count]
        later += views[count:]
    return Panel(name, title, caption, ("Trace", "Measure", "Settings"), first + later, quick=True)
