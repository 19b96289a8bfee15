"""Installing the package, saving figures, and running the examples as they are."""

import ast
import graphlib
import os
import re
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import arcsweep
import pytest
from arcsweep.drawing.style import policy_style
from arcsweep.report.command import main
from arcsweep.report.panels import sections

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[2]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("origin", ["folder", "wheel", "git"])
def test_pip_installs_it(origin, store_path, tmp_path):
    source, target = tmp_path / "repository/analysis", tmp_path / "target"
    shutil.copytree(
        ROOT / "analysis", source, ignore=shutil.ignore_patterns("build", "*.egg-info", ".*_cache")
    )
    pip, offline = [sys.executable, "-m", "pip"], ["--no-index", "--no-deps", "--no-build-isolation"]
    if origin == "wheel":
        run(*pip, "wheel", *offline, "--wheel-dir", tmp_path, source)
        source = next(tmp_path.glob("*.whl"))
    elif origin == "git":
        git = ["git", "-C", source.parent, "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Add the package"]):
            run(*git, *step)
        source = f"git+{source.parent.as_uri()}#subdirectory=analysis"
    run(*pip, "install", *offline, "--no-compile", "--target", target, source)

    assert {path.name for path in (target / "arcsweep/report").glob("page.*")} >= {
        "page.js",
        "page.css",
        "page.html",
    }
    page, environment = tmp_path / "report.html", {**os.environ, "PYTHONPATH": str(target)}
    flags = ["--where", "policy=lru", "--where", "trace=scans", "-o", page]
    assert run(target / "bin/sweep-report", store_path, *flags, env=environment, cwd=tmp_path) == f"{page}\n"
    assert "The hit ratio of lru ranges from" in page.read_text(encoding="utf-8")


def test_figures_are_saved_in_each_format_under_safe_names(store, store_path, tmp_path):
    flags = ["--where", "policy=lru", "--save", str(tmp_path / "out"), "--only", "active-pages"]
    assert main([str(store_path), "-o", str(tmp_path / "report.html"), *flags]) == 0
    stems = ["active-pages_1-1", "active-pages_scans", "active-pages_script-script-alert-1-script-x-pc-y"]
    saved = sorted((tmp_path / "out").iterdir())
    assert [path.name for path in saved] == [f"{stem}.pdf" for stem in stems]
    assert all(path.read_bytes().startswith(b"%PDF") for path in saved)
    for name, start in (("figure.svg", b"<?xml"), ("figure.png", b"\x89PNG")):
        arcsweep.figures.heat_map(store, "arc", "p_max", "delta").save(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)


def test_a_figure_for_a_column_has_no_title_and_round_ticks(run_grid):
    store = arcsweep.open_store(run_grid('sizes = ["3%", "10%", "40%"]', '[[policy]]\nname = "lru"'))
    chart = arcsweep.figures.by_size(store, "scans", "miss_ratio")
    figure = chart.matplotlib(width="column", title=False)
    axes = figure.axes[0]
    assert figure.get_figwidth() == 3.33
    assert not axes.get_title("left")
    assert [label.get_text() for label in axes.get_xticklabels()] == ["200", "500", "1,000"]
    assert chart.matplotlib().axes[0].get_title("left") == "Miss ratio on scans"


def test_the_page_comes_before_the_main_figures(store_path, tmp_path, capsys):
    flags = ["--where", "policy=lru,larc", "--where", "size=60", "--only", "main", "--format", "svg"]
    (tmp_path / "taken").write_text("a file where the folder should be")
    page = tmp_path / "report.html"
    assert main([str(store_path), "-o", str(page), "--save", str(tmp_path / "taken"), *flags]) == 1
    assert capsys.readouterr().out == f"{page}\n"
    assert main([str(store_path), "-o", str(page), "--save", str(tmp_path / "out"), *flags]) == 0
    assert "Preparing" in capsys.readouterr().err
    assert sorted(path.name.split("_")[0] for path in (tmp_path / "out").iterdir()) == [
        *["by-size"] * 3,
        *("change", "percentiles", "ranking", "reduction"),
    ]


def test_a_failed_report_leaves_the_old_one(store_path, tmp_path):
    page = tmp_path / "report.html"
    page.write_text("the old report")
    page.chmod(0o640)
    flags = [str(store_path), "--where", "policy=lru", "--where", "trace=scans", "-o", str(page)]
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**21, limits[1]))
    try:
        assert main(flags) == 1
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert page.read_text() == "the old report"
    assert list(tmp_path.iterdir()) == [page]
    assert main(flags) == 0
    assert page.stat().st_mode & 0o777 == 0o640
    assert page.stat().st_size > 2**21


def test_no_modules_import_each_other_in_a_circle():
    package = ROOT / "analysis"
    files = {
        ".".join(path.relative_to(package).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (package / "arcsweep").rglob("*.py")
    }
    imports = {name: set() for name in files}
    for name, path in files.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):  # Also those inside functions.
            for alias in node.names if isinstance(node, ast.ImportFrom) else []:
                inner = f"{node.module}.{alias.name}"
                imports[name] |= {inner if inner in files else node.module} & files.keys()
    del imports["arcsweep"]  # It only gathers the others, and holds the version.
    assert "arcsweep.drawing.for_paper" in imports["arcsweep.drawing.chart"]
    graphlib.TopologicalSorter(imports).prepare()


def test_the_citation_names_this_version():
    assert f"\nversion: {arcsweep.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")


def test_both_libraries_draw_every_kind_of_figure_alike(store):
    contents = [panel.views[0][1]() for panels in sections(store).values() for panel in panels]
    charts = [content for content in contents if isinstance(content, arcsweep.figures.Chart)]
    assert len(charts) == 14
    for chart in charts:
        on_screen = [list(one.y) for one in chart.plotly().data if one.type == "scatter"]
        lines = [list(line.get_ydata()) for line in chart.matplotlib().axes[0].lines]
        assert len(lines) >= len(on_screen)
        for screen, paper in zip(on_screen, lines, strict=False):  # A zero line may follow.
            assert screen == pytest.approx(paper), chart.title


def test_every_policy_has_a_colour_of_its_own(sweep):
    names = re.findall(r"^## `(.+)`$", sweep("policies", "--markdown").stdout, re.MULTILINE)
    assert len({policy_style(name).colour for name in names}) == len(names) >= 20


@pytest.mark.parametrize(
    ("study", "claim"),
    [
        ("quickstart", "above lru"),
        ("arc", "Tuning frc"),
        ("after-arc", "matters most is l1_max"),
        ("marc", "less to the cache than arc"),
        ("qm-arc", "qm-arc pays the least penalty"),
        ("zfs", "An L2ARC adds"),
        ("tuning", "matters most is l1_max"),
        ("s3-fifo", "The offline bound, pfoo-l, is"),
    ],
)
def test_a_study_runs_as_it_is(sweep, tmp_path, study, claim):
    sweep("--grid", shutil.copy(ROOT / f"examples/{study}.toml", tmp_path), "--quiet")
    findings = arcsweep.findings(arcsweep.open_store(tmp_path / f"{study}.h5"))
    assert claim in " ".join(map(str, findings))
