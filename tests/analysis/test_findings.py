"""The findings that could mislead: followers, second levels, chance, and mixed units."""

import math
from statistics import mean, quantiles, stdev

import arcsweep
import pytest
from arcsweep import figures, tables
from arcsweep.intervals import margin

LIMITS = '["c/3", "c"]'


def text(store, baseline=None):
    return " ".join(map(str, arcsweep.findings(store, baseline)))


def keys_trace(folder, name, keys):
    path = folder / f"{name}.txt"
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(keys))
    return f'[[trace]]\npath = "{path}"\nformat = "keys"\n'


@pytest.mark.parametrize(("count", "t"), [(2, 12.706), (3, 4.303), (10, 2.262), (31, 2.042), (5000, 1.960)])
def test_margins_are_those_of_students_table(count, t):
    assert margin(1, count) * math.sqrt(count) == pytest.approx(t, abs=0.001)


def test_a_follower_is_named_where_it_moves_along(store):
    assert "l1_max follows p_max by default" in text(store)
    assert figures.effect(store, "arc", "p_max").x.title == "p_max, with l1_max following"
    assert "p_max, with l1_max following" in figures.importance(store, "arc").y.ticks.values()


def test_a_follower_is_held_still_where_the_grid_allows(run_grid):
    path = run_grid("sizes = [240]", f'[[policy]]\nname = "arc"\np_max = {LIMITS}\nl1_max = {LIMITS}')
    store = arcsweep.open_store(path)
    hit = {
        (round(r.p_max), r.l1_max): 100 * r.hit_ratio for r in store.where(trace="scans").points.itertuples()
    }
    expected = {
        "p_max": mean(hit[80, l1_max] - hit[240, l1_max] for l1_max in (80, 240)),
        "l1_max": mean(hit[p_max, 80] - hit[p_max, 240] for p_max in (80, 240)),
    }
    for name, change in expected.items():
        found = tables.effect(store, "arc", name, "scans").set_index("value")["change_points"]
        assert found.to_dict() == pytest.approx({"c/3": change, "c": 0})
    assert "matters most is l1_max" in text(store)
    assert "follows" not in text(store)


def test_what_an_l2arc_serves_counts(store):
    zfs = store.where(policy="zfs-arc", trace="=1+1")
    best = tables.best_settings(zfs, "zfs-arc")
    assert set(best["best_setting"]) == {"l2_size=4c"}
    assert (best["best_hit_ratio"] < best["default_hit_ratio"]).all(), "its headers cost hits in RAM"
    assert best["gain_points"].tolist() == pytest.approx(tables.l2arc(zfs)["net_gain_points"].tolist())
    assert "do little" not in text(zfs)


@pytest.mark.parametrize(("by", "column"), [("cache_writes", "cache_writes"), ("penalty", "penalty")])
def test_the_measure_decides_the_winner(store_path, by, column):
    store = arcsweep.open_store(store_path, by=by)
    rows = store.points.query("trace == 'scans' and size == 60 and policy != 'min' and settings == ''")
    winner = tables.winners(store).query("trace == 'scans' and size == 60")["best_at_defaults"].item()
    assert winner == rows["policy"][rows[column].idxmin()]
    assert "has the lowest mean" in text(store)


def test_a_lead_within_its_interval_is_undecided_and_its_carrier_is_named(run_grid, tmp_path):
    # With two places LRU hits a once more than FIFO in "abacadae", and neither hits anything in "abcdefgh".
    sources = {"lucky": "abacadae", "flat1": "abcdefgh", "flat2": "abcdefghi"}
    traces = "".join(keys_trace(tmp_path, *source) for source in sources.items())
    store = arcsweep.open_store(run_grid("sizes = [2]", '[[policy]]\nname = ["lru", "fifo"]', traces))
    leader, error = arcsweep.findings(store, "fifo")[0], 4.303 * stdev([12.5, 0, 0]) / math.sqrt(3)
    assert leader.headline.endswith(f"4.17 ± {error:.2f} points above fifo, which is undecided.")
    assert "Most of that comes from one trace, lucky: the rest give 0.00 points." in leader.detail
    assert tables.ranking(store, "fifo")["verdict"].tolist() == ["undecided", ""]


def test_tiny_caches_that_carry_a_lead_are_named(run_grid, tmp_path):
    traces = keys_trace(tmp_path, "one", "abacadae") + keys_trace(tmp_path, "two", "abacadaez")
    store = arcsweep.open_store(run_grid("sizes = [2, 100]", '[[policy]]\nname = ["lru", "fifo"]', traces))
    assert "Most of that comes from caches that hold fewer than 50 pages" in text(store, "fifo")
    assert tables.ranking(store, "fifo")["verdict"][0] == "ahead"


def test_reductions_by_size_and_group(run_grid, tmp_path, monkeypatch):
    names = [f"{folder}/{folder}{number}" for folder in ("cdn", "kv") for number in (2, 10, 11)]
    traces = "".join(
        keys_trace(tmp_path, name, [str(at * at % (31 + 6 * seed) % (at % 7 + 6)) for at in range(300)])
        for seed, name in enumerate(names)
    )
    path = run_grid("sizes = [3, 5]", '[[policy]]\nname = ["fifo", "lru", "arc", "min"]', traces)
    store = arcsweep.open_store(path)
    assert store.traces == [name.partition("/")[2] for name in names]
    misses = {(r.trace, r.size, r.policy): r.accesses - r.hits for r in store.points.itertuples()}

    def reduction(trace, size):
        base, own = misses[trace, size, "fifo"], misses[trace, size, "arc"]
        return (base - own) / max(base, own)

    table = tables.reduction_spread(store).set_index(["group", "size_spec", "policy"])
    assert set(table.index.get_level_values("policy")) == {"arc", "lru"}
    of_kv = [reduction(trace, 5) for trace in store.traces[3:]]
    assert table.loc["kv", "5", "arc"]["mean_share"] == pytest.approx(mean(of_kv))
    every = [mean(reduction(trace, size) for size in (3, 5)) for trace in store.traces]
    row = table.loc["All traces", "All sizes", "arc"]
    quartiles = quantiles(every, n=4, method="inclusive")
    assert row[["p25_share", "p50_share", "p75_share"]].tolist() == pytest.approx(quartiles)
    box = next(series for series in figures.reduction(store).series if series.name == "arc")
    assert [*box.start, *box.x] == pytest.approx([100 * quartiles[0], 100 * quartiles[2]])
    named = arcsweep.open_store(path, groups={"two": "cdn2,kv2"})
    assert tables.reductions(named).groupby("group")["trace"].nunique().to_dict() == {"other": 4, "two": 2}

    # Every trace is a dot or, where those are too many, counts in a box.
    dots = next(series for series in figures.change_by_trace(store).series if series.name == "one trace")
    assert len(dots.x) == 6 * 2
    monkeypatch.setattr("arcsweep.figures.compare._MOST_DOTS", 11)
    ends = figures.change_by_trace(store).series[-1]
    assert (ends.x.min(), ends.x.max()) == pytest.approx((dots.x.min(), dots.x.max()))
