"""The `sweep-report` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from arcsweep import __version__
from arcsweep.drawing.chart import FILE_FORMATS
from arcsweep.errors import InputError
from arcsweep.report.files import save_files
from arcsweep.report.findings.wording import counted
from arcsweep.report.page import write_report
from arcsweep.store import open_store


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
        "--where", action="append", default=[], metavar="COLUMN=A,B", help="keep only such points; may repeat"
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
        help="save only this, such as by-size; may repeat",
    )
    add("--version", action="version", version=f"%(prog)s {__version__}")
    return parser


def _run(arguments: argparse.Namespace) -> None:
    if not arguments.save and (arguments.format or arguments.only):
        raise InputError("--format and --only are for saved figures. Add --save FOLDER.")
    store = open_store(arguments.store)
    output: Path = arguments.output or arguments.store.with_suffix(".html")
    if output.suffix.lower() not in (".html", ".htm") or (
        output.exists() and output.samefile(arguments.store)
    ):
        raise InputError(
            f"{output}: the report is a page. Name a .html file; for figures, use --save FOLDER."
        )
    for condition in arguments.where:
        column, equals, values = condition.partition("=")
        if not equals:
            raise InputError(f"--where {condition}: there is no '='. Write, say, --where policy=arc,lru.")
        # The whole text is tried too, since a name or a formula may hold a comma.
        store = store.where(**{column.strip(): sorted({values, *map(str.strip, values.split(","))})})
    if arguments.save:
        count = save_files(
            store, arguments.save, arguments.format or "pdf", arguments.baseline, arguments.only
        )
        print(f"Saved {counted(count, 'file')} in {arguments.save}", file=sys.stderr)
    output.parent.mkdir(parents=True, exist_ok=True)
    write_report(store, output, arguments.baseline, arguments.title)
    print(output)


def main(command_line: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 when done, 2 for bad input and 1 for any other failure."""
    try:
        _run(_parser().parse_args(command_line))
    except (InputError, OSError) as error:
        print(f"sweep-report: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return 0
