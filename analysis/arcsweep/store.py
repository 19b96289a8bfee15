"""A store prepared for comparisons: which points may be set side by side, and what each one's setting is."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from arcsweep.errors import InputError, require_known
from arcsweep.reader import Contents, TraceRecord, current, read_contents, without_unused_categories

OPTIMUM = "min"  # Needs the future, so it is a ceiling and never a contender.


def open_store(path: str | Path) -> "Store":
    """Reads a results store, for the functions of `tables` and `figures`."""
    contents = read_contents(Path(path))
    return Store(contents, current(contents.rows))


class Store:
    """The points that succeeded and are not superseded, with all else that the file holds.

    A *case* is one trace at one cache size. Points are only ever compared within a case.
    """

    def __init__(self, contents: Contents, points: pd.DataFrame) -> None:
        self.contents = contents
        self.points = points
        """Every column, as from `load`; the index is the row's position in the file."""
        self._spelled = _parse_settings(points["settings"].unique().tolist(), contents.parameters)
        self._references: dict[str, pd.DataFrame] = {}
        self._axes: dict[str, pd.DataFrame] = {}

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
        return Store(self.contents, without_unused_categories(self.points[kept]))

    def _matches(self, name: str, value: object) -> "pd.Series[bool]":
        column = self.points[name]
        found = column.astype("string").str.lower() == str(value).lower()
        if pd.api.types.is_numeric_dtype(column):
            found |= column.astype(float) == pd.to_numeric(str(value), errors="coerce")
        if f"{name}_spec" in self.points:
            found |= self._matches(f"{name}_spec", value)
        return found.fillna(False).astype(bool)

    @cached_property
    def scores(self) -> pd.DataFrame:
        """The few columns that comparisons need, with the index of `points`; plainer settings come first.

        `setting` leaves out the cost model's parameters, and `changes` counts those that it names. `trace` is
        qualified, as in "P3 (warm-up 1,000)", where the name alone (`source`) would mix unlike points.
        """
        points = self.points
        keys = list(zip(points["policy"].tolist(), points["settings"].tolist(), strict=True))
        split = {key: self._split_settings(*key) for key in dict.fromkeys(keys)}
        scores = pd.DataFrame(
            [split[key] for key in keys], points.index, ["setting", "changes", "distance", "pricing"]
        )
        priced = points["penalty"].notna() if "penalty" in points else pd.Series(False, points.index)
        traces = _qualified_traces(points, scores.pop("pricing").where(priced))
        scores = scores.assign(
            trace=pd.Categorical(traces, categories=traces.unique()),
            source=points["trace"],
            setting=pd.Categorical(scores["setting"], categories=scores["setting"].unique()),
            cache_writes=points["cache_writes"].astype(float),
            unpriced=~priced,
            **{name: points[name] for name in ("size", "size_spec", "policy", "hit_ratio")},
        ).sort_values(["trace", "size", "policy", "changes", "unpriced"], kind="stable")
        # A point run both with and without the cost model has the same counts twice.
        scores = scores.drop_duplicates(["trace", "size", "policy", "setting"]).drop(columns="unpriced")
        cases = scores.groupby(["trace", "size"], observed=True)
        return scores.assign(case=cases.ngroup(), size_spec=cases["size_spec"].transform("first"))

    def _split_settings(self, policy: str, settings: str) -> tuple[str, int, float, str]:
        spelled, defaults = self._spelled[settings], self.contents.defaults[policy]
        own = [name for name in spelled if name in defaults]
        return (
            " ".join(f"{name}={spelled[name]}" for name in own),
            len(own),
            sum(_distance(spelled[name], defaults[name]) for name in own),
            " ".join(f"{name}={value}" for name, value in spelled.items() if name not in defaults),
        )

    @cached_property
    def traces(self) -> list[str]:
        return list(self.scores["trace"].unique())

    @cached_property
    def policies(self) -> list[str]:
        return list(self.scores["policy"].cat.categories)

    @cached_property
    def reference(self) -> pd.DataFrame:
        """The scores of one setting a policy: its defaults or, if never run, the setting nearest to them."""
        return _plainest(self.scores)

    def reference_with(self, column: str) -> pd.DataFrame:
        """Like `reference`, among the points that have a value in this column, which is attached."""
        if column not in self._references:
            self._references[column] = _plainest(self.attach(self.scores, column).dropna(subset=column))
        return self._references[column]

    @cached_property
    def reference_settings(self) -> dict[str, str]:
        first = self.reference.drop_duplicates("policy")
        return dict(zip(first["policy"], first["setting"], strict=True))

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
            require_known("policy", wanted.lower(), self.policies)
            return wanted.lower()
        return min(self.policies, key=lambda policy: {"lru": 0, "arc": 1, OPTIMUM: 3}.get(policy, 2))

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
            require_known("trace", trace, self.traces)
            rows = rows[rows["trace"] == trace]
        if policy is not None:
            require_known("policy", policy, self.policies)
            rows = rows[rows["policy"] == policy]
        if size is not None:
            found = rows["size_spec" if isinstance(size, str) else "size"] == size
            if not found.any():
                require_known("size", str(size), rows["size_spec"].unique())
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

    def axes(self, policy: str) -> pd.DataFrame:
        """By setting, the spelling of each parameter that the store varies, as ordered categories."""
        if policy not in self._axes:
            rows = self.narrow(self.scores, policy=policy).drop_duplicates("setting")
            spelled = [self._spelled[text] for text in self.points["settings"].loc[rows.index].tolist()]
            axes = {}
            for name in self.contents.parameters:
                default = self.contents.defaults[policy].get(name)
                values = [] if default is None else [one.get(name, default) for one in spelled]
                if len(set(values)) > 1:
                    axes[name] = pd.Categorical(values, self._in_order(name, values, rows), ordered=True)
            self._axes[policy] = pd.DataFrame(axes, index=rows["setting"].tolist())
        return self._axes[policy]

    def _in_order(self, parameter: str, spellings: list[str], rows: pd.DataFrame) -> list[str]:
        resolved = self.points[parameter].loc[rows.index]
        if not pd.api.types.is_numeric_dtype(resolved):
            return sorted(set(spellings), key=_natural)
        return list(resolved.astype(float).groupby(spellings).median().sort_values(kind="stable").index)

    def trace_record(self, trace: str) -> TraceRecord:
        return self.contents.traces[self._of_trace(trace, "trace_hash")]

    def size_unit(self, trace: str) -> str:
        return self._of_trace(trace, "size_unit")

    def _of_trace(self, trace: str, column: str) -> str:
        return str(self.points.at[self.narrow(self.scores, trace=trace).index[0], column])


