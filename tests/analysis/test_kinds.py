"""More than a plain grid: bytes, drawn settings, estimates, users' policies and bad traces."""

import math
from pathlib import Path
from statistics import mean, stdev

import arcsweep
import h5py
import pandas as pd
import pytest
from arcsweep import figures, tables
from arcsweep.report.findings import caveats
from arcsweep.report.panels import sections

pytestmark = pytest.mark.slow

ZIPF = '[[trace]]\nname = "{0}"\ngenerate = "zipf"\nobjects = 20_000\naccesses = {1}\nseed = {1}\n'
SIZED = "".join(
    ZIPF.format(name, 4000 + at) + 'object_size = ["1MB", "30MB"]\n' for at, name in enumerate("ab")
)


def first_views(store):
    return {panel.name: panel.views[0][1]() for panels in sections(store).values() for panel in panels}


@pytest.fixture(scope="module")
def mixed(run_grid):
    policies = """
        [[policy]]
        name = ["lru", "fifo", "min"]
        sizes = [100, "1GB"]
        [[policy]]
        name = "pfoo-l"
        sizes = ["1GB"]
        goal = ["misses", "bytes"]
    """
    return arcsweep.open_store(run_grid("", policies, SIZED))


def test_units_are_ranked_apart(mixed):
    ranking = tables.ranking(mixed).query("policy == 'fifo'").set_index("size_unit")["hit_ratio"]
    expected = mixed.points.query("policy == 'fifo'").groupby("size_unit")["hit_ratio"].mean()
    assert ranking.to_dict() == pytest.approx(expected.to_dict())
    assert {finding.headline.partition(":")[0] for finding in arcsweep.findings(mixed)} == {
        "Sizes in objects",
        "Sizes in bytes",
    }
    assert figures.reduction(mixed).stamp == "Caches sized in objects."
    assert {key[0] for key, _ in sections(mixed)["Policies"][0].views} == {"objects", "bytes"}


def test_in_bytes_the_ceiling_is_pfoo_l(mixed):
    store = mixed.where(size_unit="bytes")
    bounds = store.points.query("policy == 'pfoo-l' and trace == 'a'").set_index("goal")
    for metric, goal in (("miss_ratio", "misses"), ("byte_miss_ratio", "bytes")):
        chart = figures.by_size(store, "a", metric)
        lines = {series.name: series.y[0] for series in chart.series}
        assert lines["pfoo-l (offline bound)"] == pytest.approx(100 * bounds.at[goal, metric])
        assert "min (offline, no bound)" in lines
    assert list(chart.x.ticks.values()) == ["1 GB"]
    words = " ".join(map(str, arcsweep.findings(store)))
    assert "The offline bound, pfoo-l" in words
    assert "optimum" not in words
    assert tables.tuning_gains(store).empty
    assert set(tables.winners(store)["best_when_tuned"]) <= {"lru", "fifo"}


def test_effects_are_recovered_from_drawn_settings(run_grid):
    policy = """
        [[policy]]
        name = "arc"
        draws = 256
        p_init = { from = 0, to = "c" }
        p_max = { from = "0.1c", to = "2c" }
        delta = ["origin", "log"]
    """
    path = run_grid("sizes = [1000]", policy, ZIPF.format("t", 2000))
    # Known effects in place of the real ones: 1 point for each c of p_max, 0.5 for the log, none of p_init.
    with h5py.File(path, "r+") as file:
        rows = file["results"]
        rows["hit_ratio"][:] = 0.5 + rows["p_max"][:] / 100_000 + 0.005 * (rows["delta"][:] == b"log")
    store = arcsweep.open_store(path)
    swings = tables.importance(store, "arc").set_index("parameter")["mean_swing_points"].to_dict()
    assert swings == pytest.approx({"p_max": 1.9 * 7 / 8, "delta": 0.5, "p_init": 0}, abs=0.04)
    effect = tables.effect(store, "arc", "p_max")["change_points"]
    assert effect.diff().dropna().tolist() == pytest.approx([1.9 / 8] * 7, abs=0.03)
    cells = tables.pair(store, "arc", "p_max", "delta").pivot(
        index="p_max", columns="delta", values="change_points"
    )
    assert (cells["log"] - cells["origin"]).tolist() == pytest.approx([0.5] * 8, abs=0.06)
    assert figures.heat_map(store, "arc", "p_max", "delta").x.title == "p_max, with l1_max following"


def test_shares_sort_by_value_whichever_caches_ran_them(run_grid):
    block = '[[policy]]\nname = "arc"\nsizes = [{}]\np_init = {}\n'
    policies = block.format(1000, '[0, "c/4"]') + block.format(100, '[0, "c/2"]')
    store = arcsweep.open_store(run_grid("", policies, ZIPF.format("t", 500)))
    assert list(store.axes("arc")["p_init"].cat.categories) == ["0", "c/4", "c/2"]


