"""What happens along a trace."""

from dataclasses import replace

from arcsweep.drawing.axes import category_axis, evenly, rows_height, thinning_note
from arcsweep.drawing.chart import Chart
from arcsweep.drawing.shapes import Axis, Series, numbers
from arcsweep.drawing.style import GREY, INK, Style, policy_style, ramp_style
from arcsweep.figures.common import groups, highest_first, line, named, scope, stamped
from arcsweep.reader import MARC_STATES
from arcsweep.store import Store
from arcsweep.tables import over_time
from arcsweep.tables.matched import dragged_in_grid

_MOST_SETTINGS = 9


def _position_axis(store: Store, trace: str) -> Axis:
    return Axis("Position in the trace (accesses)", limits=(0, store.trace_record(trace).summary["accesses"]))


def _lines(
    store: Store, trace: str, size: int | str, swept: tuple[str, str] | None, column: str, what: str, y: Axis
) -> Chart:
    table = over_time.timeline(store, trace, size, swept=swept).dropna(subset=column)
    title, note = f"{what} along {scope(trace, size)}", ""
    if swept:
        policy, parameter = swept
        every = list(groups(table, "setting"))
        shown = [every[at] for at in evenly(len(every), _MOST_SETTINGS)]
        values, others = store.axes(policy)[parameter], dragged_in_grid(store, policy, parameter)
        curves = [
            (f"{parameter}={values[setting]}", rows, ramp_style(at, len(shown)))
            for at, (setting, rows) in enumerate(shown)
        ]
        title = f"{policy}: {title}"
        note = f"{len(shown)} of {len(every):,} values are shown. " if len(shown) < len(every) else ""
        note += "".join(f"{name} follows {parameter}. " for name in others)
    else:
        curves = [(named(rows), rows, policy_style(policy)) for policy, rows in highest_first(table, column)]
    series = [
        line(name, rows["end"], 100 * numbers(rows[column]), replace(style, width=1.6))
        for name, rows, style in curves
    ]
    note += thinning_note(max((len(rows) for _, rows, _ in curves), default=0))
    return Chart(title, _position_axis(store, trace), y, series, note=note.strip())


@stamped
def hit_ratio_over_time(
    store: Store, trace: str, size: int | str, swept: tuple[str, str] | None = None
) -> Chart:
    """The hit ratio within each sample's stretch of the trace: of each policy, or as in `tables.timeline`."""
    return _lines(store, trace, size, swept, "hit_ratio", "Hit ratio", Axis("Hit ratio (%)", from_zero=True))


@stamped
def p_over_time(store: Store, trace: str, size: int | str, swept: tuple[str, str] | None = None) -> Chart:
    """ARC's target for the list of pages seen once, at the end of each sample."""
    y = Axis("p (% of the cache size)", from_zero=True)
    return replace(_lines(store, trace, size, swept, "p_share", "The target p", y), height=340)


@stamped
def marc_states(store: Store, trace: str, size: int | str) -> Chart:
    """The state that mARC was in at the end of each sample."""
    table = over_time.timeline(store, trace, size).dropna(subset="state")
    table["stay"] = (table["state"] != table["state"].shift()).cumsum()
    table["start"] = table["end"] - table["accesses"]
    stays = table.groupby("stay").agg(state=("state", "first"), start=("start", "first"), end=("end", "last"))
    series = []
    for state, rows in groups(stays, "state"):
        row = MARC_STATES.index(state)
        style = policy_style("marc")
        notes = [f"{start:,} to {end:,}" for start, end in zip(rows["start"], rows["end"], strict=True)]
        bars = Series(state, numbers(rows["end"]), numbers([row] * len(rows)), style, "bars", notes)
        series.append(replace(bars, start=numbers(rows["start"]), in_legend=False))
    return Chart(
        f"States of {named(table) if len(table) else 'marc'} along {scope(trace, size)}",
        _position_axis(store, trace),
        category_axis("", MARC_STATES, downwards=True),
        series,
        height=rows_height(len(MARC_STATES)),
    )


@stamped
def active_pages(store: Store, trace: str) -> Chart:
    """The A-U plot of the mARC paper: pages seen so far, and those of them that will be seen again."""
    table = over_time.active_pages(store, trace)
    unit = "pages" if store.trace_record(trace).summary["page_bytes"] else "objects"
    return Chart(
        f"Active and unique {unit} of {trace}",
        _position_axis(store, trace),
        Axis(f"{unit.capitalize()} (count)", from_zero=True),
        [
            line("unique (seen so far)", table["position"], table["unique"], Style(GREY, None, "dash")),
            line("active (to be reused)", table["position"], table["active"], Style(INK, None)),
        ],
        height=340,
    )
