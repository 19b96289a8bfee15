"""The `sweep-report` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from arcsweep import __version__
from arcsweep.drawing.chart import FILE_FORMATS, inches
from arcsweep.errors import InputError
from arcsweep.measures import MEASURES
from arcsweep.report.files import Look, chosen_views, save_files
from arcsweep.report.page import write_report
from arcsweep.store import open_store
from arcsweep.text import counted


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sweep-report",
        description="Writes a results store as one interactive page that works offline, and prints its path.",
        epilog="example: sweep-report results.h5 --baseline arc --where trace=P3,P12 --save figures",
    )
    add = parser.add_argument
    add("store", type=Path, help="the file that `sweep --grid` wrote")
    add("-o", "--output", type=Path, metavar="FILE", help="the page (default: the store's name, with .html)")
    add("--title", help="the page's heading (default: the store's name)")
    add("--baseline", metavar="POLICY", help="what changes are measured against (default: lru, else arc)")
    add(
        "--by",
        choices=list(MEASURES),
        type=lambda name: name.lower().replace("-", "_"),
        help="the measure to rank by (default: the grid's rank_by, else misses)",
    )
    add("--estimates", action="store_true", help="report the results of sampled traces, not the exact ones")
    add(
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=A,B",
        help="keep only such results; may repeat",
    )
    add(
        "--group",
        action="append",
        default=[],
        metavar="NAME=PATTERN,...",
        help="a group of traces, by their names; may repeat (default: by their folders)",
    )
    add(
        "--save",
        type=Path,
        metavar="FOLDER",
        help="also write each figure, and each table as CSV, into FOLDER",
    )
    add("--format", choices=FILE_FORMATS, type=str.lower, help="of the saved figures (default: pdf)")
    add(
        "--only",
        action="append",
        default=[],
        metavar="PANEL",
        help="save only this panel, such as by-size, or with 'main' the main figures; may repeat",
    )
    add("--width", metavar="WIDTH", help="of the saved figures: column, page or inches (default: page)")
    add("--no-title", action="store_true", help="save figures without a title, for a paper's captions")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    return parser


def _pair(flag: str, text: str, example: str) -> tuple[str, str]:
    name, equals, values = text.partition("=")
    if not equals:
        raise InputError(f"{flag} {text}: there is no '='. Write, say, {flag} {example}.")
    return name.strip(), values


def _run(arguments: argparse.Namespace) -> None:
    if not arguments.save and (arguments.format or arguments.only or arguments.width or arguments.no_title):
        raise InputError("--format, --only, --width and --no-title are for saved figures. Add --save FOLDER.")
    look = Look(arguments.format or "pdf", inches(arguments.width or "page"), not arguments.no_title)
    groups: dict[str, str] = {}
    for name, patterns in (_pair("--group", text, "'MSR=hm_*,web_*'") for text in arguments.group):
        groups[name] = f"{groups[name]},{patterns}" if name in groups else patterns
    store = open_store(arguments.store, by=arguments.by, estimates=arguments.estimates, groups=groups)
    output: Path = arguments.output or arguments.store.with_suffix(".html")
    if output.suffix.lower() not in (".html", ".htm") or (
        output.exists() and output.samefile(arguments.store)
    ):
        raise InputError(
            f"{output}: the report is a page. Name a .html file; for figures, use --save FOLDER."
        )
    for condition in arguments.where:
        column, values = _pair("--where", condition, "policy=arc,lru")
        # The whole text is tried too, since a name or a formula may hold a comma.
        store = store.where(**{column: sorted({values, *map(str.strip, values.split(","))})})
    views = chosen_views(store, arguments.baseline, arguments.only) if arguments.save else []
    output.parent.mkdir(parents=True, exist_ok=True)
    if (traces := store.points["trace"].nunique()) > 100:
        print(f"Writing the page for {counted(traces, 'trace')}", file=sys.stderr)
    write_report(store, output, arguments.baseline, arguments.title)
    print(output, flush=True)
    if arguments.save:
        count = save_files(views, arguments.save, look)
        print(f"Saved {counted(count, 'file')} in {arguments.save}", file=sys.stderr)


def main(command_line: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 when done, 2 for bad input and 1 for any other failure."""
    try:
        _run(_parser().parse_args(command_line))
    except (InputError, OSError) as error:
        print(f"sweep-report: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("sweep-report: interrupted", file=sys.stderr)
        return 1
    return 0
