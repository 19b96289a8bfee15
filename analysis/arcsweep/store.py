"""A store prepared for comparisons: which points may be set side by side, and what each one's setting is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

import pandas as pd

from arcsweep.errors import InputError, require_known
from arcsweep.estimates import pooled_over_seeds, sampling_text
from arcsweep.measures import OFFLINE, OPTIMUM, SIZED_BOUND, Measure, goal_of, measurable, measure_of
from arcsweep.reader import Contents, TraceRecord, current, read_contents, without_unused_categories
from arcsweep.scores import plainest, scores_of
from arcsweep.settings import Spelled, axes_of, parse_settings

__all__ = ["OPTIMUM", "Store", "open_store", "remembered"]

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def open_store(
    path: str | Path,
    *,
    by: str | None = None,
    estimates: bool = False,
    groups: Mapping[str, str] | None = None,
) -> "Store":
    """Reads a results store, for the functions of `tables` and `figures`.

    `by` is the measure to rank by, in place of the grid's `rank_by`. `estimates` reads the results of sampled
    traces in place of the exact ones. `groups` names groups of traces by patterns: `{"MSR": "hm_*,web_*"}`.
    """
    contents = read_contents(Path(path), estimates)
    every, by = current(contents.rows), by or contents.rank_by
    if estimates:
        every = pooled_over_seeds(every, contents.parameters)
    points = without_unused_categories(measurable(by, every))
    if points.empty and not every.empty:
        needs = "a [cost] table in the grid" if by == "penalty" else "a trace whose objects have sizes"
        raise InputError(f"{path}: no result can be ranked by {by}, which needs {needs}. Rank by misses.")
    return Store(contents, points, by, groups or {})


def remembered(
    work: Callable[Concatenate["Store", _Arguments], _Result],
) -> Callable[Concatenate["Store", _Arguments], _Result]:
    """Keeps a function's results with the store, for what many views share. Do not change them."""

    @wraps(work)
    def recall(store: "Store", /, *arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Result:
        key = (work, arguments, *named.items())
        if key not in store.memory:
            store.memory[key] = work(store, *arguments, **named)
        result: _Result = store.memory[key]
        return result

    return recall


@dataclass(eq=False, repr=False)
class Store:
    """The points that succeeded and are not superseded, with all else that the file holds.

    A *case* is one trace at one cache size. Points are only ever compared within a case.
    """

    contents: Contents
    points: pd.DataFrame  # Every column, as from `load`; the index is the row's position in the file.
    by: str = "misses"
    groups: Mapping[str, str] = field(default_factory=dict)
    unit: str = ""  # Which part of `by_unit` this is, if the whole mixes units.
    memory: dict[object, Any] = field(default_factory=dict, init=False)

    def where(self, **wanted: object) -> "Store":
        """Narrows to the points with these values: `store.where(policy=["arc", "lru"], size_spec="5%")`."""
        kept = pd.Series(True, self.points.index)
        for name, value in wanted.items():
            require_known("column", name, self.points.columns)
            values = value if isinstance(value, list | tuple | set) else [value]
            kept &= pd.concat([self._matches(name, one) for one in values], axis=1).any(axis=1)
            if not kept.any():
                asked = " or ".join(map(repr, values))
                raise InputError(f"no point is left with {name} = {asked}. `sweep show` lists the points.")
        return replace(self, points=without_unused_categories(self.points[kept]))

    def _matches(self, name: str, value: object) -> "pd.Series[bool]":
        column = self.points[name]
        found = column.astype("string").str.lower() == str(value).lower()
        if pd.api.types.is_numeric_dtype(column):
            found |= column.astype(float) == pd.to_numeric(str(value), errors="coerce")
        if f"{name}_spec" in self.points:
            found |= self._matches(f"{name}_spec", value)
        return found.fillna(False).astype(bool)

    @cached_property
    def by_unit(self) -> list["Store"]:
        """Itself, or if it mixes them, the caches that count pages or objects and those sized in bytes."""
        in_bytes = self.points["size_unit"] == "bytes"
        if in_bytes.nunique() < 2:
            return [self]
        parts = (without_unused_categories(self.points[kept]) for kept in (~in_bytes, in_bytes))
        return [
            replace(self, points=part, unit=" or ".join(sorted(part["size_unit"].unique(), reverse=True)))
            for part in parts
        ]

    @cached_property
    def measure(self) -> Measure:
        return measure_of(self.by, self.points)

    @cached_property
    def sampling(self) -> str:
        """For estimates, what they rest on: "1% sample". Empty for exact results."""
        return " or ".join(sampling_text(self.points["sampling"]).unique()) if self.contents.estimates else ""

    @cached_property
    def spelled(self) -> Mapping[str, Spelled]:
        """By the text of a row's `settings`, the parameters that it names."""
        return parse_settings(self.points["settings"].unique().tolist(), self.contents.parameters)

    @cached_property
    def scores(self) -> pd.DataFrame:
        """The few columns that comparisons need, with the index of `points`; plainer settings come first.

        `setting` leaves out the cost model's parameters, and `changes` counts those that it names. `trace` is
        qualified, as in "P3 (warm-up 1,000)", where the name alone (`source`) would mix unlike points.
        `score` is the measure, signed so that more is better.
        """
        return scores_of(self.points, self.spelled, self.contents.defaults, self.measure)

    @cached_property
    def traces(self) -> list[str]:
        return list(self.scores["trace"].unique())

    @cached_property
    def policies(self) -> list[str]:
        return list(self.scores["policy"].cat.categories)

    @cached_property
    def contenders(self) -> list[str]:
        """The policies that do not know the future."""
        return [policy for policy in self.policies if policy not in OFFLINE]

    @cached_property
    def reference(self) -> pd.DataFrame:
        """The scores of one setting a policy: its defaults or, if never run, the setting nearest to them."""
        return plainest(self._valid_for(self.measure.column))

    @remembered
    def reference_with(self, column: str) -> pd.DataFrame:
        """Like `reference`, among the points that have a value in this column, which is attached."""
        return plainest(self.scores_with(column))

    def scores_with(self, column: str) -> pd.DataFrame:
        return self.attach(self._valid_for(column), column).dropna(subset=column)

    def _valid_for(self, column: str) -> pd.DataFrame:
        """The scores, less a bound that was worked out for another goal and says nothing of this column."""
        if SIZED_BOUND not in self.policies:
            return self.scores
        fits = self.points["goal"].loc[self.scores.index].isin([goal_of(column) or ""])
        return self.scores[(self.scores["policy"] != SIZED_BOUND) | fits]

    @cached_property
    def reference_settings(self) -> dict[str, str]:
        first = self.reference.drop_duplicates("policy")
        return dict.fromkeys(self.policies, "") | dict(zip(first["policy"], first["setting"], strict=True))

    @cached_property
    def sampled_rows(self) -> list[int]:
        """The positions in the file of the points that have a timeline."""
        return list(self.contents.timeline["row"].unique())

    def label(self, policy: str) -> str:
        """The policy's name, with its reference setting if that is not the default."""
        return f"{policy} {self.reference_settings[policy]}".strip()

    def baseline(self, wanted: str | None = None) -> str:
        """The policy to compare with: the one wanted, else LRU, else ARC, else the first."""
        if wanted is not None:
            name = wanted if wanted in self.policies else wanted.lower()
            require_known("policy", name, self.policies)
            return name
        return min(self.policies, key=lambda policy: (policy in OFFLINE, policy != "lru", policy != "arc"))

    def narrow(
        self,
        rows: pd.DataFrame,
        *,
        trace: str | None = None,
        size: int | str | None = None,
        policy: str | None = None,
    ) -> pd.DataFrame:
        """Those of some scores with this trace, size (a number, or as the grid spelled it) and policy."""
        if trace is not None:
            require_known("trace", trace, self._of_traces)
            rows = rows[rows["trace"] == trace]
        if policy is not None:
            require_known("policy", policy, self.policies)
            rows = rows[rows["policy"] == policy]
        if size is not None:
            found = rows["size_spec" if isinstance(size, str) else "size"] == size
            if not found.any():
                require_known("size", str(size), list(rows["size_spec"].unique()))
            rows = rows[found]
        return rows

    def attach(self, rows: pd.DataFrame, *columns: str) -> pd.DataFrame:
        """Some scores with more columns of `points`, as floats; all NaN for one that the store lacks."""
        return rows.assign(
            **{
                name: self.points[name].reindex(rows.index).astype(float)
                if name in self.points
                else float("nan")
                for name in columns
            }
        )

    def has(self, column: str) -> bool:
        """Whether any point has a value in this column."""
        return column in self.points and bool(self.points[column].notna().any())

    @remembered
    def settings(self, policy: str) -> pd.DataFrame:
        """By setting, one of its `points`: that of the largest cache, where rounding merges fewest values."""
        rows = self.narrow(self.scores, policy=policy)
        largest = rows.sort_values("size", ascending=False, kind="stable").drop_duplicates("setting")
        chosen = self.points.loc[largest.index, ["settings", *self.contents.parameters]]
        for name in (name for name in self.contents.parameters if f"{name}_spec" in self.points):
            # A setting that only smaller caches have is scaled to the largest, so that values sort.
            shares = self.points[f"{name}_spec"].loc[largest.index].str.contains("c|%", na=False).astype(bool)
            if chosen[name].dtype.kind in "if":
                chosen[name] = chosen[name] * (largest["size"].max() / largest["size"]).where(shares, 1)
        # A column is text if any policy has text in it, as it may when users name their own parameters.
        for name in self.contents.parameters:
            if not isinstance(chosen[name].dtype, pd.StringDtype):
                continue
            numbers = pd.to_numeric(chosen[name], errors="coerce")
            if numbers.notna().all() and numbers.nunique() > 2:
                chosen[name] = numbers
        return chosen.set_axis(largest["setting"].tolist()).loc[rows["setting"].unique().tolist()]

    @remembered
    def axes(self, policy: str) -> pd.DataFrame:
        """By setting, the spelling of each parameter that the store varies, as ordered categories."""
        settings = self.settings(policy)
        spelled = [self.spelled[text] for text in settings["settings"].tolist()]
        return axes_of(spelled, self.contents.defaults[policy], settings)

    def is_number(self, policy: str, parameter: str) -> bool:
        """Whether the parameter's values lie on a scale, and are not choices."""
        return self.settings(policy)[parameter].dtype.kind in "if"

    def trace_record(self, trace: str) -> TraceRecord:
        require_known("trace", trace, self._of_traces)
        return self.contents.traces[self._of_traces[trace][0]]

    def size_unit(self, trace: str) -> str:
        require_known("trace", trace, self._of_traces)
        return self._of_traces[trace][1]

    @cached_property
    def _of_traces(self) -> dict[str, tuple[str, str]]:
        first = self.scores.drop_duplicates("trace")
        facts = self.points.loc[first.index, ["trace_hash", "size_unit"]].itertuples(index=False)
        return dict(zip(first["trace"], facts, strict=True))
