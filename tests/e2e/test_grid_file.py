"""What a grid file means, in any ordinary spelling, and how a bad one is refused."""

import resource
import shutil

import h5py
import pytest
from grids import KEYS, ZIPF, Study

GOOD = f'sizes = [10, "10%"]  # café\n{ZIPF}name = "naïve"\n[[policy]]\nname = "arc"\np_init = [0, "c/2"]\n'


@pytest.fixture
def study(sweep, tmp_path):
    (tmp_path / "keys.txt").write_text(KEYS)
    return Study(sweep, tmp_path)


def test_lists_multiply_and_blocks_add_up(study):
    study.run(f"""sizes = [10, "160KiB"]
        warmup = [0, "10%"]
        {ZIPF}
        [[policy]]
        name = ["ARC", "mArc"]
        p_max = ["c/2", "100%"]
        delta = "log"
        [[policy]]
        name = "lru"
        sizes = 7""")
    found = {(row["policy"], row["size"], row["warmup"], row["settings"]) for row in study.rows()}
    adaptive = {
        (policy, size, warmup, settings)
        for policy in ("arc", "marc")
        for size in (10, 40)
        for warmup in (0, 500)
        for settings in ("p_max=c/2 delta=log", "delta=log")
    }
    assert found == adaptive | {("lru", 7, 0, None), ("lru", 7, 500, None)}
    assert set(study.column("accesses", "--where", "warmup=500")) == {4_500}


def test_spellings_of_one_point_are_one_row(study):
    text = f'sizes = ["40KiB", 10]\n{ZIPF}[[policy]]\nname = "arc"\np_init = ["c/2", 5, "50%"]'
    forecast = study.forecast(text)
    assert (forecast["points"], forecast["duplicates"]) == (1, 5)
    study.run()
    [row] = study.rows()
    assert (row["size"], row["size_spec"], row["p_init"], row["p_init_spec"]) == (10, "40KiB", 5, "c/2")
    assert (row["p_max"], row["p_max_spec"], row["delta"]) == (10, "c", "origin")


def test_a_cost_table_prices_every_point_and_has_axes(study):
    text = f'sizes = 60\n{ZIPF}[[policy]]\nname = ["arc", "qm-arc"]\n'
    assert "[cost]" in study.run(text).stderr
    assert [penalty is None for penalty in study.column("penalty")] == [True, False]
    assert "[cost]" not in study.run(text + "[cost]\ncost_seed = [1, 2]").stderr
    priced = study.rows("--where", "policy=arc", "--where", "penalty>0")
    assert [row["settings"] for row in priced] == [None, "cost_seed=2"]
    assert priced[0]["hits"] == priced[1]["hits"] and priced[0]["penalty"] != priced[1]["penalty"]


def test_a_rate_matters_only_to_a_policy_that_needs_times(study):
    study.run('[trace]\npath = "keys.txt"\nsizes = 50\nrate = [1, 1e6]\n[policy]\nname = ["lru", "zfs-arc"]')
    assert [(row["policy"], row["rate"]) for row in study.rows()] == [
        ("lru", None),
        ("zfs-arc", 1),
        ("zfs-arc", 1e6),
    ]


def test_a_pattern_gives_a_trace_for_each_file_unless_they_are_combined(sweep, tmp_path):
    study = Study(sweep, tmp_path / "odd [folder]*")
    study.folder.mkdir()
    for day, lines in (("day1", 100), ("day2", 50)):
        (study.folder / f"{day}.txt").write_text("".join(f"{i % 9}\n" for i in range(lines)))
    both = '[[trace]]\npath = "day?.txt"\ncombine = "join"\nname = "both"\n'
    study.run(f'sizes = 5\nimport_folder = "kept"\n[[trace]]\npath = "*.txt"\n{both}[[policy]]\nname = "lru"')
    assert {row["trace"]: row["accesses"] for row in study.rows()} == {"day1": 100, "day2": 50, "both": 150}
    assert len(list((study.folder / "kept").glob("*.h5"))) == 3


def test_a_pattern_leaves_out_notes_and_what_is_excluded(study):
    (study.folder / "in").mkdir()
    for name in ("v10.txt", "v9.txt", "v9_old.txt", "v8.txt", "README", "MD5SUMS"):
        (study.folder / "in" / name).write_text(KEYS)
    trace = 'path = "in/*"\nexclude = ["*_old*", "./in/v8.*"]'
    assert [line["name"] for line in study.forecast(grid(trace=trace))["traces"]] == ["v9", "v10"]


