"""All that the commands and the book may know of the ledger."""

from ._errata import Erratum, errata
from ._records import FIELDS, Records, record_changes, stored
from ._tables import load, papers
from ._verdicts import tally

__all__ = [
    "FIELDS",
    "Erratum",
    "Records",
    "errata",
    "load",
    "papers",
    "record_changes",
    "stored",
    "tally",
]
