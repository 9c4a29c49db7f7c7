"""Each paper's `errata.toml`: the differences that are known, with their values pinned."""

from dataclasses import dataclass, field

from .._compendium import root
from .._validate import InputError
from ._numbers import Number, parse
from ._tables import read_toml

_KINDS = ("misprint", "arithmetic", "formula", "simulation", "not finite", "unknown")


@dataclass(frozen=True, kw_only=True)
class Erratum:
    id: str
    verdict: str
    kind: str
    place: str
    title: str
    explanation: str
    changes_conclusion: bool
    one_extraction: bool
    notebook: str
    printed: str = ""
    right: str = ""
    # Each is [table, row, column, printed, pinned].
    cells: list[list[str]] = field(default_factory=list)
    # Would someone who followed the paper get a wrong price, range or program?
    matters: bool = False

    @property
    def number(self) -> str:
        """What a reader sees of the id."""
        return self.id.rpartition("-")[2]

    @property
    def standing(self) -> str:
        if self.verdict == "unexplained":
            return "unexplained, and it matters" if self.matters else "unexplained"
        return "an erratum that matters" if self.matters else "a minor erratum"

    def pins(self, table: str) -> dict[tuple[str, str], tuple[str, Number]]:
        return {
            (row, column): (text, parse(pinned))
            for name, row, column, text, pinned in self.cells
            if name == table
        }


def errata(paper: str) -> list[Erratum]:
    path = root() / "data/published" / paper / "errata.toml"
    entries = read_toml(path.read_text("utf-8"), path) if path.is_file() else {}
    found: list[Erratum] = []
    for entry in entries.get("erratum", []):
        try:
            erratum = Erratum(**{"matters": entry.get("changes_conclusion")} | entry)
            _validate(erratum, paper, found)
        except (TypeError, InputError) as error:
            raise InputError(f"{path}, entry {entry.get('id')}: {error}") from None
        found.append(erratum)
    return found


def _validate(erratum: Erratum, paper: str, earlier: list[Erratum]) -> None:
    if erratum.id.rpartition("-")[0] != paper or any(erratum.id == e.id for e in earlier):
        raise InputError(f"the id must be new and of the form {paper}-N")
    if erratum.verdict not in ("erratum", "unexplained"):
        raise InputError(f"verdict must be erratum or unexplained, got {erratum.verdict!r}")
    if erratum.kind not in _KINDS:
        raise InputError(f"kind must be one of {_KINDS}, got {erratum.kind!r}")
    if erratum.matters not in (True, False):
        raise InputError(f"matters must be true or false, got {erratum.matters!r}")
    if not erratum.cells and not (erratum.printed and erratum.right):
        raise InputError("an entry with no cells must give printed and right")
    listed = {tuple(cell[:3]) for other in earlier for cell in other.cells}
    for cell in erratum.cells:
        if len(cell) != 5 or not all(isinstance(part, str) for part in cell):
            raise InputError(f"a cell is five strings: table, row, column, printed, pinned: {cell}")
        if tuple(cell[:3]) in listed:
            raise InputError(f"the cell {cell[:3]} is listed twice")
        listed.add(tuple(cell[:3]))
        if parse(cell[4]).half_unit > parse(cell[3]).half_unit > 0:
            raise InputError(f"the pinned value must have at least the printed digits: {cell}")
