"""The report of real 100,000-point stores of four shapes: its size, and how it responds in Chromium."""

import shutil
import sys
import time
from pathlib import Path

import arcsweep
from harness import benchmark, measure
from playwright.sync_api import Browser, sync_playwright

ARC = """
[[policy]]
name = "arc"
p_init = [0, "c/8", "c/6", "c/5", "c/4"]
p_max = ["c/3", "2c/3", "c", "4c/3", "5c/3"]
delta = ["origin", "const", "log", "exp"]
"""
MARC = """
[[policy]]
name = "marc"
unstable_drop = { from = 0.5, to = 0.9, steps = 250 }
stable_band = { from = 0.01, to = 0.3, steps = 400 }
"""
RIVALS = '[[policy]]\nname = "lru"\n[[policy]]\nname = "min"\n'


def traces(count: int) -> str:
    block = '[[trace]]\nname = "zipf-{0}"\ngenerate = "zipf"\nobjects = 3000\naccesses = 4000\nalpha = {0}\n'
    return "".join(block.format(round(0.5 + index / 100, 2)) for index in range(count))


def volumes(count: int) -> str:
    block = '[[trace]]\nname = "vol{0}"\ngenerate = "zipf"\nobjects = 2000\naccesses = 1500\nseed = {0}\n'
    return "".join(block.format(index) + f"alpha = {0.5 + index % 70 / 100:.2f}\n" for index in range(count))


GRIDS = {
    "5,000 traces": f'sizes = ["1%", "5%", "10%", "25%"]\n{volumes(5000)}[[policy]]\n'
    'name = ["fifo", "lru", "arc", "s3-fifo", "min"]',
    "50 traces, 20 sizes": f"sizes = {list(range(50, 1050, 50))}\ntimeline = 20\n{traces(50)}{ARC}{RIVALS}",
    "1 trace, 1 size": f"sizes = [200]\n{traces(1)}{MARC}{RIVALS}",
    "1 trace, 50,000 sizes": f"sizes = {list(range(1, 50_001))}\n{traces(1)}{RIVALS}",
}


def browse(browser: Browser, report: Path) -> tuple[float, float, int]:
    """Seconds until every panel is drawn, and for the slowest control; and the traces on offer."""
    page = browser.new_page()
    start = time.perf_counter()
    page.goto(report.as_uri())
    page.wait_for_selector("body[data-ready]")
    loaded, slowest = time.perf_counter() - start, 0.0
    for select in page.locator("select").all():
        if select.is_visible() and select.locator("option").count() > 1:
            start = time.perf_counter()
            select.select_option(index=1)
            page.wait_for_selector("[aria-busy=true]", state="detached")
            slowest = max(slowest, time.perf_counter() - start)
    offered = page.locator("#by-size select[name=Trace] option").count()
    page.close()
    return loaded, slowest, offered


with benchmark(__doc__) as (bench, board), sync_playwright() as playwright:
    chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    for number, (shape, text) in enumerate(GRIDS.items()):
        grid, store, report = (bench.scratch / f"{number}.{kind}" for kind in ("toml", "h5", "html"))
        grid.write_text(text)
        measure([bench.program, "--grid", grid, "--output", store, "--quiet"])
        writing = measure([Path(sys.executable).with_name("sweep-report"), store, "-o", report])
        loading_seconds, control_seconds, offered = browse(chromium, report)
        rows = arcsweep.load(store)
        detail = f"{len(rows):,} points, written in {writing.cpu_seconds:.0f} s of CPU"
        board.at_most(f"report of {shape}: MB", report.stat().st_size / 1e6, 20, detail)
        board.at_most(f"report of {shape}: traces not on offer", rows["trace"].nunique() - offered, 0)
        board.note(f"report of {shape}: seconds to draw all panels", loading_seconds)
        board.at_most(f"report of {shape}: seconds for the slowest control", control_seconds, 1)
