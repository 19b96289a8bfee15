"""Users' own policies. Each compilation costs seconds, so tests share them where they can."""

import json
import os
import re
import shutil
import subprocess

import pytest
from own_policies import EXAMPLES, fifo, write_objects

pytestmark = pytest.mark.slow

AWKWARD = """it's $HOME #1"""
HEAD = 'sizes = [1, 30, "10%", "1MiB"]\n[[trace]]\npath = "objects.csv"\n'


def write_study(folder, source, more=""):
    folder.mkdir(exist_ok=True)
    write_objects(folder / "objects.csv")
    (folder / "mine.cpp").write_text(source)
    (folder / "grid.toml").write_text(f'{HEAD}[[policy]]\nsource = "mine.cpp"\n{more}')
    return folder / "grid.toml"


def rows_of(sweep, store):
    return json.loads(sweep("show", store, "--json").stdout)


def test_the_variant_of_arc_is_arc_until_its_parameters_change(sweep, tmp_path):
    source = (EXAMPLES / "patient_arc.cpp").read_text()
    sweep("--grid", write_study(tmp_path, source, 'patience = [1, 3]\n[[policy]]\nname = "arc"\n'))
    rows = rows_of(sweep, tmp_path / "results.h5")

    def counts(patience):
        return [(row["hits"], row["dirty_evictions"]) for row in rows if row["patience"] == patience]

    assert counts(1) == counts(None) != counts(3)
    assert {row["deferred_hits"] > 0 for row in rows if row["patience"] == 3} == {True}


def test_it_is_compiled_once_and_again_when_what_it_includes_changes(sweep, program, tmp_path):
    folder = tmp_path / AWKWARD
    source = '#include "my $rule.hpp"\n' + fifo(
        "if (shy && !ledger.holds(access.page)) return ledger.bypass(access);"
    )
    grid = write_study(folder, source, '[[policy]]\nname = "fifo"\n')
    rule = folder / "my $rule.hpp"
    rule.write_text("constexpr bool shy = false;\n")
    command = [program, "--grid", grid, "--dry-run"]
    runs = [
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) for _ in "abc"
    ]
    assert "".join(run.communicate()[1] for run in runs).count("Compiling") == 1
    assert [run.returncode for run in runs] == [0, 0, 0]
    sweep("--grid", grid, env={**os.environ, "CXX": "no-compiler-on-this-node"})

    rule.write_text("constexpr bool shy = true;\n")
    assert "the remaining 4 of 8 points" in sweep("--grid", grid).stderr
    rows = [row for row in rows_of(sweep, folder / "results.h5") if not row["superseded"]]
    assert [row["hits"] for row in rows if row["policy"] == "mine"] == [0] * 4

    rule.write_text("constexpr bool shy = false;\n")
    moved = shutil.move(folder, tmp_path / "moved")
    messages = sweep("--grid", moved / "grid.toml").stderr
    assert "Compiling" not in messages and "Nothing to run" in messages


FAULTS = {
    "overfull": ("if (!ledger.holds(access.page)) return ledger.insert(access);", "holds more than c"),
    "absent": ("return ledger.hit(access);", "a hit on a page that is not resident"),
    "twice": ("if (ledger.holds(access.page)) ledger.hit(access);", "two outcomes"),
    "throws": ('throw std::runtime_error("my own words");', "my own words"),
    "crashes": ("*static_cast<volatile int*>(nullptr) = 1;", "crash"),
    "exits": ("std::exit(0);", "exit"),
}


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    """One file with every fault, chosen by a parameter."""
    code = "".join(
        f'if (settings.text("fault") == "{name}") {{ {code} }}\n' for name, (code, _) in FAULTS.items()
    )
    choices = ", ".join(f'"{name}"' for name in ["none", *FAULTS])
    declared = (
        f'.name = "mine", .parameters = {{{{"fault", Kind::choice, "none", "", "", "", {{{choices}}}}}}}'
    )
    return write_study(tmp_path_factory.mktemp("faulty"), fifo(code, declared))