def _plainest(scores: pd.DataFrame) -> pd.DataFrame:
    """The rows of one setting a policy: fewest changes first, then most cases, then least distance."""
    settings = scores.groupby(["policy", "setting"], observed=True)["changes"]
    ranks = scores.assign(number=settings.ngroup(), cases=-settings.transform("size"))
    chosen = ranks.sort_values(["changes", "cases", "distance"]).drop_duplicates("policy")["number"]
    return scores[ranks["number"].isin(chosen)]


def _distance(spelling: str, default: str) -> float:
    """How far a value is from its default: relatively for plain numbers, and otherwise 1."""
    try:
        return abs(float(spelling) - float(default)) / (abs(float(default)) or 1)
    except ValueError:
        return 1


def _natural(text: str) -> list[Any]:
    return [float(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+\.?\d*)", text))]


def _parse_settings(texts: Sequence[str], parameters: Sequence[str]) -> Mapping[str, dict[str, str]]:
    """Splits at the parameters' names, since a value may hold spaces: "delta=min(d, 10) p_max=c/3"."""
    starts = re.compile(rf"(?:^| )({'|'.join(map(re.escape, parameters))})=(?!=)")
    parts = ((text, starts.split(text)) for text in texts)
    return {text: dict(zip(part[1::2], part[2::2], strict=True)) for text, part in parts}


def _qualified_traces(points: pd.DataFrame, pricing: "pd.Series[Any]") -> "pd.Series[str]":
    conditions: list[tuple[pd.Series[Any], str]] = [
        (points["warmup"], " (warm-up {:,})"),
        (points["size_unit"].astype(object), " (in {})"),
        (points["rate"].where(points["rate"] > 0), " (rate {:g})"),
        (pricing.mask(pricing == "", "default costs"), " ({})"),
    ]
    names = points["trace"].astype(object)
    for values, form in conditions:
        mixed = (values.groupby(points["trace"], observed=True).transform("nunique") > 1) & values.notna()
        if mixed.any():
            names = names.mask(mixed, names[mixed] + values[mixed].map(form.format).astype(object))
    return names
