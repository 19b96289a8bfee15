"""Draws, sampled traces and screening: what runs, and that it is the same however the run is divided."""

from collections import defaultdict

import pytest
from background import await_condition, running, size_of
from grids import Study, contents

pytestmark = pytest.mark.slow

TRACE = '[[trace]]\nname = "{}"\ngenerate = "zipf"\nobjects = 20_000\naccesses = 40_000\nalpha = {}\n'
TRACES = TRACE.format("flat", 0.6) + TRACE.format("steep", 1.0)
DRAWS = '[[policy]]\nname = "lrfu"\ndraws = {}\nlambda = {{ from = 1e-6, to = 0.1, scale = "log" }}\n'
SCREEN = 'screen = { sampling = "10%", keep = 2 }\n'
SCREENED = f"sizes = [1_500, 4_000]\n{TRACES}{DRAWS.format(24)}{SCREEN}"


@pytest.fixture
def study(sweep, tmp_path):
    return Study(sweep, tmp_path)


@pytest.fixture(scope="module")
def screened(sweep, tmp_path_factory):
    study = Study(sweep, tmp_path_factory.mktemp("screened"))
    messages = study.run(SCREENED, "--threads", 1).stderr
    assert messages.index("Running 96 points") < messages.index(" finalists on ")
    return study


def expected_finalists(estimates, merit, keep):
    cases, totals = defaultdict(list), defaultdict(lambda: defaultdict(float))
    for row in estimates:
        cases[row["trace"], row["size"]].append(row)
        for league in (row["size"], "all"):
            totals[league][row["settings"]] += merit(row)
    # Equal estimates leave a choice, so each finalist is a set of settings that could be it.
    winners = {
        league: {settings for settings, total in sums.items() if total > max(sums.values()) - 1e-12}
        for league, sums in totals.items()
    }
    return {
        (trace, size): (
            sorted(map(merit, rows), reverse=True)[:keep],
            [{None}, winners[size], winners["all"]],
        )
        for (trace, size), rows in cases.items()
    }


def check_finalists(study, merit):
    estimates, exact = study.rows("--estimates"), study.rows()
    merits = {(row["trace"], row["size"], row["settings"]): merit(row) for row in estimates}
    for case, (best, others) in expected_finalists(estimates, merit, keep=2).items():
        ran = {row["settings"] for row in exact if (row["trace"], row["size"]) == case}
        assert sorted((merits[(*case, settings)] for settings in ran), reverse=True)[:2] == best
        assert all(ran & choices for choices in others)
        assert len(ran) <= 2 + 3


def test_the_best_of_each_case_the_best_of_all_and_the_defaults_run_exactly(screened):
    assert len(screened.rows("--estimates")) == 96
    check_finalists(screened, lambda row: row["hit_ratio"])
    written = screened.store.stat().st_ino
    assert "Nothing to run" in screened.run().stderr
    assert screened.store.stat().st_ino == written
    assert screened.forecast()["to_run"] == 0


def test_finalists_have_the_counts_of_a_plain_run(screened, study):
    finalists = screened.rows("--where", "trace=steep", "--where", "size=1500")
    values = [row["lambda"] for row in finalists]
    study.run(f'sizes = 1_500\n{TRACE.format("steep", 1.0)}[[policy]]\nname = "lrfu"\nlambda = {values}')
    assert [(row["point_id"], row["hits"]) for row in study.rows()] == [
        (row["point_id"], row["hits"]) for row in finalists
    ]


def test_finalists_are_chosen_by_the_grids_measure(study):
    chances = "admit_chance = { from = 0.04, to = 1, steps = 25 }"
    policy = f'[[policy]]\nname = "clock"\nadmit = "chance"\n{chances}\n{SCREEN}'
    study.run(f'rank_by = "cache_writes"\nsizes = 1_500\n{TRACE.format("steep", 1.0)}{policy}')
    assert study.column("admit_chance") == [0.04, 0.08, 0.5]


@pytest.mark.parametrize(("ranks", "threads"), [(None, 3), (3, 1)])
def test_draws_and_finalists_are_the_same_for_any_team(screened, tmp_path, ranks, threads):
    screened.run(None, "--output", tmp_path / "other.h5", "--threads", threads, ranks=ranks)
    assert contents(tmp_path / "other.h5") == contents(screened.store)