@pytest.mark.parametrize(("fault", "ranks"), [*((name, None) for name in FAULTS), ("crashes", 2)])
def test_a_fault_is_named_with_its_point_and_loses_nothing(sweep, faulty, tmp_path, fault, ranks):
    store = tmp_path / "results.h5"
    sweep("--grid", faulty, "--output", store)
    before = rows_of(sweep, store)
    grid = faulty.with_name(f"{fault}.toml")
    grid.write_text(f'{faulty.read_text()}fault = ["none", "{fault}"]\nsizes = [30]\n')
    messages = sweep("--grid", grid, "--output", store, ranks=ranks, status=1).stderr
    assert f"mine fault={fault} at size 30 on objects" in messages and FAULTS[fault][1] in messages
    assert [row for row in rows_of(sweep, store) if row["status"] == "ok"] == before


def test_a_missing_compiler_is_told_with_the_remedy(sweep, tmp_path):
    grid = write_study(tmp_path, fifo())
    messages = sweep("--grid", grid, env={**os.environ, "CXX": "absent++"}, status=2).stderr
    assert re.search(r"mine\.cpp.*no C\+\+ compiler.*absent\+\+.*\n.*Install g\+\+", messages)
    assert not list(tmp_path.glob("results.h5*"))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("\nint broken = undeclared;\n", r"mine\.cpp:2:\d+: error: .*undeclared"),
        ("int nothing;\n", r"exports no policy\n.*ARCSWEEP_EXPORT"),
        (
            'extern "C" [[gnu::visibility("default")]] int arcsweep_policy_version() { return 0; }',
            "version 0 of",
        ),
    ],
)
def test_a_file_that_is_no_policy_is_refused_before_any_replay(sweep, tmp_path, source, message):
    assert re.search(message, sweep("--grid", write_study(tmp_path, source), ranks=2, status=2).stderr)
    assert not list(tmp_path.glob("results.h5*"))


def test_check_passes_the_lru_of_the_manual(sweep, tmp_path):
    manual = (EXAMPLES.parents[1] / "docs/own-policy.md").read_text()
    fifo_text, lru = re.findall(r"```cpp\n(.*?)```", manual, re.DOTALL)
    source = fifo_text.replace("Policy my_fifo", lru + "Policy my_fifo").replace("rules<Fifo>", "rules<Lru>")
    (tmp_path / "lru.cpp").write_text(source.replace("my-fifo", "my-lru"))
    report = sweep("check-policy", tmp_path / "lru.cpp").stdout
    assert re.search(r"my-lru kept the rules on 1,\d\d\d traces, in objects and bytes\.", report)


def check(sweep, folder, first):
    (folder / "mine.cpp").write_text(fifo(first))
    return sweep("check-policy", "mine.cpp", cwd=folder, status=1)


def test_check_prints_the_shortest_trace_of_a_fault_that_needs_bytes(sweep, tmp_path):
    # One eviction makes room for any object, but not for any number of bytes.
    fault = """if (!ledger.holds(access.page) && !ledger.fits(access)) {
      ledger.evict(queue.pop()); queue.push(access.page); return ledger.insert(access); }"""
    report = check(sweep, tmp_path, fault).stdout
    assert "holds more than c" in report
    capacity = int(re.search(r"has 3 accesses, with c = (\d+) bytes", report)[1])
    first, second, third = map(int, re.findall(r"^ *\d +read +(\d+)$", report, re.MULTILINE))
    assert first + second <= capacity < second + third


def test_check_shows_a_wild_access_with_its_line(sweep, tmp_path):
    done = check(sweep, tmp_path, "std::vector<int> seen(2); seen.data()[access.page] = 1;")
    assert re.search(r"heap-buffer-overflow(.|\n)*mine\.cpp:9", done.stderr)
    assert done.stderr.count("ERROR") == 1
    assert "has 3 accesses, with c = 1 page" in done.stdout
