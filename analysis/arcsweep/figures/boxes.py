"""Box plots that lie on their side, so that dozens of policies fit one column."""

from dataclasses import replace

import pandas as pd

from arcsweep.drawing.shapes import Series, numbers
from arcsweep.drawing.style import GREY, INK, TICK, Style, lighter, policy_style

BOX_NOTE = "Boxes hold the middle half of the traces, and whiskers reach the 10th and 90th percentiles."
_FIGURES = ("least", "p10", "p25", "p50", "p75", "p90", "most", "mean")


def boxes(table: pd.DataFrame, scale: float = 1) -> list[Series]:
    """For the rows of `tables.common.spread`, indexed by policy, from the top down."""
    at = {name: scale * numbers(table[name]) for name in _FIGURES}
    places = numbers(range(len(table)))
    notes = [
        f"{policy}, {traces:,} traces\n" + "\n".join(f"{name}: {at[name][row]:.2f}" for name in _FIGURES)
        for row, (policy, traces) in enumerate(table["traces"].items())
    ]
    series = []
    for row, policy in enumerate(table.index):
        style = Style(lighter(policy_style(policy).colour, 0.35))
        box = Series(policy, at["p75"][[row]], places[[row]], style, "bars", [notes[row]], in_legend=False)
        series.append(replace(box, start=at["p25"][[row]], thickness=0.6))
    ends, twice = numbers([*at["least"], *at["most"]]), numbers([*places, *places])
    whiskers = (at["p10"], at["p90"])
    return [
        *series,
        Series(
            "median", at["p50"], places, Style(INK, TICK), "dots", notes, marker_size=16, x_range=whiskers
        ),
        Series("mean", at["mean"], places, Style(INK, "diamond"), "dots", notes, marker_size=9),
        Series("extremes", ends, twice, Style(GREY), "dots", notes * 2, marker_size=5),
    ]
