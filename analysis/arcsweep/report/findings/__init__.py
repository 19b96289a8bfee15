"""The report's opening: what the store shows, in sentences that say what they rest on."""

from collections.abc import Iterator
from dataclasses import replace

from arcsweep import tables
from arcsweep.report.findings.costs import l2arc, penalty, writes
from arcsweep.report.findings.leaders import leaders_by_trace, overall_leader, reduction
from arcsweep.report.findings.tuning import tuning_gains
from arcsweep.report.findings.wording import Finding, listed
from arcsweep.store import Store
from arcsweep.text import counted


def findings(store: Store, baseline: str | None = None) -> list[Finding]:
    """Which policy and settings win, where, by how much, and how surely."""
    if store.points.empty:
        return []
    wanted = baseline and store.baseline(baseline)
    found = []
    for part in store.by_unit:
        marks = filter(None, ["estimate" if part.sampling else "", part.unit and f"sizes in {part.unit}"])
        start = ", ".join(marks).capitalize()
        for finding in _of_one_unit(part, wanted if wanted in part.policies else None):
            found.append(replace(finding, headline=f"{start}: {finding.headline}") if start else finding)
    return found


def _of_one_unit(store: Store, baseline: str | None) -> Iterator[Finding]:
    yield from overall_leader(store, store.baseline(baseline))
    yield from reduction(store, baseline)
    for find in (leaders_by_trace, penalty, l2arc, writes, tuning_gains):
        yield from find(store)


def _on_estimates(store: Store) -> Iterator[str]:
    if store.sampling:
        yield f"Every number here is an estimate from a {store.sampling} of the keys. " + _noise(store)
    elif not store.contents.estimates and (count := len(store.contents.other_rows)):
        yield f"Left out because they are not exact: {counted(count, 'estimate')}. --estimates reports those."


def _noise(store: Store) -> str:
    column = f"{store.measure.column}_margin"
    if not store.has(column):
        return "It has no error bars, which take several values of sampling_seed."
    return (
        f"Over seeds, the 95% margin of a {store.measure.noun} is ±{100 * store.points[column].mean():.2f} "
        "points on average. A bias that all samples share is not in that."
    )


def caveats(store: Store) -> list[str]:
    """What is missing from the numbers."""
    failed, superseded = len(tables.failures(store)), int(store.contents.rows["superseded"].sum())
    notes = list(_on_estimates(store))
    if len(left := tables.left_out(store)["trace"].unique().tolist()):
        notes.append(
            f"Left out by the run, wholly or at some size: {counted(len(left), 'trace')} ({listed(left)}). "
            "The reasons are under Provenance."
        )
    if len(store.by_unit) > 1:
        units = " and in ".join(part.unit for part in store.by_unit)
        notes.append(f"This store has caches sized in {units}. They are ranked apart.")
    if failed:
        notes.append(f"Left out because they failed: {counted(failed, 'result')}, listed under Provenance.")
    for grid in tables.grids(store).query("missing > 0").to_dict("records"):
        notes.append(
            f"Grid {grid['grid']} lacks {grid['missing']:,} of its {counted(grid['points'], 'result')}."
        )
    if superseded:
        notes.append(
            f"Left out because their trace or policy has since changed: {counted(superseded, 'result')}."
        )
    return notes
