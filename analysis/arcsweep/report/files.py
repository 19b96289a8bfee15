"""The report's figures and tables as files, for a paper."""

import os
import re
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import pandas as pd

from arcsweep.drawing.chart import Chart
from arcsweep.errors import require_known
from arcsweep.export import to_csv
from arcsweep.report.panels import Panel, View, sections
from arcsweep.report.views import is_blank
from arcsweep.store import Store

_MOST_VIEWS = 200  # Of one panel.
_MOST_MAIN_VIEWS = 12
_FIGURES_A_PROCESS = 12  # Fewer would not repay starting it.
_MOST_PROCESSES = 8


@dataclass(frozen=True)
class Look:
    format: str
    inches: float
    title: bool


def chosen_views(store: Store, baseline: str | None, only: Sequence[str]) -> list[View]:
    """The views of the panels named in `only`, or of all, each with its panel's name first in its key."""
    panels = {panel.name: panel for of_section in sections(store, baseline).values() for panel in of_section}
    chosen = {}
    for name in only or panels:
        require_known("panel", name, ["main", *panels])
        for panel in panels.values() if name == "main" else [panels[name]]:
            views, most = panel.views if only else _usual(panel), _MOST_VIEWS
            if name == "main":
                views, most = _main(panel), _MOST_MAIN_VIEWS
            if len(views) > most:
                print(
                    f"Saving only the first {most} views of {panel.name}; --where chooses.", file=sys.stderr
                )
            chosen.update({(panel.name, *key): make for key, make in views[:most]})
    return list(chosen.items())


def _usual(panel: Panel) -> list[View]:
    """Less the many variants that only somebody who asks for this panel wants."""
    controls = [control for control in ("From", "Lines") if control in panel.controls]
    return [view for view in panel.views if _as_first(panel, view[0], *controls)]


def _as_first(panel: Panel, key: tuple[str, ...], *controls: str) -> bool:
    """Whether these controls stand as in the first view of the same unit."""
    first = next(one for one, _ in panel.views if panel.controls[:1] != ("Sizes in",) or one[0] == key[0])
    return all(key[at] == first[at] for at in map(panel.controls.index, controls))


def _main(panel: Panel) -> list[View]:
    """What a paper leads with: misses by size, their reduction, the ranking and what tuning is worth."""
    as_first = partial(_as_first, panel)
    tests: dict[str, Callable[[tuple[str, ...]], bool]] = {
        "by-size": lambda key: key[-2:] in (("Miss ratio", "Default"), ("Byte miss ratio", "Default")),
        "reduction": lambda key: as_first(key, "From", "Group"),
        "percentiles": lambda key: as_first(key, "From"),
        "change": lambda key: as_first(key, "Baseline", "Spread by"),
        "ranking": lambda key: as_first(key, "Baseline"),
        "tuning-gains": lambda key: True,
        "importance": lambda key: as_first(key, "Trace"),
    }
    return [view for view in panel.views if panel.name in tests and tests[panel.name](view[0])]


def save_files(views: Sequence[View], folder: Path, look: Look) -> int:
    """Writes the views, showing progress, and returns the number of files."""
    folder.mkdir(parents=True, exist_ok=True)
    stems: set[str] = set()
    charts = {}
    progress = _Progress()
    for done, (key, make) in enumerate(views):
        progress.show(f"Preparing {done:,} of {len(views):,} figures and tables")
        content = make()
        if isinstance(content, Chart) and not is_blank(content):
            charts[folder / f"{_new_stem(list(key), stems)}.{look.format}"] = content
        elif isinstance(content, pd.DataFrame) and not is_blank(content):
            to_csv(content, folder / f"{_new_stem(list(key), stems)}.csv")
    for done, _ in enumerate(_drawn(charts, look), start=1):
        hint = "; --only main saves fewer" if len(charts) > 50 else ""
        progress.show(f"Saved {done:,} of {len(charts):,} figures{hint}")
    progress.clear()
    return len(stems)


def _drawn(charts: dict[Path, Chart], look: Look) -> Iterator[None]:
    """Saves them on all cores, and yields after each."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    processes = min(cores, _MOST_PROCESSES, len(charts) // _FIGURES_A_PROCESS)
    save = partial(Chart.save, width=look.inches, title=look.title)
    if processes < 2:
        yield from map(save, charts.values(), charts)
        return
    pool = ProcessPoolExecutor(processes, get_context("spawn"))
    try:
        yield from pool.map(save, charts.values(), charts)
    finally:
        pool.shutdown(cancel_futures=True)


class _Progress:
    """One line that is redrawn on a terminal, and a line now and then in a log."""

    def __init__(self) -> None:
        self._terminal = sys.stderr.isatty()
        self._next = 0.0

    def show(self, text: str) -> None:
        if time.monotonic() >= self._next:
            sys.stderr.write(f"\r{text}\033[K" if self._terminal else f"{text}\n")
            sys.stderr.flush()
            self._next = time.monotonic() + (0.1 if self._terminal else 10)

    def clear(self) -> None:
        sys.stderr.write("\r\033[K" if self._terminal else "")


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
