"""The panels that set policies against each other."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from arcsweep import figures, tables
from arcsweep.figures.boxes import BOX_NOTE
from arcsweep.measures import OPTIMUM, SIZED_BOUND
from arcsweep.report.panels.common import CASE_CONTROLS, Panel, View, plain, size_panel, with_all
from arcsweep.store import Store
from arcsweep.tables.common import contending, sizes_in_order
from arcsweep.tables.reduction import group_names, reduction_baseline
from arcsweep.tables.tuning import tuned_policies


def policy_panels(store: Store, wanted: str | None) -> Iterator[Panel]:
    baseline = store.baseline(wanted)
    yield _by_size(store, baseline)
    if len(store.contenders) < 2:
        yield plain("points", "Hit ratios", "", partial(tables.by_size, store))
        return
    if len(store.traces) > 1:
        yield from _reduction(store, reduction_baseline(store, wanted))
    baselines = list(dict.fromkeys([baseline, *store.contenders]))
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
        "Means over the cases that a policy shares with the baseline. A change within its 95% margin over "
        "traces is undecided. The deviation is the standard deviation of the traces' mean changes.",
        ("Baseline",),
        [((base,), partial(tables.ranking, store, base)) for base in baselines],
    )
    caption = "The lead is over the next policy. “Tuned” is the best result of the case, in hindsight."
    yield plain("winners", "Who wins where", caption, partial(tables.winners, store))


def _by_size(store: Store, baseline: str) -> Panel:
    notes = ["Click a name in the legend to hide its line, or twice to see it alone."]
    if tuned_policies(store):
        notes.append("“Best at each size” is chosen in hindsight, and flatters a policy with many settings.")
    if OPTIMUM in store.policies and (store.points["size_unit"] == "bytes").all():
        notes.append(f"With sizes in bytes min is no optimum; the ceiling there is {SIZED_BOUND}.")
    elif OPTIMUM in store.policies and (contending(store.points)["bypasses"] > 0).any():
        notes.append("min is the ceiling only for policies that insert every miss.")
    ranked_by = "penalty" if store.by == "penalty" else store.measure.column
    first = ["hit_ratio" if store.by == "misses" else ranked_by, "miss_ratio", ranked_by, "hit_ratio"]
    metrics: list[tuple[str, str | None]] = [
        (name, None) for name in dict.fromkeys([*first, "byte_miss_ratio"])
    ]
    if len(store.policies) > 2 and not store.sampling:  # The error bars are not those of a difference.
        metrics.append(("hit_ratio", baseline))
    metrics += [
        (name, None) for name in ("byte_hit_ratio", "cache_writes", "bytes_written") if name != ranked_by
    ]
    return size_panel(store, "by-size", "Hits and misses against cache size", " ".join(notes), metrics)


def _reduction(store: Store, baseline: str) -> Iterator[Panel]:
    kinds = {"Misses": "misses"} | ({"Byte misses": "byte_misses"} if store.has("byte_hit_ratio") else {})
    if store.by == "byte_misses":
        kinds = dict(reversed(kinds.items()))
    baselines = list(dict.fromkeys([baseline, *store.contenders]))
    names = group_names(store)
    groups = with_all(names, "traces") if len(names) > 1 else [("All traces", None)]
    sizes = with_all(sizes_in_order(store.reference), "sizes")
    views: list[View] = [
        ((base, kind, group_label, size_label), partial(figures.reduction, store, base, of, size, group))
        for base, (kind, of), (group_label, group), (size_label, size) in product(
            baselines, kinds.items(), groups, sizes[:20]
        )
    ]
    # Those that need the fewest controls moved come first.
    start = views[0][0]
    views.sort(key=lambda view: sum(map(str.__ne__, view[0], start)))
    caption = f"The share of the baseline's misses that a policy spares, at its defaults. {BOX_NOTE}"
    yield Panel("reduction", "Reduction of misses", caption, ("From", "Of", "Group", "Size"), views)
    views = [
        ((base, kind), partial(tables.reduction_spread, store, base, of))
        for base, (kind, of) in product(baselines, kinds.items())
    ]
    caption = "The same in figures. P10 is the reduction that a tenth of the traces fall short of."
    yield Panel("percentiles", "Percentiles of the reduction", caption, ("From", "Of"), views)


def write_panels(store: Store) -> Iterator[Panel]:
    rows = contending(store.scores)
    if not rows["case"].duplicated().any():
        return
    cases = rows.drop_duplicates("case")
    sizes: dict[str | None, list[str]] = {None: list(cases["size_spec"].unique())}
    for name, size in zip(cases["trace"].tolist(), cases["size_spec"].tolist(), strict=True):
        sizes.setdefault(name, []).append(size)
    views: list[View] = [
        ((label, size_label), partial(figures.write_tradeoff, store, trace, size))
        for label, trace in with_all(cases["trace"].unique(), "traces")
        for size_label, size in with_all(sizes[trace], "sizes")
    ]
    early = {key for key, _ in views[:10]}
    yield Panel(
        "writes",
        "Hit ratio against cache writes",
        "Cache writes are insertions plus write hits: the wear on a flash cache. Up and to the left is "
        "better, and the Pareto front joins the settings that no other beats on both counts. Large marks "
        "are defaults and small ones other settings, each a mean over the chosen cases, if run in all.",
        CASE_CONTROLS,
        sorted(views, key=lambda view: view[0][1] != "All sizes" and view[0] not in early),
    )
