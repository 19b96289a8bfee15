"""The panels on one policy's settings."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

from arcsweep import figures, tables
from arcsweep.report.panels.common import Panel, View, plain, with_all
from arcsweep.store import Store
from arcsweep.tables.matched import followers_of
from arcsweep.tables.parameters import crossed
from arcsweep.tables.scattered import is_scattered
from arcsweep.tables.tuning import screened, tuned_policies

_MOST_PAIRS = 45  # Of each policy, those with the parameters that matter most.


def _warnings(store: Store, policies: list[str]) -> str:
    notes = [
        f" In {policy}, {follower} follows {name} where a setting does not name it."
        for policy in policies
        for name in store.axes(policy).columns
        for follower in followers_of(store, policy, name)
    ]
    notes += [
        f" The settings of {policy} are finalists, chosen on samples of all traces, so none is left out."
        for policy in policies
        if screened(store, policy)
    ]
    return "".join(notes)


def tuning_panels(store: Store) -> Iterator[Panel]:
    policies = tuned_policies(store)
    if not policies:
        return
    yield plain(
        "tuning-gains",
        "What tuning gains",
        "Mean gain over the default. Hindsight: each case gets its own best setting. Overall: all get the "
        "one best setting. Held out: each trace gets the setting that is best on the other traces, which is "
        "the fairest guide to a new trace, and a rough one if the traces are few. Its margin is "
        "over traces." + _warnings(store, policies),
        partial(tables.tuning_gains, store),
    )
    yield Panel(
        "held-out",
        "Judged on a trace left out",
        "The setting that is best on all other traces, and its gain over the default there and here."
        + _warnings(store, policies),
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
        pairs = [pair for pair in combinations(names, 2) if crossed(store, policy, *pair)][:_MOST_PAIRS]
        for label, trace in with_all(store.narrow(store.scores, policy=policy)["trace"].unique(), "traces"):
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
    drawn = ", ".join(policy for policy in policies if is_scattered(store, policy))
    fitted = (
        drawn and f" The settings of {drawn} are scattered, so values are put into ranges and effects fitted."
    )
    caption = (
        f"How far the {store.measure.noun} moves between a parameter's best and worst value, all else equal."
    )
    yield Panel("importance", "Which parameters matter", caption + fitted, ("Policy", "Trace"), matter)
    caption = "A mean over all settings of the other parameters. The values are in order, not to scale."
    yield Panel(
        "effect", "The effect of one parameter", caption + fitted, ("Policy", "Parameter", "Trace"), effects
    )
    caption = "Mean change over the cases. Where other parameters vary too, a cell shows their best setting."
    caption += drawn and f" For {drawn} it shows the mean of the scattered settings that fall into it."
    yield Panel("heat-map", "Two parameters together", caption, ("Policy", "Pair", "Trace"), maps)
