"""Puts the report together as one HTML file that needs nothing else."""

import json
import re
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from plotly.offline import get_plotlyjs

from arcsweep.reader import current
from arcsweep.report.findings import caveats, findings
from arcsweep.report.findings.wording import counted
from arcsweep.report.panels import Panel, sections
from arcsweep.report.views import pack
from arcsweep.store import Store

_VIEW_BYTES = 10_000_000  # With Plotly's 5 MB and each panel's last view, a page stays under 20 MB.


def write_report(
    store: Store, path: str | Path, baseline: str | None = None, title: str | None = None
) -> None:
    """Writes the page. `baseline` is the policy that changes are first measured against."""
    page = _page(store, baseline, title or store.contents.path.stem)
    Path(path).write_text(page, encoding="utf-8")


def _page(store: Store, baseline: str | None, title: str) -> str:
    by_heading = sections(store, baseline)
    bytes_each = _VIEW_BYTES // sum(map(len, by_heading.values()))
    bodies = {
        heading: "".join(_panel(store, panel, bytes_each) for panel in panels)
        for heading, panels in by_heading.items()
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
        stand_ins=escape(_stand_ins(store)),
        sections="".join(
            f'<section id="{anchor}"><h2>{heading}</h2>{bodies[heading]}</section>'
            for heading, anchor in anchors.items()
        ),
        origin=escape(
            f"From {store.contents.path.name}, written by arcsweep {store.contents.program_version}."
        ),
        style=(assets / "page.css").read_text(encoding="utf-8"),
        plotly=get_plotlyjs(),
        script=(assets / "page.js").read_text(encoding="utf-8"),
    )


def _scope(store: Store) -> str:
    points = store.points
    if points.empty:
        return "No point has a result yet."
    policies = counted(len(store.policies), "policy")
    traces = counted(points["trace"].nunique(), "trace")
    cases = counted(store.scores["case"].nunique(), "case")
    meaning = "A case is one trace at one cache size."
    if len(points) < (every := len(current(store.contents.rows))):
        meaning += f" These are a selection from the store's {every:,} points."
    return f"{counted(len(points), 'point')}: {policies} on {traces}, in {cases}. {meaning}"


def _stand_ins(store: Store) -> str:
    if store.points.empty or not any(store.reference_settings.values()):
        return ""
    labels = [store.label(policy) for policy in store.policies if store.reference_settings[policy]]
    return f"Where those were not run, the nearest setting stands in for them: {'; '.join(labels)}."


def _panel(store: Store, panel: Panel, most_bytes: int) -> str:
    views, left_out = pack(panel, most_bytes)
    if not views:
        return ""
    caption = panel.caption
    if left_out:
        caption += f" There is no room for {counted(left_out, 'more view')}: narrow the report with --where."
    sizes: list[str] = []
    if "Size" in panel.controls:  # For the order of that control's options.
        offered = store.scores[store.scores["size_spec"].isin([view["key"][-1] for view in views])]
        sizes = list(offered.groupby("size_spec", observed=True)["size"].median().sort_values().index)
    # With "<" escaped, no name can end the script element.
    data = json.dumps({"controls": panel.controls, "views": views, "sizes": sizes}).replace("<", "\\u003c")
    return (
        f'<article class="panel" id="{panel.name}"><h3>{escape(panel.title)}</h3>'
        f'<p class="caption">{escape(caption.strip())}</p>'
        f'<script type="application/json">{data}</script></article>'
    )
