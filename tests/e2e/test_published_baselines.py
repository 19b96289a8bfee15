"""The baselines against the hit ratios printed in the ARC and CAR papers; see docs/validation.md."""

import csv
import io
import json
from collections import defaultdict
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

VALIDATION_PAGE = Path(__file__).resolve().parents[2] / "docs/validation.md"
TOLERANCE = 0.5
SEARCHED = "best of a search"
# These are held to 0.02 points by a test of their own.
TESTED_ELSEWHERE = {"lru", "arc", "frc", "min"}
SIZES = {"OLTP": [1000, 2000, 5000, 10000, 15000], "P12": [1024 << n for n in range(10)], "P3": [32768]}

# Where the defaults are not the reading closest to a paper's figures. One reading serves all sizes.
READINGS = {
    ("OLTP", "fbr"): {"c_max": 1000},
    ("OLTP", "lfu"): {"history": True},
    ("P12", "lru-2"): {"period_unit": "pages", "history_size": "c"},
}

# The winner at each size of the searches that the validation page describes: the best, not the nearest.
BEST = {
    ("OLTP", "2q"): ("kin", "0.25c 0.25c 0.25c 0.25c 0.25c"),
    ("OLTP", "lrfu"): ("lambda", "3e-4 2e-4 5e-5 3e-5 2e-5"),
    ("OLTP", "lru-2"): ("correlated", "0.5c 0.25c 0.75c 0.5c 0.75c"),
    ("P12", "2q"): ("kin", "0.99c 0.99c 0.75c 0.25c 0.25c 0.1c 0.1c 0.05c 0.05c 0.25c"),
    ("P12", "lirs"): ("hir", "0.99c 0.99c 0.99c 0.5c 0.25c 0.1c 0.05c 0.05c 0.01c 0.25c"),
    ("P12", "lrfu"): ("lambda", "1e-2 1e-3 1e-3 1e-7 1e-7 1e-7 3e-7 1e-6 1e-6 1e-6"),
    ("P12", "lru-2"): ("correlated", "0.99c 0.99c 0.25c 0.1c 0.1c 0.1c 0.05c 0.05c 0.25c 0.1c"),
}

# The sizes at which a row is not reached. The validation page must give our figure for each.
UNREACHED = {
    ("OLTP", "fbr", ""): [10000, 15000],
    ("OLTP", "lfu", ""): SIZES["OLTP"],
    ("OLTP", "lirs", ""): [5000],
    ("OLTP", "lru-2", SEARCHED): SIZES["OLTP"],
    ("OLTP", "mq", ""): [1000, 2000],
    ("P12", "lrfu", SEARCHED): [8192, 16384, 65536, 131072],
    ("P12", "lru-2", SEARCHED): [16384, 32768, 65536],
    ("P12", "lru-2", "correlated=0.01c"): [32768, 65536, 262144],
    ("P12", "lru-2", "correlated=0.05c"): [8192, 16384, 32768, 65536, 131072],
    ("P12", "lru-2", "correlated=0.1c"): [8192, 16384, 32768, 65536, 131072],
    ("P12", "lru-2", "correlated=0.25c"): [16384, 32768, 65536, 131072, 262144],
    ("P12", "lru-2", "correlated=0.5c"): [16384, 32768, 65536, 131072, 262144],
    ("P12", "lru-2", "correlated=0.75c"): [131072, 262144, 524288],
    ("P12", "lru-2", "correlated=0.9c"): [262144],
}


def parameters_of(row):
    trace, policy = row["trace"], row["policy"]
    parameters = dict(READINGS.get((trace, policy), {}))
    if row["settings"] == SEARCHED:
        name, winners = BEST[trace, policy]
        parameters[name] = winners.split()[SIZES[trace].index(int(row["size"]))]
    elif row["settings"]:
        name, value = row["settings"].split("=")
        parameters[name] = value
    return parameters


def hit_percents(sweep, folder, trace_file, size, rows):
    """Our figure for each of the published rows of one trace and size."""
    lines = [
        f'output = "{size}.h5"',
        f"sizes = [{size}]",
        "[[trace]]",
        f"path = {json.dumps(str(trace_file))}",
    ]
    for row in rows:
        lines += ["[[policy]]", f'name = "{row["policy"]}"']
        lines += [f"{name} = {json.dumps(value)}" for name, value in parameters_of(row).items()]
    grid = folder / f"{size}.toml"
    grid.write_text("\n".join(lines))
    sweep("--grid", grid, "--quiet")

    stored = list(csv.DictReader(io.StringIO(sweep("show", grid.with_suffix(".h5"), "--csv").stdout)))
    for row in rows:
        # Only lru-2 has several rows at one size.
        period = parameters_of(row).get("correlated")
        (ours,) = (
            point
            for point in stored
            if point["policy"] == row["policy"] and (period is None or point["correlated_spec"] == period)
        )
        yield 100 * int(ours["hits"]) / int(ours["accesses"])


@pytest.mark.parametrize("trace", SIZES)
def test_each_published_row_is_reached_or_on_the_validation_page(sweep, shared, tmp_path, trace):
    with (shared / "expected/published.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["policy"] not in TESTED_ELSEWHERE]
    assert {(row["trace"], int(row["size"])) for row in rows} == {(t, s) for t in SIZES for s in SIZES[t]}
    trace_file = shared / f"traces/{trace}.lis.zst"

    unreached = defaultdict(dict)
    for size in SIZES[trace]:
        chosen = [row for row in rows if (row["trace"], int(row["size"])) == (trace, size)]
        for row, ours in zip(chosen, hit_percents(sweep, tmp_path, trace_file, size, chosen), strict=True):
            if abs(ours - float(row["hit_percent"])) > TOLERANCE:
                figures = f"{size}: {ours:.2f} ({row['hit_percent']})"
                unreached[trace, row["policy"], row["settings"]][size] = figures

    expected = {key: sizes for key, sizes in UNREACHED.items() if key[0] == trace}
    assert {key: list(figures) for key, figures in unreached.items()} == expected, unreached
    page = VALIDATION_PAGE.read_text().splitlines()
    for (_, policy, settings), figures in unreached.items():
        assert f"| {trace} | `{policy}` | {settings or 'none'} | {', '.join(figures.values())} |" in page
