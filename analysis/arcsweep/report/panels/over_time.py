"""The panels on what happens along a trace."""

from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd

from arcsweep import figures
from arcsweep.drawing.chart import Chart
from arcsweep.report.panels.common import CASE_CONTROLS, Panel, View, case_views, cases_of
from arcsweep.store import Store
from arcsweep.tables.over_time import along_parameter, sampled
from arcsweep.tables.scattered import is_scattered
from arcsweep.tables.tuning import tuned_policies


def _timelines(store: Store, rows: pd.DataFrame, draw: Callable[..., Chart]) -> list[View]:
    """A line for each policy, or for each value of a parameter that was swept."""
    lines: dict[str, tuple[str, str] | None] = {"Policies": None}
    for policy in tuned_policies(store):
        for name in [] if is_scattered(store, policy) else store.axes(policy).columns:
            if along_parameter(store, policy, name).index.isin(rows.index).any():
                lines[f"{policy}: {name}"] = (policy, name)
    views: list[tuple[bool, View]] = [
        (at > 0 and swept is not None, ((*case, label), partial(draw, store, *case, swept)))
        for at, case in enumerate(cases_of(rows))
        for label, swept in lines.items()
    ]
    return [view for _, view in sorted(views, key=lambda item: item[0])]


def time_panels(store: Store) -> Iterator[Panel]:
    if store.sampling:  # Estimates have no timelines, and a sample's active pages are not the trace's.
        return
    rows, samples = sampled(store), store.contents.timeline
    with_p = rows[rows.index.isin(samples["row"][samples["p"].notna()].unique())]
    with_state = rows[rows.index.isin(samples["row"][samples["state"] >= 0].unique())]
    caption = "Each sample covers the stretch of the trace since the one before."
    views = _timelines(store, rows, figures.hit_ratio_over_time)
    yield Panel("timeline", "Hit ratio over time", caption, (*CASE_CONTROLS, "Lines"), views)
    caption = "p is the room that ARC wants for pages seen once: a high p favours recency over frequency."
    views = _timelines(store, with_p, figures.p_over_time)
    yield Panel("p", "ARC's target over time", caption, (*CASE_CONTROLS, "Lines"), views)
    caption = "The filter is off only in the unstable state. A stay shorter than a sample may not show."
    views = case_views(store, with_state, figures.marc_states)
    yield Panel("states", "mARC's states", caption, CASE_CONTROLS, views)
    yield Panel(
        "active-pages",
        "Active and unique pages",
        "A property of the trace alone. Both lines flat: a stable working set. Both rising: a new one. "
        "Only the unique line rising: pages used once. The active line always ends at 0, with the trace.",
        ("Trace",),
        [((trace,), partial(figures.active_pages, store, trace)) for trace in store.traces],
        quick=True,
    )
