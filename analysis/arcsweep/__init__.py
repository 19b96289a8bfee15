"""arcsweep from Python: `run` or `load` for a DataFrame, `open_store` for tables and figures."""

from arcsweep import figures, tables
from arcsweep.errors import InputError, SweepError
from arcsweep.export import to_csv
from arcsweep.reader import load
from arcsweep.report.findings import findings
from arcsweep.report.page import write_report
from arcsweep.running import run
from arcsweep.store import Store, open_store

__version__ = "0.2.0"
__all__ = [
    "InputError",
    "Store",
    "SweepError",
    "figures",
    "findings",
    "load",
    "open_store",
    "run",
    "tables",
    "to_csv",
    "write_report",
]
