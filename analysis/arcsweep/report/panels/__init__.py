"""What the report shows, and in which order. A panel for which the store has no data has no views."""

from collections.abc import Iterable
from dataclasses import replace

from arcsweep.report.panels.common import Content, Panel, View
from arcsweep.report.panels.costs import cost_panels, l2arc_panels
from arcsweep.report.panels.over_time import time_panels
from arcsweep.report.panels.policies import policy_panels, write_panels
from arcsweep.report.panels.provenance import provenance_panels
from arcsweep.report.panels.tuning import tuning_panels
from arcsweep.store import Store

__all__ = ["Content", "Panel", "View", "sections"]


def sections(store: Store, baseline: str | None = None) -> dict[str, list[Panel]]:
    """The panels under each heading. Where a store mixes units, a control chooses between them."""
    found: dict[str, list[tuple[str, Panel]]] = {}
    if not store.points.empty:
        wanted = baseline and store.baseline(baseline)
        for part in store.by_unit:
            for heading, panels in _of_one_unit(part, wanted if wanted in part.policies else None).items():
                found.setdefault(heading, []).extend((part.unit, panel) for panel in panels if panel.views)
    found["Provenance"] = [("", panel) for panel in provenance_panels(store) if panel.views]
    return {heading: _joined(panels) for heading, panels in found.items() if panels}


def _of_one_unit(store: Store, baseline: str | None) -> dict[str, Iterable[Panel]]:
    return {
        "Policies": policy_panels(store, baseline),
        "Penalty and tiers": cost_panels(store),
        "L2ARC": l2arc_panels(store),
        "Cache writes": write_panels(store),
        "Tuning": tuning_panels(store),
        "Over time": time_panels(store),
    }


def _joined(of_units: list[tuple[str, Panel]]) -> list[Panel]:
    joined = []
    for name in dict.fromkeys(panel.name for _, panel in of_units):
        alike = [(unit, panel) for unit, panel in of_units if panel.name == name]
        if not alike[0][0]:
            joined.append(alike[0][1])
            continue
        # The units take turns, so that both have their most wanted views.
        ranked = [(at, unit, view) for unit, panel in alike for at, view in enumerate(panel.views)]
        views = [((unit, *key), make) for _, unit, (key, make) in sorted(ranked, key=lambda item: item[0])]
        sentences = (
            part for _, panel in alike for part in panel.caption.removesuffix(".").split(". ") if part
        )
        caption = " ".join(f"{sentence}." for sentence in dict.fromkeys(sentences))
        first = alike[0][1]
        joined.append(replace(first, caption=caption, controls=("Sizes in", *first.controls), views=views))
    return joined
