"""Analysis of an arcsweep results store: `load` for a DataFrame, `open_store` for tables and figures."""

from arcsweep import figures, tables
from arcsweep.errors import InputError
from arcsweep.export import to_csv
from arcsweep.reader import load
from arcsweep.report.findings import findings
from arcsweep.report.page import write_report
from arcsweep.store import Store, open_store

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Store",
    "figures",
    "findings",
    "load",
    "open_store",
    "tables",
    "to_csv",
    "write_report",
]
