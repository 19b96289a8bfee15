"""Sampled traces and drawn settings."""

import statistics

import h5py
import pytest
from grids import ZIPF, Study, contents

LARGE = '[[trace]]\ngenerate = "zipf"\nobjects = 40_000\naccesses = 150_000\nalpha = 0.9\n'
POLICIES = '[[policy]]\nname = "lru"\n[[policy]]\nname = "s3-fifo"\nsmall = 500\n'


@pytest.fixture(scope="module")
def study(sweep, tmp_path_factory):
    study = Study(sweep, tmp_path_factory.mktemp("sampled"))
    sampled = (
        f'sizes = 4000\nwarmup = "10%"\n{LARGE}sampling = "10%"\nsampling_seed = [1, 2, 3, 4]\n{POLICIES}'
    )
    study.closing_table = study.run(sampled).stdout
    study.exact_rows_at_first = study.rows()
    study.run(f'sizes = 4000\nwarmup = "10%"\n{LARGE}{POLICIES}')
    return study


def test_estimates_are_near_the_counts_and_at_their_scale(study):
    exact = {row["policy"]: row for row in study.rows()}
    estimates = study.rows("--estimates")
    assert [(row["sampling"], row["sampling_seed"]) for row in estimates] == [
        (0.1, seed) for seed in (1, 2, 3, 4)
    ] * 2
    for row in estimates:
        same = ("trace", "size", "warmup", "accesses", "small", "settings", "superseded")
        assert [row[name] for name in same] == [exact[row["policy"]][name] for name in same]
        assert row["hit_ratio"] == pytest.approx(exact[row["policy"]]["hit_ratio"], abs=0.025)
        assert row["sampled_accesses"] < row["accesses"] / 4


def test_nobody_gets_estimates_unasked(sweep, study):
    assert study.exact_rows_at_first == []
    with h5py.File(study.store) as file:
        assert (len(file["results/hits"]), len(file["estimates/hits"])) == (2, 8)
        assert "sampling" not in file["results"]
    shown = sweep("show", study.store)
    assert "~" not in shown.stdout and "--estimates" in shown.stderr
    chosen = sweep("show", study.store, "--estimates", "--columns", "hits", "--csv").stdout
    assert chosen.startswith("hits,sampling\n")


def test_tables_mark_them_and_give_an_error_bar(sweep, study):
    ratios = [100 * ratio for ratio in study.column("hit_ratio", "--estimates", "--where", "policy=lru")]
    figure = f"~{statistics.mean(ratios):.2f}% ± {3.182 * statistics.stdev(ratios) / 2:.2f}"
    for table in (study.closing_table, sweep("show", study.store, "--estimates").stdout):
        assert figure in table and "10% of keys, 4 seeds" in table
    assert "~" in sweep("show", study.store, "--estimates", "--summary").stdout


def test_a_sampling_of_all_keys_is_the_exact_run(sweep, tmp_path):
    study = Study(sweep, tmp_path)
    study.run(f'sizes = 20\n{ZIPF}sampling = "100%"\n[[policy]]\nname = "arc"')
    assert "estimates/hits" not in contents(study.store)
    assert study.forecast(f'sizes = 20\n{ZIPF}[[policy]]\nname = "arc"')["to_run"] == 0


def test_a_cache_too_small_to_scale_is_refused_with_a_share_that_does(sweep, tmp_path):
    study = Study(sweep, tmp_path)
    grid = f'sizes = 2000\n{LARGE}sampling = "1%"\n[[policy]]\nname = "lru"'
    assert 'sampling = "5%"' in study.run(grid, status=2).stderr
    study.run(grid.replace('"1%"', '"5%"'))


def test_more_draws_reuse_the_store_on_any_number_of_ranks(sweep, tmp_path):
    study = Study(sweep, tmp_path)
    grid = f'sizes = 100\n{ZIPF}[[policy]]\nname = "arc"\np_init = {{ from = 0, to = "c" }}\ndraws = '
    study.run(grid + "8")
    assert None in study.column("settings")
    forecast = study.forecast(grid + "20")
    assert (forecast["done"], forecast["to_run"]) == (8, 12)
    study.run()
    study.run(None, "--output", tmp_path / "ranks.h5", ranks=2)
    assert contents(tmp_path / "ranks.h5")["results/point_id"] == contents(study.store)["results/point_id"]
