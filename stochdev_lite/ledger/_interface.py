"""All that the commands, the book and the workbooks may know of the ledger."""

from ._errata import Erratum, errata
from ._numbers import Number, parse
from ._records import FIELDS, Records, record_changes, stored
from ._tables import Table, load, papers, table_names
from ._verdicts import tally

__all__ = [
    "FIELDS",
    "Erratum",
    "Number",
    "Records",
    "Table",
    "errata",
    "load",
    "papers",
    "parse",
    "record_changes",
    "stored",
    "table_names",
    "tally",
]