@pytest.fixture(scope="module")
def sampled(run_grid):
    policies = '[[policy]]\nname = ["lru", "fifo"]\n[[policy]]\nname = "arc"\np_init = [0, "c"]\n'
    path = run_grid("sizes = [2000]", '[[policy]]\nname = "lru"', ZIPF.format("a", 30_000))
    traces = "".join(
        ZIPF.format(name, 30_000 + at) + 'sampling = "25%"\nsampling_seed = [1, 2, 3]\n'
        for at, name in enumerate("ab")
    )
    return run_grid('sizes = ["20%"]', policies, traces, store=path)


def test_estimates_come_only_when_asked_for(sampled):
    assert arcsweep.load(sampled, everything=True)["size"].tolist() == [2000]
    assert "not exact: 24 estimates" in " ".join(caveats(arcsweep.open_store(sampled)))
    assert arcsweep.load(sampled, estimates=True)["sampling"].tolist() == [0.25] * 24


def test_estimates_are_marked_everywhere_and_have_error_bars(sampled):
    store = arcsweep.open_store(sampled, estimates=True)
    views = first_views(store)
    assert {"by-size", "reduction", "ranking", "effect", "winners"} <= views.keys()
    for name, content in views.items():
        if isinstance(content, figures.Chart):
            assert content.stamp == "Estimates from a 25% sample.", name
        elif isinstance(content, pd.DataFrame) and name != "grids":
            assert set(content["estimate"]) == {"25% sample"}, name
    assert "25% sample" in views["by-size"].matplotlib(title=False).axes[0].get_title("left")
    assert all(finding.headline.startswith("Estimate: ") for finding in arcsweep.findings(store))
    seeds = (
        100 * arcsweep.load(sampled, estimates=True).query("trace == 'a' and policy == 'lru'")["hit_ratio"]
    )
    error = 4.3027 * stdev(seeds) / math.sqrt(3)
    line = next(series for series in views["by-size"].series if series.name == "lru")
    assert [end.item() for end in line.y_range] == pytest.approx(
        [mean(seeds) - error, mean(seeds) + error], abs=0.01
    )


def test_finalists_are_not_passed_off_as_held_out(run_grid):
    policy = """
        [[policy]]
        name = "s3-fifo"
        draws = 64
        small = { from = "0.01c", to = "0.9c" }
        history_size = { from = "0.1c", to = "2c" }
        screen = { sampling = "10%", keep = 3 }
    """
    traces = "".join(ZIPF.format(name, 60_000 + at) + "drift = 5\n" for at, name in enumerate("ab"))
    path = run_grid("sizes = [2000]", policy, traces)
    exact, estimated = (
        " ".join(map(str, arcsweep.findings(arcsweep.open_store(path, estimates=asked))))
        for asked in (False, True)
    )
    assert "These are finalists" in exact
    assert "left out of the choice" not in exact
    assert "The best of 64 settings" in estimated


def test_traces_left_out_are_listed(run_grid, tmp_path):
    for name, text in {"t10": "", "t9": "", "good": "1,2\n"}.items():
        (tmp_path / f"{name}.lis").write_text("1 4 0 0\n" if text else "no trace\n1 x\n")
    traces = f'[[trace]]\npath = "{tmp_path}/*.lis"\nformat = "arc"'
    store = arcsweep.open_store(
        run_grid('sizes = [2]\non_bad_trace = "skip"', '[[policy]]\nname = "lru"', traces)
    )
    table = first_views(store)["left-out"]
    assert table["trace"].tolist() == ["t9", "t10"]
    assert "t9.lis" in table["reason"][0]
    assert "2 traces (t9 and t10)" in " ".join(caveats(store))


def test_a_users_policy_is_tuned_like_any_other(run_grid):
    source = Path(__file__).resolve().parents[2] / "examples/policies/patient_arc.cpp"
    policies = (
        f'[[policy]]\nsource = "{source}"\npatience = [1, 2]\ngain = [0.5, 1, 10]\n[[policy]]\nname = "lru"'
    )
    store = arcsweep.open_store(run_grid("sizes = [60]", policies))
    assert list(store.axes("patient-arc")["gain"].cat.categories) == ["0.5", "1", "10"]
    views = first_views(store)
    assert set(views["importance"].y.ticks.values()) == {"patience", "gain"}
    assert views["heat-map"].heat_map.values.size == 6
    assert {series.name for series in views["by-size"].series} == {"lru", "patient-arc"}
