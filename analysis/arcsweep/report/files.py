"""The report's figures and tables as files, for a paper."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from arcsweep.drawing.chart import Chart
from arcsweep.errors import require_known
from arcsweep.export import to_csv
from arcsweep.report.panels import sections
from arcsweep.report.views import MOST_VIEWS, is_blank
from arcsweep.store import Store


def save_files(
    store: Store, folder: Path, figure_format: str, baseline: str | None, only: Sequence[str]
) -> int:
    """Writes each view of the panels named in `only`, or of all, and returns the number of files."""
    panels = {panel.name: panel for of_section in sections(store, baseline).values() for panel in of_section}
    for name in only:
        require_known("panel", name, panels)
    folder.mkdir(parents=True, exist_ok=True)
    stems: set[str] = set()
    for name in dict.fromkeys(only or panels):
        if len(panels[name].views) > MOST_VIEWS:
            print(f"Saving only the first {MOST_VIEWS} views of {name}; --where chooses.", file=sys.stderr)
        for key, make in panels[name].views[:MOST_VIEWS]:
            content = make()
            if isinstance(content, Chart) and not is_blank(content):
                content.save(folder / f"{_new_stem([name, *key], stems)}.{figure_format}")
            elif isinstance(content, pd.DataFrame) and not is_blank(content):
                to_csv(content, folder / f"{_new_stem([name, *key], stems)}.csv")
    return len(stems)


def _new_stem(words: list[str], taken: set[str]) -> str:
    """Safe in any file system, shell or LaTeX source, whatever a trace is called."""
    plain = "_".join(
        re.sub(r"[^a-z0-9]+", "-", word.lower().replace("%", "pc")).strip("-")[:60] for word in words
    )
    stem, copy = plain, 1
    while stem in taken:
        copy += 1
        stem = f"{plain}_{copy}"
    taken.add(stem)
    return stem
