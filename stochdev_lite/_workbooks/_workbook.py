"""One paper's workbook: the sheets that the compendium's tables allow, and their values."""

from dataclasses import dataclass, field
from types import ModuleType

import ironcalc

from .._validate import InputError
from ..ledger._interface import errata, load, papers, table_names
from ._cells import Cell, Place, Skip, Value
from ._sheet import Key, Sheet, names_in

Values = dict[str, dict[Place, Value]]
OWN = "Try your own"
_KEY = {
    "An input, which you may change": Cell("input", 100),
    "A formula": Cell("formula", 150),
    "What the paper prints, which no result uses": Cell("printed", 150),
    "The difference: printed less computed": Cell("gap", 0),
    "In the errata, and explained under its table": Cell("erratum", 105),
}


@dataclass
class Workbook:
    paper: str
    sheets: list[Sheet] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)

    @property
    def file(self) -> str:
        return f"{self.paper}.xlsx"

    def names(self) -> dict[str, str]:
        return {n: f"'{s.title}'!{cells}" for s in self.sheets for n, cells in s.names.items()}


def lay_out(paper: str, layout: ModuleType, own: bool = True) -> Workbook:
    """Lay out a paper's module. There is no sheet at all if no printed result is worked out."""
    book, entries = Workbook(paper), errata(paper)
    placed: dict[Key, str] = {}
    for title, draw in layout.SHEETS.items():
        if title == OWN and not own:
            continue
        sheet = Sheet(paper, title, layout.SHAPES, entries, dict(placed))
        try:
            draw(sheet)
            _complete(sheet, book)
        except Skip as reason:
            book.skipped.append(f"The sheet {title!r} is skipped: {reason}.")
        else:
            book.sheets.append(sheet)
            placed = sheet.placed
    for name in table_names(paper):
        if name not in layout.SHAPES and name not in layout.LEFT_OUT and _has_results(paper, name):
            book.unknown.append(f"The table {name} is skipped: no sheet is laid out for it.")
    if not any(sheet.results for sheet in book.sheets):
        book.sheets = []
    else:
        book.sheets.insert(0, _about(book, layout.ABOUT))
    return book


def _complete(sheet: Sheet, book: Workbook) -> None:
    if sheet.owed:
        raise Skip("{} has an unknown result in row {!r}, column {!r}".format(*min(sheet.owed)))
    used = names_in(" ".join({cell.formula for cell in sheet.cells.values()}))
    if missing := used - sheet.names.keys() - book.names().keys():
        raise Skip(f"it needs {min(missing)}, from a sheet that is skipped")


def _has_results(paper: str, name: str) -> bool:
    try:
        table = load(paper, name)
    except InputError:  # the check of that table reports it
        return True
    return bool(table.results())


def _about(book: Workbook, scope: str) -> Sheet:
    about, sheet = papers()[book.paper], Sheet(book.paper, "About", {}, [], {}, frozen=(1, 0))
    sheet.open(f"{about['name']}: {about['title']}", scope)
    sheet.heading("Sheets")
    for other in book.sheets:
        sheet.cells[sheet.row, 0] = Cell("link", other.title)
        sheet.cells[sheet.row, 1] = Cell("text", other.cells[0, 0].value)
        sheet.row += 1
    for note in book.skipped + book.unknown:
        sheet.note(note, "erratum note")
    sheet.heading("Colours")
    for text, cell in _KEY.items():
        sheet.cells[sheet.row, 0], sheet.cells[sheet.row, 1] = Cell("label", text), cell
        sheet.row += 1
    sheet.heading("Following a formula")
    sheet.note(
        "A word in lower case is a name for a cell or a range: choose it in the Name Box, left of "
        "the formula bar, to go there. Results are shown rounded, but are carried in full unless "
        "the formula says ROUND. There are no macros. The workbook is made by stochdev-lite, whose "
        "book explains the methods and lists the errata in full."
    )
    return sheet


def calculate(book: Workbook) -> Values:
    """Return the value of every formula, by ironcalc, which uses neither NumPy nor SciPy."""
    model = ironcalc.create(book.paper)
    for sheet in book.sheets:
        model.add_sheet(sheet.title)
    model.delete_sheet(0)
    for name, cells in book.names().items():
        model.new_defined_name(name, None, cells)
    for at, sheet in enumerate(book.sheets):
        in_arrays = sheet.in_arrays()
        for (top, left), (bottom, right) in sheet.arrays.items():
            formula, size = sheet.cells[top, left].formula, (right - left + 1, bottom - top + 1)
            model.set_user_array_formula(at, top + 1, left + 1, *size, formula)
        for (row, column), cell in sheet.cells.items():
            if cell.formula and (row, column) not in in_arrays:
                model.update_cell_with_formula(at, row + 1, column + 1, cell.formula)
            elif isinstance(cell.value, str):
                model.update_cell_with_text(at, row + 1, column + 1, cell.value)
            elif cell.value is not None:
                model.update_cell_with_number(at, row + 1, column + 1, cell.value)
    model.evaluate()
    return {
        sheet.title: {
            (row, column): model.get_cell_value(at, row + 1, column + 1)
            for (row, column), cell in sheet.cells.items()
            if cell.formula
        }
        for at, sheet in enumerate(book.sheets)
    }
