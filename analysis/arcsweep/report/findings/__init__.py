"""The report's opening: what the store shows, in sentences that say what they rest on."""

from arcsweep import tables
from arcsweep.report.findings.costs import l2arc, penalty, writes
from arcsweep.report.findings.leaders import leaders_by_trace, overall_leader
from arcsweep.report.findings.tuning import tuning_gains
from arcsweep.report.findings.wording import Finding, counted
from arcsweep.store import Store


def findings(store: Store, baseline: str | None = None) -> list[Finding]:
    """Which policy and settings win, where, and by how much."""
    if store.points.empty:
        return []
    baseline = store.baseline(baseline)
    return [
        *overall_leader(store, baseline),
        *leaders_by_trace(store),
        *penalty(store),
        *l2arc(store),
        *writes(store),
        *tuning_gains(store),
    ]


def caveats(store: Store) -> list[str]:
    """What is missing from the numbers."""
    failed, superseded = len(tables.failures(store)), int(store.contents.rows["superseded"].sum())
    notes = []
    if failed:
        notes.append(f"Left out because they failed: {counted(failed, 'point')}, listed under Provenance.")
    for grid in tables.grids(store).query("missing > 0").to_dict("records"):
        notes.append(
            f"Grid {grid['grid']} lacks {grid['missing']:,} of its {counted(grid['points'], 'point')}."
        )
    if superseded:
        notes.append(
            f"Left out because their trace or policy has since changed: {counted(superseded, 'point')}."
        )
    return notes
