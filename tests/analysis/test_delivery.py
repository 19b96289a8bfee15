"""Installing the package, saving figures, and running the examples as they are."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import arcsweep
import pytest
from arcsweep.drawing.style import policy_style
from arcsweep.report.command import main
from arcsweep.report.panels import sections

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


def test_both_libraries_draw_every_kind_of_figure_alike(store):
    contents = [panel.views[0][1]() for panels in sections(store).values() for panel in panels]
    charts = [content for content in contents if isinstance(content, arcsweep.figures.Chart)]
    assert len(charts) == 13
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
        ("after-arc", "matters most is p_max"),
        ("marc", "less to the cache than arc"),
        ("qm-arc", "qm-arc pays the least penalty"),
        ("zfs", "An L2ARC adds"),
    ],
)
def test_a_study_runs_as_it_is(sweep, tmp_path, study, claim):
    sweep("--grid", shutil.copy(ROOT / f"examples/{study}.toml", tmp_path), "--quiet")
    findings = arcsweep.findings(arcsweep.open_store(tmp_path / f"{study}.h5"))
    assert claim in " ".join(map(str, findings))
