"""How far a mean over traces can be trusted, and what it rests on."""

from dataclasses import dataclass, replace

import pandas as pd

from arcsweep.intervals import margin
from arcsweep.report.findings.wording import points
from arcsweep.store import Store

_FEW_PAGES = 50


@dataclass(frozen=True)
class Evidence:
    """Prints as "0.10 ± 0.19 points", without the sign."""

    mean: float
    margin: float  # Of the 95% interval; NaN for one trace.
    unit: str = "points"
    warnings: tuple[str, ...] = ()

    @staticmethod
    def of(values: "pd.Series[float]", unit: str = "points") -> "Evidence":
        return Evidence(values.mean(), margin(values.std(), len(values)), unit)

    @property
    def undecided(self) -> bool:
        return self.margin > 0 and abs(self.mean) <= self.margin

    @property
    def verdict(self) -> str:
        return ", which is undecided" if self.undecided else ""

    def __str__(self) -> str:
        if pd.isna(self.margin):
            return points(self.mean) if self.unit == "points" else f"{abs(self.mean):.1f}%"
        if self.unit == "points":
            digits = 2 if max(abs(self.mean), self.margin) >= 0.02 else 4
            return f"{abs(self.mean):.{digits}f} ± {self.margin:.{digits}f} points"
        return f"{abs(self.mean):.1f}% ± {self.margin:.1f}%"


def weigh(store: Store, rows: pd.DataFrame, unit: str = "points") -> Evidence:
    """The mean `change_points` of these cases, and a warning if one trace or tiny caches carry it."""
    if "source" not in rows:
        sources = store.scores.drop_duplicates("trace").astype({"trace": object}).set_index("trace")["source"]
        rows = rows.assign(source=rows["trace"].map(sources))
    of_traces = _of_traces(rows)
    evidence = Evidence.of(of_traces, unit)

    def carried(by: str, rest: float) -> str:
        """Without its carrier, less than half of the mean is left."""
        if abs(evidence.mean) < 0.005 or rest / evidence.mean >= 0.5:
            return ""
        left = f"{abs(rest):.1f}%" if unit == "%" else points(rest)
        turned = " the other way" if rest * evidence.mean < 0 else ""
        return f"Most of that comes from {by}: the rest give {left}{turned}."

    warnings = ["That rests on one trace, so it has no interval and may not hold on another."]
    if len(of_traces) > 1:
        strongest = (of_traces * evidence.mean).idxmax()
        warnings = [carried(f"one trace, {strongest}", of_traces.drop(strongest).mean())]
    tiny, few = _is_tiny(store, rows), f"caches that hold fewer than {_FEW_PAGES} pages or objects"
    if tiny.all():
        warnings.append(f"All of it is from {few}.")
    elif tiny.any():
        warnings.append(carried(few, _of_traces(rows[~tiny]).mean()))
    return replace(evidence, warnings=tuple(filter(None, warnings)))


def _of_traces(rows: pd.DataFrame) -> "pd.Series[float]":
    return rows.groupby("source", observed=True)["change_points"].mean()


def _is_tiny(store: Store, rows: pd.DataFrame) -> "pd.Series[bool]":
    def per_object(trace: str) -> float:
        summary = store.trace_record(trace).summary
        in_bytes = store.size_unit(trace) == "bytes"
        return float(summary["footprint_bytes"] / summary["footprint"]) if in_bytes else 1

    traces = rows["trace"].astype(object)
    return rows["size"] < _FEW_PAGES * traces.map({trace: per_object(trace) for trace in traces.unique()})
