"""The panels on where the numbers come from, and which are not there."""

from collections.abc import Iterator
from functools import partial

from arcsweep import tables
from arcsweep.report.panels.common import Panel, View, plain
from arcsweep.store import Store


def provenance_panels(store: Store) -> Iterator[Panel]:
    if len(tables.failures(store)):
        caption = "Running the grid again retries them."
        yield plain("failures", "Failed results", caption, partial(tables.failures, store))
    if len(tables.left_out(store)):
        caption = (
            "The grid names these, and its run passed over them: at one size, or if none is given at all."
        )
        yield plain("left-out", "Traces left out", caption, partial(tables.left_out, store))
    if not store.points.empty:
        caption = "The footprint is the number of distinct pages or objects."
        yield plain("traces", "Traces", caption, partial(tables.traces, store))
    grids = tables.grids(store)
    caption = "Each grid that was run into this store. Running one again completes it."
    yield plain(
        "grids", "Grids", caption, lambda: grids.drop(columns="text").rename(columns={"points": "results"})
    )
    views: list[View] = [
        ((str(grid),), partial(str, text)) for grid, text in zip(grids["grid"], grids["text"], strict=True)
    ]
    yield Panel("grid-text", "The grid file", "", ("Grid",), views[::-1])