SAVED_AS = {
    "byte-order mark": GOOD.encode("utf-8-sig"),
    "CRLF": GOOD.replace("\n", "\r\n").encode(),
    "CR": GOOD.replace("\n", "\r").encode(),
    "UTF-16": GOOD.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 big-endian without a mark": GOOD.encode("utf-16-be"),
    "UTF-32": GOOD.encode("utf-32"),
    "a code page in a comment": GOOD.encode().replace("é".encode(), b"\xe9"),
    "no final newline": GOOD.strip().replace(" = ", "\t=\t").encode(),
}


@pytest.mark.parametrize("saved", SAVED_AS.values(), ids=SAVED_AS)
def test_any_editor_gives_the_same_grid(study, saved):
    study.run(GOOD)
    study.grid.write_bytes(saved)
    forecast = study.forecast()
    assert (forecast["points"], forecast["done"], forecast["traces"][0]["name"]) == (4, 4, "naïve")


def grid(top="sizes = 10", trace='path = "keys.txt"', policy='name = "arc"'):
    """With one line each, the three parts are on lines 1, 3 and 5."""
    return f"{top}\n[[trace]]\n{trace}\n[[policy]]\n{policy}\n"


def arc(line):
    return grid(policy=f'name = "arc"\n{line}')


def wide(steps):
    return f'{{ from = 0, to = "c", steps = {steps} }}'


# The grid, the line at fault, and words of the message.
REFUSED_AT_ONCE = [
    (grid(top="size = 10"), 1, 'Did you mean "sizes"'),
    (grid(trace='pth = "keys.txt"'), 3, 'Did you mean "path"'),
    (grid(trace='path = "keys.txt"\npage_sise = 512'), 4, 'Did you mean "page_size"'),
    (grid(policy='name = ["lru",\n"arcc"]'), 6, 'Did you mean "arc"'),
    (grid(policy='name = "M-ARC"'), 5, "tiered-arc"),
    (grid(policy="p_init = 0"), 4, "no name"),
    (grid(policy='name = ["arc", "lru"]\np_init = 0'), 6, '"p_init" of lru'),
    (arc("pmax = 3"), 6, 'Did you mean "p_max"'),
    (arc('p_max = ["c",\n"3c"]'), 7, "from 0 to 2c"),
    (arc("p_init = 0.5"), 6, '"c/3"'),
    (arc("p_init = 1.0"), 6, '"c/3"'),
    (arc("p_init = -1"), 6, "not an amount"),
    (arc("p_init = []"), 6, "empty"),
    (arc("p_init = [[0]]"), 6, "flat list"),
    (arc("p_init = c/2"), 6, "in quotes"),
    (arc("delta = “log”"), 6, "curly quotes"),
    (arc("p_init\u00a0= 0"), 6, "no-break"),
    (arc('delta = "sqrt(d"'), 6, "position"),
    (arc("warmup = 5"), 6, "top of the file"),
    (arc('name = "lru"'), 6, "each key once"),
    (arc("p_init = { from = 0, to = 5 }"), 6, '"steps"'),
    (arc("p_init = { from = 0, to = 5, step = 1 }"), 6, 'Did you mean "steps"'),
    (arc("p_init = { from = 0, to = 1, steps = 5 }"), 6, "percentages"),
    (arc('p_init = { from = 1, to = "c", steps = 3 }'), 6, "mixes units"),
    (arc('p_init = { from = 0, to = 9, steps = 3, scale = "log" }'), 6, "cannot reach 0"),
    (arc(f"p_init = {wide(2**60)}"), 6, "a grid may have 10,000,000"),
    (arc(f"p_init = {wide(10**7)}\np_max = {wide(10**7)}"), 4, "a grid may have 10,000,000"),
    (arc("p_init = " + "[" * 100_000), 6, "nested"),
    (arc("p_init" + ".a" * 100_000 + " = 1"), 6, "nested"),
    (grid(top="sizes = []"), 1, "empty"),
    (grid(top="sizes = [5, 0]"), 1, "larger size"),
    (grid(top="sizes = 0.1"), 1, '"5%"'),
    (grid(top=""), 4, "no cache sizes"),
    (grid(top='sizes = 5\nwarmup = "100%"'), 2, "shorter warm-up"),
    (grid(top="sizes = 5\ntimeline = -1"), 2, "samples"),
    (grid(trace='path = "absent.txt"'), 3, "absent.txt"),
    (grid(trace='path = "*.lis"'), 3, "no file matches"),
    (grid(trace=r'path = "data\new.txt"'), 3, "forward slashes"),
    (grid(trace='path = "keys.txt"\nrate = 0'), 4, "accesses a second"),
    (grid(trace='path = "keys.txt"\nname = "\udce9"'), 4, "UTF-8"),
    (grid(trace='path = "keys.txt"\n[[trace]]\npath = "./keys.txt"'), 4, 'two traces are named "keys"'),
    (grid(trace='path = ["a/keys.txt", "b/keys.csv"]'), 2, "a/keys.txt (line 3) and "),
    (grid(trace='path = "*.txt"\nexclude = "*"'), 4, "drops every file"),
    (grid(trace='path = "keys.txt"\nsampling = 1'), 4, "percentage"),
    (grid(trace='path = "keys.txt"\nsampling_seed = 2'), 4, "not sampled"),
    (grid(top='sizes = 5\nrank_by = "mises"'), 2, 'Did you mean "misses"'),
    (grid(top='sizes = 5\non_bad_trace = "skp"'), 2, 'Did you mean "skip"'),
    (grid(top='sizes = 5\nsize_unit = "byte"'), 2, 'Did you mean "bytes"'),
    (arc("draws = 9"), 6, "no range or list"),
    (arc('source = "mine.cpp"'), 6, "name or source"),
    (arc("screen = { keep = 3 }"), 6, "share to sample"),
    (
        grid(policy='name = "fbr"\ndraws = 9\nnew_section = "c"\nold_section = ["c/2", "c"]'),
        6,
        "refuses every",
    ),
    (grid() + "[cost]\ncost_sed = 1", 7, 'Did you mean "cost_seed"'),
]
REFUSED_ONCE_THE_TRACE_IS_KNOWN = [
    (grid(top="sizes = 5\nwarmup = 2000"), 2, "shorter warm-up"),
    (grid(top='sizes = [5,\n"0.01%"]'), 2, "larger size"),
    (grid(top='sizes = "1MiB"'), 1, "no sizes"),
    (arc("p_max = 21"), 6, "at c = 10"),
    (grid(trace='path = "empty.txt"'), 3, "empty.txt"),
    (grid(trace='path = "foreign.h5"'), 3, "foreign.h5"),
]


