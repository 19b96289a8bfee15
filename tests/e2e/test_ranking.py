"""What the terminal's tables call the best."""

import random
import re
import statistics

import pytest
from grids import ZIPF, Study


@pytest.fixture(scope="module")
def sized(sweep, tmp_path_factory):
    """Objects of very different sizes, in caches of objects and of bytes."""
    study = Study(sweep, tmp_path_factory.mktemp("sized"))
    draw = random.Random(1)
    keys = [int(300 * draw.random() ** 3) for _ in range(4_000)]
    (study.folder / "web.csv").write_text(
        "key,size\n" + "".join(f"{key},{10 ** (2 + key % 4)}\n" for key in keys)
    )
    study.done = study.run("""sizes = [40, "1MB"]
        rank_by = "byte_misses"
        [[trace]]
        path = "web.csv"
        [[policy]]
        name = ["lru", "fifo", "gdsf", "lfu", "min"]
        [[policy]]
        name = "pfoo-l"
        sizes = "1MB"
        goal = ["misses", "bytes"]""")
    return study


@pytest.mark.parametrize(
    ("measure", "column"),
    [
        ("misses", "miss_ratio"),
        ("byte_misses", "byte_miss_ratio"),
        ("cache_writes", "cache_writes"),
        ("bytes_written", "bytes_written"),
    ],
)
def test_the_best_has_the_least_of_the_measure_in_its_own_unit(sized, measure, column):
    rivals = sized.rows("--where", "policy!=min,pfoo-l")
    best = {row["size_unit"]: row[column] for row in sized.rows("--best", "--by", measure)}
    assert best == {
        unit: min(row[column] for row in rivals if row["size_unit"] == unit) for unit in ("bytes", "objects")
    }


def test_the_grids_measure_is_the_default(sized):
    assert (
        sized.rows("--best")
        == sized.rows("--best", "--by", "byte_misses")
        != sized.rows("--best", "--by", "misses")
    )
    assert "byte miss ratio" in sized.done.stdout and "never ranked together" in sized.done.stderr


def test_in_bytes_the_bound_is_not_min(sweep, sized):
    for measure, goal in (("misses", "misses"), ("byte_misses", "bytes")):
        table = sweep("show", sized.store, "--best", "--by", measure, "--where", "size_unit=bytes").stdout
        [bound] = sized.rows("--where", f"goal={goal}")
        figure = bound["hit_ratio" if goal == "misses" else "byte_miss_ratio"]
        assert (
            "MIN" not in table
            and "PFOO-L bound" in table
            and f" {figure:.2%} " in table
            and " 1 MB " in table
        )
    assert "MIN" in sweep("show", sized.store, "--best", "--by", "misses").stdout
    assert "MIN" not in sweep("show", sized.store, "--best", "--by", "byte_misses").stdout


def test_a_measure_that_no_row_has_is_refused(sweep, sized):
    assert "[cost]" in sweep("show", sized.store, "--best", "--by", "penalty", status=2).stderr


def test_a_share_is_of_bytes_where_the_grid_or_its_block_says_so(sweep, sized, tmp_path):
    study = Study(sweep, tmp_path)
    study.run(f"""sizes = "50%"
        size_unit = "bytes"
        [[trace]]
        path = "{sized.folder / "web.csv"}"
        [[policy]]
        name = "lru"
        [[policy]]
        name = "fifo"
        size_unit = "objects"
        """)
    sizes = dict(line.split(",") for line in (sized.folder / "web.csv").read_text().splitlines()[1:])
    assert [(row["policy"], row["size_unit"], row["size"]) for row in study.rows()] == [
        ("lru", "bytes", sum(map(int, sizes.values())) // 2),
        ("fifo", "objects", len(sizes) // 2),
    ]


def test_an_l2arc_counts_towards_the_best(sweep, tmp_path):
    study = Study(sweep, tmp_path)
    table = study.run(
        f'sizes = 50\n{ZIPF}rate = 10\n[[policy]]\nname = "zfs-arc"\nl2_size = [0, "8c"]'
    ).stdout
    alone, backed = study.rows()
    assert backed["hit_ratio"] < alone["hit_ratio"] and backed["backing_reads"] < alone["backing_reads"]
    assert backed["backing_reads"] == backed["reads"] - backed["read_hits"] - backed["l2_hits"]
    assert study.rows("--best") == [backed] and f"{backed['served_ratio']:.2%}" in table


def test_prices_do_not_compete_with_each_other(sweep, tmp_path):
    study = Study(sweep, tmp_path)
    study.run(f'sizes = 50\n{ZIPF}[[policy]]\nname = ["lru", "arc"]\n[cost]\nsoft_penalty = [1, 50]')
    assert sorted(study.column("soft_penalty", "--best", "--by", "penalty")) == [1, 50]


def test_many_traces_close_with_one_table_and_intervals(sweep, tmp_path):
    study = Study(sweep, tmp_path)
    traces = "".join(f'{ZIPF}name = "v{seed}"\nseed = {seed}\n' for seed in range(1, 22))
    policies = '[[policy]]\nname = ["fifo", "arc"]\n[[policy]]\nname = "arc"\np_init = 1'
    table = study.run(f'sizes = [50, "100%"]\n{traces}{policies}').stdout
    assert len(table.splitlines()) < 15
    rows = study.rows("--where", "size=50")
    assert list(dict.fromkeys(row["trace"] for row in rows)) == [f"v{seed}" for seed in range(1, 22)]
    misses = {}
    for row in rows:
        misses.setdefault((row["policy"], row["settings"]), []).append(100 * row["miss_ratio"])
    lags = [
        fifo - best for fifo, best in zip(misses["fifo", None], min(misses.values(), key=sum), strict=True)
    ]
    margin = 2.086 * statistics.stdev(lags) / 21**0.5
    clear, tied = (line for line in table.splitlines() if " fifo " in line)
    assert re.search(rf" {statistics.mean(lags):.2f} ± {margin:.2f}$", clear)
    assert re.search(r" 0.00 ± 0.00 +undecided$", tied)
    assert sweep("show", study.store, "--summary").stdout in table