@pytest.mark.parametrize("stage", ["Running 96 points", " finalists on "])
def test_draws_and_finalists_are_the_same_after_a_kill(screened, program, tmp_path, stage):
    store, log = tmp_path / "killed.h5", tmp_path / "log"
    with running([program, "--grid", screened.grid, "--output", store, "--threads", 1], log) as process:
        await_condition(lambda: stage in log.read_text(), stage, interval=0.001)
        journal = tmp_path / "killed.h5.journal"
        await_condition(lambda: size_of(journal) or process.poll() is not None, "a result", interval=0.001)
    messages = screened.run(None, "--output", store).stderr
    assert stage.startswith("Running") or "Screening" not in messages
    assert contents(store) == contents(screened.store)


def test_shards_screen_in_two_rounds(sweep, screened, tmp_path):
    study = Study(sweep, tmp_path)
    for final in (False, True):
        for number in (1, 2):
            messages = study.run(SCREENED, "--shard", f"{number}/2").stderr
            assert ("merge the shards, then run them again" not in messages) == final
        merged = sweep("merge", *tmp_path.glob("results.shard*"), "-o", study.store).stderr
        assert ("complete" in merged) == final
    assert (study.rows(), study.rows("--estimates")) == (screened.rows(), screened.rows("--estimates"))


def test_a_dry_run_counts_the_finalists(study):
    forecast = study.forecast(SCREENED)
    assert (forecast["to_run"], forecast["finalists"]) == (96, 4 * (2 + 3))


@pytest.mark.parametrize(
    ("size", "draws", "reason"), [(1_500, 4, "exact replay is cheaper"), (20, 12, "no sample serves")]
)
def test_where_a_sample_is_no_help_all_run_exactly(study, size, draws, reason):
    done = study.run(f"sizes = {size}\n{TRACE.format('steep', 1.0)}{DRAWS.format(draws)}{SCREEN}")
    assert reason in done.stderr
    assert (len(study.rows()), study.rows("--estimates")) == (draws, [])


@pytest.mark.parametrize(
    ("draws", "message"), [(40, "screening would save little"), (400, "may miss the best")]
)
def test_marc_is_screened_only_for_a_large_saving_and_with_a_warning(study, draws, message):
    trace = TRACE.format("steep", 1.0).replace("40_000", "400_000")
    policy = f'[[policy]]\nname = "marc"\ndraws = {draws}\np_init = {{ from = 0, to = 5_000 }}\n'
    done = study.run(f'sizes = 5_000\n{trace}{policy}screen = {{ sampling = "2%", keep = 2 }}', "--dry-run")
    assert message in done.stderr
    assert ("finalists" in done.stdout) == (draws == 400)


def test_more_draws_keep_the_earlier_ones(study):
    top = f"sizes = 100\n{TRACE.format('steep', 1.0)}"
    study.run(top + DRAWS.format(5))
    assert None in study.column("settings")
    assert "the remaining 4 of 9 points" in study.run(top + DRAWS.format(9)).stderr


def test_drawn_points_that_a_size_rules_out_are_counted(study):
    policy = '[[policy]]\nname = "frc"\ndraws = 16\np = { from = 1, to = 200 }\n'
    messages = study.run(f"sizes = [100, 200]\n{TRACE.format('steep', 1.0)}{policy}").stderr
    drawn = study.column("p", "--where", "size=200")
    too_large = sum(p > 100 for p in drawn)
    assert too_large > 0 and f"passed over {too_large} drawn points" in messages
    assert len(study.rows("--where", "size=100")) == len(drawn) - too_large


def test_a_sampling_of_100_percent_is_the_exact_run(study):
    text = f'sizes = ["5%", 300]\n[[policy]]\nname = ["lru", "marc", "s3-fifo"]\n{TRACE.format("steep", 1.0)}'
    study.run(text + 'sampling = "100%"')
    whole = study.rows()
    assert len(whole) == 6 and study.rows("--estimates") == []
    study.store.unlink()
    study.run(text)
    assert study.rows() == whole