@pytest.fixture(scope="module")
def finished(sweep, tmp_path_factory):
    """A folder with a store, and with files that are no traces."""
    study = Study(sweep, tmp_path_factory.mktemp("finished"))
    (study.folder / "keys.txt").write_text(KEYS)
    (study.folder / "empty.txt").touch()
    with h5py.File(study.folder / "foreign.h5", "w") as file:
        file["weather"] = [1.5]
    study.run(grid())
    return study


def limit_memory():
    resource.setrlimit(resource.RLIMIT_DATA, (256 << 20, 256 << 20))


@pytest.mark.parametrize("case", REFUSED_AT_ONCE + REFUSED_ONCE_THE_TRACE_IS_KNOWN, ids=lambda case: case[2])
def test_a_bad_grid_is_refused_with_its_line_and_a_remedy(finished, case):
    text, line, words = case
    before = finished.store.read_bytes()
    shutil.rmtree(finished.folder / ".arcsweep", ignore_errors=True)
    finished.grid.write_bytes(text.encode(errors="surrogateescape"))
    done = finished.run(None, "--quiet", "--threads", 1, status=2, preexec_fn=limit_memory)
    cause, remedy = done.stderr.split("\n", 1)
    assert cause.startswith(f"sweep: {finished.grid}:{line}: ") and remedy.strip()
    assert words in done.stderr and not done.stdout
    assert finished.store.read_bytes() == before
    assert [file.name for file in finished.folder.glob("results.h5*")] == ["results.h5"]
    if case in REFUSED_AT_ONCE:
        assert not (finished.folder / ".arcsweep").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "--help"),
        (["shw"], 'Did you mean "show"'),
        (["grid.toml"], "sweep --grid grid.toml"),
        (["--grid", "absent.toml"], "absent.toml: cannot read"),
        (["--grid", "results.h5"], "not a text file"),
        (["--grid", "/dev/zero"], "too large"),
        (["--grid", "grid.toml", "--dryrun"], 'Did you mean "--dry-run"'),
        (["--grid", "grid.toml", "--threads", "0"], "--threads"),
        (["--grid", "grid.toml", "--memory", "8G"], "KiB"),
        (["--grid", "grid.toml", "--shard", "0/4"], "from 1"),
        (["show", "absent.h5"], "no such store"),
        (["show", "results.h5", "--where", "polcy=arc"], 'Did you mean "policy"'),
        (["show", "results.h5", "--where", "hits>many"], "plain number"),
        (["policies", "marcc"], 'Did you mean "marc"'),
    ],
)
def test_a_bad_command_line_is_refused(sweep, finished, arguments, words):
    assert words in sweep(*arguments, status=2, cwd=finished.folder).stderr


@pytest.mark.parametrize("flags", [[], ["--treads", "2"]], ids=["grid", "flag"])
def test_of_several_ranks_one_complains(study, flags):
    assert study.run(arc("pmax = 3"), *flags, ranks=3, status=2).stderr.count("Did you mean") == 1
