"""The report in a real browser."""

import csv
import os
import re
import shutil
from pathlib import Path

import arcsweep
import h5py
import pytest
from playwright.sync_api import sync_playwright

pytestmark = pytest.mark.slow

HOSTILE = "</script><script>alert(1)</script> $x^$ %{y}"


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a store's report offline. A request, a console error or a dialog fails the test."""
    page = browser.new_page(offline=True)
    page.set_default_timeout(120_000)
    path, trouble = tmp_path / "report.html", []
    local = (path.as_uri(), "blob:", "data:")
    page.on("request", lambda request: request.url.startswith(local) or trouble.append(request.url))
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))

    def open_report(store):
        arcsweep.write_report(store, path, title=HOSTILE)
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-ready]")
        return page

    yield open_report
    page.close()
    assert not trouble


def choose(page, panel, control, value):
    page.select_option(f"#{panel} select[name='{control}']", value)
    page.wait_for_selector("[aria-busy=true]", state="detached")


def plotted(page, panel):
    series = page.eval_on_selector(f"#{panel} .view", "view => view.data")
    return {one["name"].split()[0]: one for one in series}


def download(page, panel, button):
    with page.expect_download() as started:
        page.click(f"#{panel} button:text('{button}')")
    return Path(started.value.path())


def test_the_page_shows_the_stored_values_and_names_stay_text(visit, store, store_path):
    page = visit(store)
    assert page.locator("h2").all_inner_texts() == [
        *("Policies", "Penalty and tiers", "L2ARC", "Cache writes", "Tuning", "Over time", "Provenance")
    ]
    assert page.locator(".panel").count() == page.locator(".view:has(svg, table, pre)").count() == 25
    with h5py.File(store_path) as file:
        names = ("trace", "policy", "settings", "size", "hits", "accesses")
        stored = list(zip(*(file["results"][name][:].tolist() for name in names), strict=True))

    for wanted in ("scans", HOSTILE):
        choose(page, "by-size", "Trace", wanted)
        lines = plotted(page, "by-size")
        assert len(lines) == 8
        for trace, policy, settings, size, hits, accesses in stored:
            if trace.decode() == wanted and not settings:
                line = lines[policy.decode()]
                assert line["y"][line["x"].index(size)] == pytest.approx(100 * hits / accesses, abs=1e-7)

    assert page.inner_text("h1") == HOSTILE
    assert page.text_content("#by-size .gtitle") == f"Hit ratio on {HOSTILE}"
    assert HOSTILE in page.text_content("#timeline .gtitle"), "the other panels follow the choice"
    assert HOSTILE in page.inner_text("#winners table")
    assert "'=1+1" in {
        row[0] for row in csv.reader(download(page, "winners", "CSV").read_text().splitlines())
    }
    assert download(page, "by-size", "PNG").read_bytes().startswith(b"\x89PNG")
    colours = {
        plotted(page, panel)["arc"]["marker"]["color"] for panel in ("by-size", "change", "writes", "p")
    }
    assert len(colours) == 1

    for sign in (1, -1):
        page.click("#winners th button:text-is('Hit ratio (%)')")
        ratios = [sign * float(text) for text in page.locator("#winners td:nth-child(4)").all_inner_texts()]
        assert len(ratios) == 6
        assert ratios == sorted(ratios)

    choose(page, "p", "Lines", "arc: p_max")
    assert list(plotted(page, "p")) == ["p_max=c/3", "p_max=c", "p_max=5c/3"]
    assert max(plotted(page, "p")["p_max=c/3"]["y"]) <= 100 / 3 + 1e-6
    choose(page, "effect", "Parameter", "delta")
    assert {series["mode"] for series in plotted(page, "effect").values()} == {"markers"}
    assert not re.search(r"(?<![.\d])\d+ points?\b", page.inner_text("main")), "a point is never a row"

    page.set_viewport_size({"width": 400, "height": 800})
    page.wait_for_function(
        "() => [...document.querySelectorAll('.js-plotly-plot')].every(v => v.layout.width < 400)"
    )
    page.wait_for_selector("[aria-busy=true]", state="detached")
    widths = page.eval_on_selector_all(".nsewdrag", "plots => plots.map(plot => plot.getBBox().width)")
    assert len(widths) == 14
    assert min(widths) > 200
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


def test_every_one_of_many_traces_can_be_chosen(visit, run_grid):
    block = '[[trace]]\nname = "vol{0}"\ngenerate = "zipf"\nobjects = 40\naccesses = 100\nseed = {0}\n'
    path = run_grid("sizes = [5, 10]", '[[policy]]\nname = "lru"', "".join(map(block.format, range(230))))
    page = visit(arcsweep.open_store(path))
    offered = page.locator("#by-size select[name=Trace] option").all_text_contents()
    assert offered == [f"vol{number}" for number in range(230)]
    choose(page, "by-size", "Trace", "vol229")
    choose(page, "by-size", "Measure", "Miss ratio")
    stored = arcsweep.load(path).query("trace == 'vol229'")
    assert plotted(page, "by-size")["lru"]["y"] == pytest.approx(list(100 * stored["miss_ratio"]))
    page.fill("#traces input", "vol22")
    assert page.locator("#traces tbody tr").count() == 11


def test_one_point(visit, store):
    page = visit(store.where(trace="scans", policy="lru", size=60))
    assert page.locator("#by-size .scatterlayer .point").count() == 1
    assert "lru hits" in page.inner_text("#findings")
    assert page.locator("h2").all_inner_texts() == ["Policies", "Over time", "Provenance"]
