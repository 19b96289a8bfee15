"""Puts the report together as one HTML file that needs nothing else."""

import json
import re
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from plotly.offline import get_plotlyjs

from arcsweep.reader import current
from arcsweep.replace import replacing
from arcsweep.report.findings import caveats, findings
from arcsweep.report.panels import Panel, sections
from arcsweep.report.views import Packed, compressed, pack
from arcsweep.store import Store
from arcsweep.tables.common import sizes_in_order
from arcsweep.text import counted

_SCRIPTS = ("page.table.js", "page.chart.js", "page.js")
_PAGE_BYTES = 19_000_000  # The rest of 20 MB is for the page's text.


def write_report(
    store: Store, path: str | Path, baseline: str | None = None, title: str | None = None
) -> None:
    """Writes the page. `baseline` is the policy that changes are first measured against."""
    page = _page(store, baseline, title or store.contents.path.stem)
    with replacing(path) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")


def _page(store: Store, baseline: str | None, title: str) -> str:
    by_heading, plotly = sections(store, baseline), get_plotlyjs()
    every = [panel for panels in by_heading.values() for panel in panels]
    sizes = [] if store.points.empty else sizes_in_order(store.scores)
    packed = pack(every, store.points["trace"].nunique(), _PAGE_BYTES - len(plotly.encode()))
    articles = {panel.name: _panel(panel, views, sizes) for panel, views in zip(every, packed, strict=True)}
    bodies = {
        heading: "".join(articles[panel.name] for panel in panels) for heading, panels in by_heading.items()
    }
    anchors = {
        heading: re.sub(r"\W", "-", heading.lower()) + "-section" for heading, body in bodies.items() if body
    }
    assets = files("arcsweep.report")
    return Template((assets / "page.html").read_text(encoding="utf-8")).substitute(
        title=escape(title),
        scope=escape(_scope(store)),
        links="".join(f'<a href="#{anchor}">{heading}</a>' for heading, anchor in anchors.items()),
        caveats="".join(f'<p class="caveat">{escape(note)}</p>' for note in caveats(store)),
        findings="".join(
            f"<li><strong>{escape(finding.headline)}</strong> {escape(finding.detail)}</li>"
            for finding in findings(store, baseline)
        ),
        terms=escape(_terms(store)),
        sections="".join(
            f'<section id="{anchor}"><h2>{heading}</h2>{bodies[heading]}</section>'
            for heading, anchor in anchors.items()
        ),
        origin=escape(
            f"From {store.contents.path.name}, written by arcsweep {store.contents.program_version}."
        ),
        style=(assets / "page.css").read_text(encoding="utf-8"),
        plotly=plotly,
        script="".join((assets / name).read_text(encoding="utf-8") for name in _SCRIPTS),
    )


def _scope(store: Store) -> str:
    points = store.points
    if points.empty:
        return "There is no exact result yet."
    results = counted(len(points), "estimate" if store.sampling else "result")
    policies = counted(len(store.policies), "policy")
    traces = counted(points["trace"].nunique(), "trace")
    cases = counted(store.scores["case"].nunique(), "case")
    meaning = "A case is one trace at one cache size."
    rows = points["seeds"].sum() if store.sampling else len(points)
    if rows < (every := len(current(store.contents.rows))):
        meaning += f" These are a selection from the store's {every:,} rows."
    return f"{results}: {policies} on {traces}, in {cases}. {meaning}"


def _terms(store: Store) -> str:
    if store.points.empty:
        return ""
    measure = store.measure
    labels = [store.label(policy) for policy in store.contenders if store.reference_settings[policy]]
    return (
        f"Points are percentage points of {measure.noun}{measure.meaning and ': ' + measure.meaning}. Means "
        "count each trace once, and ± gives their 95% interval over traces. Untuned means at the default "
        "settings."
    ) + (f" Where those were not run, the nearest setting stands in: {'; '.join(labels)}." if labels else "")


def _panel(panel: Panel, packed: Packed, sizes: list[str]) -> str:
    if not packed.sheets:
        return ""
    caption = panel.caption
    if left_out := len(panel.views) - packed.tried:
        caption += f" There is no room for {counted(left_out, 'more view')}: narrow the report with --where."
    offered = {value for keys in packed.keys for key in keys for value in key}
    index = {"keys": packed.keys, "sizes": [size for size in sizes if size in offered]}
    # All that a user named is in base64, so nothing can end the script element.
    data = {"controls": panel.controls, "index": compressed(json.dumps(index)), "sheets": packed.sheets}
    return (
        f'<article class="panel" id="{panel.name}"><h3>{escape(panel.title)}</h3>'
        f'<p class="caption">{escape(caption.strip())}</p>'
        f'<script type="application/json">{json.dumps(data)}</script></article>'
    )
