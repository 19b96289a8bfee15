"""Each table against plain loops over the stored counts, and the findings against cases worked by hand."""

from statistics import mean

import arcsweep
import pytest
from arcsweep import tables

SIZES = (60, 240)
FORMULA = "min(d, 2) + 1"


@pytest.fixture(scope="module")
def rows(store_path):
    """By trace, size, policy and settings."""
    records = arcsweep.load(store_path).to_dict("records")
    return {(row["trace"], row["size"], row["policy"], row["settings"]): row for row in records}


def percent(rows, trace, size, policy, p_max="c", delta="origin"):
    settings = [f"p_max={p_max}"] * (p_max != "c") + [f"delta={delta}"] * (delta != "origin")
    row = rows[trace, size, policy, " ".join(settings)]
    return 100 * row["hits"] / row["accesses"]


def test_ranking(store, rows):
    ranking = tables.ranking(store, "arc").set_index("policy")
    for policy in store.policies:
        changes = [
            percent(rows, t, s, policy) - percent(rows, t, s, "arc") for t in store.traces for s in SIZES
        ]
        found = ranking.loc[policy, ["change_points", "worst_case_points", "cases_ahead"]].tolist()
        assert found == pytest.approx([mean(changes), min(changes), sum(change > 0 for change in changes)])


def test_the_pareto_front_is_what_nothing_dominates(store, rows):
    table = tables.write_tradeoff(store, "=1+1", 60).to_dict("records")
    assert len(table) == 13
    for row in table:
        writes = rows["=1+1", 60, row["policy"], row["setting"]]["cache_writes"]
        assert row["writes_share"] == pytest.approx(writes / rows["=1+1", 60, "arc", ""]["cache_writes"])
        own = (-row["writes_share"], row["hit_ratio"])
        others = {(-other["writes_share"], other["hit_ratio"]) for other in table} - {own}
        assert row["pareto"] == (not any(x >= own[0] and y >= own[1] for x, y in others))


def test_effect_importance_and_pair(store, rows):
    def hit(size, p_max, delta):
        return percent(rows, "scans", size, "arc", p_max, delta)

    deltas, limits = ("origin", FORMULA), ("c/3", "c", "5c/3")
    effect = tables.effect(store, "arc", "p_max", "scans").query("size == 60")
    assert tuple(effect["value"]) == limits
    expected = [mean(hit(60, limit, delta) - hit(60, "c", delta) for delta in deltas) for limit in limits]
    assert effect["change_points"].tolist() == pytest.approx(expected)

    swings = [
        abs(hit(size, limit, FORMULA) - hit(size, limit, "origin")) for size in SIZES for limit in limits
    ]
    found = tables.importance(store, "arc", "scans").set_index("parameter").loc["delta"].tolist()
    assert found == pytest.approx([mean(swings), max(swings)])

    cells = tables.pair(store, "arc", "p_max", "delta", "scans").set_index(["p_max", "delta"])[
        "change_points"
    ]
    assert cells["c/3", FORMULA] == pytest.approx(
        mean(hit(s, "c/3", FORMULA) - hit(s, "c", "origin") for s in SIZES)
    )


def test_a_held_out_trace_has_no_say_in_its_setting(store, rows):
    settings = [(limit, delta) for limit in ("c", "c/3", "5c/3") for delta in ("origin", FORMULA)]

    def gain(traces, setting):
        return mean(
            percent(rows, t, s, "arc", *setting) - percent(rows, t, s, "arc") for t in traces for s in SIZES
        )

    expected = {
        trace: gain([trace], max(settings, key=lambda setting: gain(set(store.traces) - {trace}, setting)))
        for trace in store.traces
    }
    folds = tables.held_out(store, "arc")
    assert dict(zip(folds["trace"], folds["gain_here_points"], strict=True)) == pytest.approx(expected)
    gains = tables.tuning_gains(store).set_index("policy").loc["arc"]
    assert gains["overall_points"] == pytest.approx(max(gain(store.traces, setting) for setting in settings))
    assert gains["hindsight_points"] >= gains["overall_points"] > gains["held_out_points"]
    assert tables.held_out(store.where(trace="scans"), "arc").empty


def test_timelines_tiers_and_the_l2arc_add_up(store, rows):
    for table in (tables.timeline(store, "scans", 240), tables.hits_by_tier(store, "scans", 240)):
        hits = table.groupby("policy")["hits"].sum().to_dict()
        assert "qm-arc" in hits
        assert hits == {policy: rows["scans", 240, policy, ""]["hits"] for policy in hits}
    with_l2, without = (rows["=1+1", 60, "zfs-arc", settings] for settings in ("l2_size=4c", ""))
    gain = 100 * (with_l2["hits"] + with_l2["l2_hits"] - without["hits"]) / 12_000
    assert with_l2["l2_hits"] > 0
    assert tables.l2arc(store, "=1+1")["net_gain_points"][0] == pytest.approx(gain)


def policies(*names):
    return "".join(f'[[policy]]\nname = "{name}"\n' for name in names)


def test_findings_of_a_trace_worked_by_hand(run_grid, tmp_path):
    # With two places, LRU hits each return of a; FIFO loses a to c, and so hits it twice in three.
    (tmp_path / "t.txt").write_text("\n".join("abacadae"))
    trace = f'[[trace]]\npath = "{tmp_path / "t.txt"}"\nformat = "keys"'
    store = arcsweep.open_store(run_grid("sizes = [2]", policies("lru", "fifo"), trace))
    assert [str(finding) for finding in arcsweep.findings(store, "fifo")] == [
        "Untuned, lru has the highest hit ratio, 37.50%: 12.50 points above fifo. That rests on one trace, "
        "so it has no interval and may not hold on another. All of it is from caches that hold fewer than 50 "
        "pages or objects."
    ]
    assert [str(finding) for finding in arcsweep.findings(store.where(policy="fifo"))] == [
        "fifo hits 25.00% of the accesses of t at size 2."
    ]


def test_unlike_points_are_never_compared(run_grid):
    path = run_grid("sizes = [60, 240]", policies("lru", "fifo"))
    run_grid("sizes = [240]", policies("arc"), store=path)
    leader = arcsweep.findings(arcsweep.open_store(path))[0]
    assert "arc" not in leader.headline
    assert "Not ranked, for lack of the same cases as lru: arc." in leader.detail

    run_grid("sizes = [60]\nwarmup = 2000", policies("lru"), store=path)
    run_grid("sizes = [60]\n[cost]", policies("lru"), store=path)
    table = tables.by_size(arcsweep.open_store(path).where(trace="scans", policy="lru", size=60))
    assert sorted(table["trace"]) == ["scans (warm-up 0)", "scans (warm-up 2,000)"]
