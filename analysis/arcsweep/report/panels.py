"""What the report shows, and in which order. A panel for which the store has no data has no views."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations, product

import pandas as pd

from arcsweep import figures, tables
from arcsweep.drawing.chart import Chart
from arcsweep.figures.compare import metric_name
from arcsweep.store import OPTIMUM, Store
from arcsweep.tables.over_time import sampled
from arcsweep.tables.tuning import crossed, tuned_policies

Content = Chart | pd.DataFrame | str
View = tuple[tuple[str, ...], Callable[[], Content]]  # A value for each control, and what to show then.
_SIZE_CONTROLS = ("Trace", "Measure", "Settings")
_CASE_CONTROLS = ("Trace", "Size")


@dataclass(frozen=True)
class Panel:
    """`views` come most wanted first, since the page has room for only so many."""

    name: str
    title: str
    caption: str
    controls: tuple[str, ...]
    views: list[View]


def sections(store: Store, baseline: str | None = None) -> dict[str, list[Panel]]:
    """The panels under each heading."""
    found: dict[str, Iterable[Panel]] = {}
    if not store.points.empty:
        found = {
            "Policies": _policies(store, store.baseline(baseline)),
            "Penalty and tiers": _costs(store),
            "L2ARC": _l2arc(store),
            "Cache writes": _writes(store),
            "Tuning": _tuning(store),
            "Over time": _over_time(store),
        }
    found["Provenance"] = _provenance(store)
    filled = {heading: [panel for panel in panels if panel.views] for heading, panels in found.items()}
    return {heading: panels for heading, panels in filled.items() if panels}


def _plain(name: str, title: str, caption: str, make: Callable[[], Content]) -> Panel:
    return Panel(name, title, caption, (), [((), make)])


def _with_all(values: Iterable[str], word: str) -> list[tuple[str, str | None]]:
    """Options of a control, led by one for all of them together if there are several."""
    options: list[tuple[str, str | None]] = [(value, value) for value in values]
    return [(f"All {word}", None), *options] if len(options) > 1 else options


def _case_views(store: Store, rows: pd.DataFrame, make: Callable[[Store, str, str], Content]) -> list[View]:
    """One middling size of each trace comes before any second one."""
    cases = rows.drop_duplicates("case")
    by_trace = cases.groupby("trace", observed=True)["size"]
    off_middle = (by_trace.cumcount() - by_trace.transform("size") // 2).abs()
    cases = cases.loc[off_middle.sort_values(kind="stable").index]
    keys = zip(cases["trace"], cases["size_spec"], strict=True)
    return [(key, partial(make, store, *key)) for key in keys]


def _size_views(store: Store, metrics: list[str], minus: str | None = None) -> list[View]:
    choices = {"Default": "default"}
    if tuned_policies(store):
        choices["Best at each size"] = "best"
    names = {metric: metric_name(metric) + (f" minus {minus}'s" if minus else "") for metric in metrics}
    return [
        ((trace, names[metric], label), partial(figures.by_size, store, trace, metric, settings, minus))
        for metric, (label, settings) in product(filter(store.has, metrics), choices.items())
        for trace in tables.by_size(store, None, metric, settings)["trace"].unique()
    ]


def _policies(store: Store, baseline: str) -> Iterator[Panel]:
    notes = ["Click a name in the legend to hide its line, or twice to see it alone."]
    if tuned_policies(store):
        notes.append("“Best at each size” is chosen in hindsight, and flatters a policy with many settings.")
    if OPTIMUM in store.policies and (store.points["bypasses"] > 0).any():
        notes.append("min is the ceiling only for policies that insert every miss.")
    views = _size_views(store, ["hit_ratio"])
    if len(store.policies) > 2:
        views += _size_views(store, ["hit_ratio"], baseline)
    views += _size_views(store, ["byte_hit_ratio", "cache_writes"])
    yield Panel("by-size", "Hit ratio against cache size", " ".join(notes), _SIZE_CONTROLS, views)
    rivals = [policy for policy in store.policies if policy != OPTIMUM]
    if len(rivals) < 2:
        yield _plain("points", "Hit ratios", "", partial(tables.by_size, store))
        return
    baselines = list(dict.fromkeys([baseline, *rivals]))
    kinds = {"Trace": figures.change_by_trace, "Size": figures.change_by_size}
    yield Panel(
        "change",
        "Change against a baseline",
        "Policies at their default settings. Each trace counts once, whatever its length.",
        ("Baseline", "Spread by"),
        [((base, kind), partial(make, store, base)) for base in baselines for kind, make in kinds.items()],
    )
    yield Panel(
        "ranking",
        "Ranking",
        "Means over the cases that a policy shares with the baseline. The deviation is the standard "
        "deviation of the traces' mean changes.",
        ("Baseline",),
        [((base,), partial(tables.ranking, store, base)) for base in baselines],
    )
    caption = "The lead is over the next policy. “Tuned” is the best point of the case, in hindsight."
    yield _plain("winners", "Who wins where", caption, partial(tables.winners, store))


def _writes(store: Store) -> Iterator[Panel]:
    rows = store.scores[store.scores["policy"] != OPTIMUM]
    if not rows["case"].duplicated().any():
        return
    views: list[View] = []
    for label, trace in _with_all(rows["trace"].unique(), "traces"):
        sizes = store.narrow(rows, trace=trace)["size_spec"].unique()
        for size_label, size in _with_all(sizes, "sizes"):
            views.append(((label, size_label), partial(figures.write_tradeoff, store, trace, size)))
    yield Panel(
        "writes",
        "Hit ratio against cache writes",
        "Cache writes are insertions plus write hits: the wear on a flash cache. Up and to the left is "
        "better, and the Pareto front joins the settings that no other beats on both counts. Large marks "
        "are defaults and small ones other settings, each a mean over the chosen cases, if run in all.",
        _CASE_CONTROLS,
        sorted(views, key=lambda view: view[0][1] != "All sizes"),
    )


def _tuning(store: Store) -> Iterator[Panel]:
    policies = tuned_policies(store)
    if not policies:
        return
    yield _plain(
        "tuning-gains",
        "What tuning gains",
        "Mean gain over the default. Hindsight: each case gets its own best setting. Overall: all get the "
        "one best setting. Held out: each trace gets the setting that is best on the other traces, which is "
        "the fairest guide to a new trace, and a rough one if the traces are few.",
        partial(tables.tuning_gains, store),
    )
    yield Panel(
        "held-out",
        "Judged on a trace left out",
        "The setting that is best on all other traces, and its gain over the default there and here.",
        ("Policy",),
        [
            ((policy,), partial(tables.held_out, store, policy))
            for policy in policies
            if len(store.traces) > 1
        ],
    )
    yield from _parameters(store, policies)
    yield Panel(
        "best-settings",
        "The best setting beside the default",
        "Chosen in hindsight for each case. A tie goes to the setting that changes the fewest parameters.",
        ("Policy",),
        [((policy,), partial(tables.best_settings, store, policy)) for policy in policies],
    )


def _parameters(store: Store, policies: list[str]) -> Iterator[Panel]:
    matter: list[View] = []
    effects: list[View] = []
    maps: list[View] = []
    for policy in policies:
        names = tables.importance(store, policy)["parameter"].tolist()
        pairs = [pair for pair in combinations(names, 2) if crossed(store, policy, *pair)]
        for label, trace in _with_all(store.narrow(store.scores, policy=policy)["trace"].unique(), "traces"):
            if len(names) > 1:
                matter.append(((policy, label), partial(figures.importance, store, policy, trace)))
            effects += [
                ((policy, name, label), partial(figures.effect, store, policy, name, trace)) for name in names
            ]
            maps += [
                ((policy, f"{x} and {y}", label), partial(figures.heat_map, store, policy, x, y, trace))
                for x, y in pairs
            ]
    for views in (matter, effects, maps):
        views.sort(key=lambda view: view[0][-1] != "All traces")
    caption = "How far the hit ratio moves between a parameter's best and worst value, with all else equal."
    yield Panel("importance", "Which parameters matter", caption, ("Policy", "Trace"), matter)
    caption = "A mean over all settings of the other parameters. The values are in order, not to scale."
    yield Panel("effect", "The effect of one parameter", caption, ("Policy", "Parameter", "Trace"), effects)
    caption = "Mean change over the cases. Where other parameters vary too, a cell shows their best setting."
    yield Panel("heat-map", "Two parameters together", caption, ("Policy", "Pair", "Trace"), maps)


def _over_time(store: Store) -> Iterator[Panel]:
    rows, samples = sampled(store), store.contents.timeline
    with_p = rows[rows.index.isin(samples["row"][samples["p"].notna()].unique())]
    with_state = rows[rows.index.isin(samples["row"][samples["state"] >= 0].unique())]
    caption = "Each sample covers the stretch of the trace since the one before."
    views = _case_views(store, rows, figures.hit_ratio_over_time)
    yield Panel("timeline", "Hit ratio over time", caption, _CASE_CONTROLS, views)
    caption = "p is the room that ARC wants for pages seen once: a high p favours recency over frequency."
    views = _case_views(store, with_p, figures.p_over_time)
    yield Panel("p", "ARC's target over time", caption, _CASE_CONTROLS, views)
    caption = "The filter is off only in the unstable state. A stay shorter than a sample may not show."
    views = _case_views(store, with_state, figures.marc_states)
    yield Panel("states", "mARC's states", caption, _CASE_CONTROLS, views)
    yield Panel(
        "active-pages",
        "Active and unique pages",
        "A property of the trace alone. Both lines flat: a stable working set. Both rising: a new one. "
        "Only the unique line rising: pages used once. The active line always ends at 0, with the trace.",
        ("Trace",),
        [((trace,), partial(figures.active_pages, store, trace)) for trace in store.traces],
    )


def _costs(store: Store) -> Iterator[Panel]:
    if not store.has("penalty"):
        return
    by_priority = [name for name in store.points.columns if re.fullmatch(r"priority\d+_hit_ratio", name)]
    yield Panel(
        "penalty",
        "Penalty against cache size",
        "A late access pays a penalty, and more the higher its priority. Priority 0 is the highest.",
        _SIZE_CONTROLS,
        _size_views(store, ["penalty", *by_priority, "mean_latency"]),
    )
    caption = (
        "Means over the cases that all of these have. The penalty is relative to the highest of the case."
    )
    yield _plain("penalties", "Penalty and priorities", caption, partial(tables.penalties, store))
    views = _case_views(store, store.reference_with("penalty"), figures.hits_by_tier)
    caption = "A bar's length is the priority's hit ratio; its shades are the tiers that served the hits."
    yield Panel("tiers", "Hits by priority and tier", caption, _CASE_CONTROLS, views)


def _l2arc(store: Store) -> Iterator[Panel]:
    rows = store.attach(store.scores, "l2_size").query("l2_size > 0")
    caption = (
        "For one size of ARC. Up and to the left is better; hover for a dot's setting. An L2ARC hit is a "
        "miss of the ARC, so no other section counts it."
    )
    views = _case_views(store, rows, figures.l2arc)
    yield Panel("l2arc", "The L2ARC's hits against its writes", caption, _CASE_CONTROLS, views)
    caption = "The net gain is the hits of ARC and L2ARC together, less those of the same ARC with no L2ARC."
    views = [((trace,), partial(tables.l2arc, store, trace)) for trace in rows["trace"].unique()]
    yield Panel("l2arc-table", "Is an L2ARC worth it?", caption, ("Trace",), views)


def _provenance(store: Store) -> Iterator[Panel]:
    if len(tables.failures(store)):
        caption = "Running the grid again retries them."
        yield _plain("failures", "Failed points", caption, partial(tables.failures, store))
    if not store.points.empty:
        caption = "The footprint is the number of distinct pages or objects."
        yield _plain("traces", "Traces", caption, partial(tables.traces, store))
    grids = tables.grids(store)
    caption = "Each grid that was run into this store. Running one again completes it."
    yield _plain("grids", "Grids", caption, lambda: grids.drop(columns="text"))
    views: list[View] = [
        ((str(grid),), partial(str, text)) for grid, text in zip(grids["grid"], grids["text"], strict=True)
    ]
    yield Panel("grid-text", "The grid file", "", ("Grid",), views[::-1])
