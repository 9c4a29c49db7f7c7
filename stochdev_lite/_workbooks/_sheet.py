"""The helper that the papers' modules lay out their sheets with.

A sheet is a stack of lines and blocks. A formula is written as in a spreadsheet, and reaches
other blocks by their defined names, in lower case. Within a block it uses backticks:

    `Loss`          the cell of that column in this row, or of that row in this column
    `Loss@above`    the cell above it; also @all, and @so far (from the top to here)
    `@label`        this row's label, and `@heading` this column's heading

No formula can name the cell of a printed result, so none can copy an answer.
"""

import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from .._validate import InputError
from ..ledger._interface import Erratum, Number, Table, load
from ._cells import Cell, Place, Skip, Value, address, area, constant, label, number_format

Key = tuple[str, str, str]  # table, row, column
Labels = str | Sequence[str] | None


@dataclass
class Sheet:
    paper: str
    title: str
    shapes: dict[str, tuple[int, int]]
    errata: list[Erratum]
    # The name of each published input that a line holds, on this sheet or an earlier one.
    placed: dict[Key, str]
    cells: dict[Place, Cell] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    arrays: dict[Place, Place] = field(default_factory=dict)
    results: dict[Key, Place] = field(default_factory=dict)
    # Printed results that have neither a formula nor a stated reason to lack one.
    owed: set[Key] = field(default_factory=set)
    frozen: Place = (1, 1)
    letters: int = 125  # to a line of a note
    row: int = 0
    left: int = 0
    top: int = 0

    def open(self, title: str, text: str) -> None:
        self._text(title, "title")
        self.note(text)
        self.top = self.row

    def heading(self, text: str) -> None:
        self.row += 1
        self._text(text, "heading")

    def note(self, text: str, style: str = "note") -> None:
        for line in textwrap.wrap(text, self.letters):
            self._text(line, style)

    def beside(self) -> None:
        """Start a new stack to the right, with the headings of its first block frozen."""
        self.left = max(column for _, column in self.cells) + 2
        self.row, self.frozen = self.top, (self.top + 3, 0)

    def given(self, name: str, text: str, value: float, shown: str = "General") -> None:
        """Add a line with a named input that no published table holds."""
        self._line(name, text, Cell("input", value, shown))

    def published(self, name: str, text: str, table: str, row: str, column: str = "Value") -> None:
        """Add a line with a named input from a published table."""
        if (row, column) not in self.table(table).rules["inputs"]:
            raise Skip(f"{table} has no input in row {row!r}, column {column!r}")
        self.placed[table, row, column] = name
        self._line(name, text, constant(self.number(table, row, column), "input"))

    def step(self, name: str, text: str, formula: str, shown: str = "0.0000") -> None:
        """Add a line with a named formula."""
        self._line(name, text, Cell("formula", None, shown, formula))

    def checks(self, conditions: dict[str, str]) -> None:
        """End the first stack with what the student's inputs must satisfy."""
        self.row, self.left = 1 + max(row for row, column in self.cells if column == 0), 0
        self.heading("Checks: trust the results only if all say yes")
        for text, condition in conditions.items():
            self._line("", text, Cell("check", formula=f'=IF({condition},"yes","NO")'))

    def in_arrays(self) -> set[Place]:
        """Return every cell that an array formula covers."""
        return {
            (row, column)
            for (top, left), (bottom, right) in self.arrays.items()
            for row in range(top, bottom + 1)
            for column in range(left, right + 1)
        }

    def table(self, name: str) -> Table:
        try:
            table = load(self.paper, name)
        except InputError:
            raise Skip(f"{name} is missing or cannot be read") from None
        found, known = (len(table.rows), len(table.columns)), self.shapes[name]
        if found != known:
            raise Skip(f"{name} is {found[0]} by {found[1]}, not {known[0]} by {known[1]}")
        for labels in (table.rows, table.columns):
            values = (label(text, "label").value for text in labels)
            numbers = [value for value in values if isinstance(value, float)]
            if numbers != sorted(numbers):
                raise Skip(f"{name} is not in ascending order")
        return table

    def number(self, table: str, row: str, column: str) -> Number:
        if found := self.table(table).cells.get((row, column)):
            return found
        raise Skip(f"{table} has no number in row {row!r}, column {column!r}")

    def block(
        self,
        title: str,
        corner: str,
        rows: Iterable[object],
        columns: Iterable[str],
        note: str = "",
    ) -> "Block":
        """Add a table of working, or a list for the student to fill."""
        self.heading(title)
        self.note(note)
        block = Block(self, self.row + 1, self.left, [str(row) for row in rows], list(columns))
        self.cells[self.row, self.left] = Cell("corner", corner)
        for column in block.columns:
            self.cells[self.row, block.place(block.rows[0], column)[1]] = label(column, "header")
        for at, row in enumerate(block.rows, block.top):
            self.cells[at, self.left] = label(row, "label")
        self.row = block.top + len(block.rows)
        return block

    def exhibit(self, name: str, columns: Sequence[str] = (), note: str = "") -> "Block":
        """Add a published table: its inputs, room for its results, and the printed ones beside.

        `columns` gives the table's own columns with columns of working among them.
        """
        table = self.table(name)
        if missing := [column for column in table.columns if columns and column not in columns]:
            raise Skip(f"{name} has the unknown column {missing[0]!r}")
        inferred = f"Inferred: {table.inferred}" if table.inferred else ""
        note = " ".join(filter(None, (table.note, inferred, note)))
        title = table.title + table.where()
        block = self.block(title, table.corner, table.rows, columns or table.columns, note)
        block.table = table
        for cell in table.rules["inputs"]:
            shown = constant(table.cells[cell], "input")
            if earlier := self.placed.get((name, *cell)):
                shown = Cell("formula", None, number_format(table.cells[cell]), f"={earlier}")
            self.cells[block.place(*cell)] = shown
        self._printed(block, table)
        return block

    def _printed(self, block: "Block", table: Table) -> None:
        results = table.results()
        _, columns = table.extent(results)
        entries = [entry for entry in self.errata if entry.pins(table.name)]
        marked = {cell for entry in entries for cell in entry.pins(table.name)}
        for at, column in enumerate(columns, block.left + len(block.columns) + 1):
            which = f"\n{column}" if len(block.columns) > 1 else ""
            self.cells[block.top - 1, at] = Cell("printed header", f"Printed{which}")
            self.cells[block.top - 1, at + len(columns)] = Cell("gap header", f"Difference{which}")
            for line, row in enumerate(table.rows, block.top):
                if (row, column) in results:
                    style = "erratum" if (row, column) in marked else "printed"
                    self.cells[line, at] = constant(table.cells[row, column], style)
                    block.beside[row, column] = (line, at), (line, at + len(columns))
                    self.owed.add((table.name, row, column))
        for entry in entries:
            text = f"Entry {entry.id}, {entry.standing} ({entry.place}): {entry.title}"
            self.note(text, "erratum note")

    def _text(self, text: str, style: str) -> None:
        self.cells[self.row, self.left] = Cell(style, text)
        self.row += 1

    def _line(self, name: str, text: str, cell: Cell) -> None:
        place = self.row, self.left + 1
        self.cells[place] = cell
        if name:
            self.names[name] = area(place, place)
            self.cells[self.row, self.left + 2] = Cell("name", name)
        self._text(text, "label")


@dataclass
class Block:
    sheet: Sheet
    top: int
    left: int
    rows: list[str]
    columns: list[str]
    table: Table | None = None
    # Where each result's printed value and difference go.
    beside: dict[tuple[str, str], tuple[Place, Place]] = field(default_factory=dict)

    @cached_property
    def _lines(self) -> dict[str, int]:
        return {row: at for at, row in enumerate(self.rows, self.top)}

    def place(self, row: str, column: str) -> Place:
        for kind, wanted, known in (("row", row, self._lines), ("column", column, self.columns)):
            if wanted not in known:
                raise Skip(f"{self._called()} has no {kind} {wanted!r}")
        return self._lines[row], self.left + 1 + self.columns.index(column)

    def area(self, columns: Labels = None, rows: Labels = None) -> str:
        """Return the address of some neighbouring cells. "@label" and "@heading" are the edges."""
        return area(*self._corners(columns, rows))

    def name(self, name: str, columns: Labels = None, rows: Labels = None) -> None:
        self.sheet.names[name] = self.area(columns, rows)

    def fill(self, columns: Labels, formula: str, shown: str = "", rows: Labels = None) -> None:
        """Put a formula in some columns, or in all if None. A printed result has its format."""
        cells = self._cells(columns, rows)
        wide = len({column for _, column in cells}) > 1
        for row, column in cells:
            parts = formula.split("`")
            parts[1::2] = [self._reference(part, row, column, wide) for part in parts[1::2]]
            self._put(row, column, "".join(parts), shown)

    def lines(self, formulas: dict[str, str]) -> None:
        """Give each row its own formula."""
        for row, formula in formulas.items():
            self.fill(None, formula, rows=row)

    def copy(self, column: str, source: "Block", its_column: str, shown: str = "") -> None:
        """Repeat a column of another block of this sheet, row by row of the same label."""
        for row in self.rows:
            self.fill(column, f"={address(source.place(row, its_column))}", shown, row)

    def each(self, entry: str, steps: dict[str, tuple[str, str]]) -> None:
        """Give each column its formula and format, to be blank wherever a list's entry is."""
        for column, (formula, shown) in steps.items():
            self.fill(column, f'=IF(`{entry}`="","",{formula})', shown)

    def array(
        self, formula: str, shown: str = "", columns: Labels = None, rows: Labels = None
    ) -> None:
        """Put one array formula over some neighbouring cells."""
        self.fill(columns, formula, shown, rows)
        first, last = self._corners(columns, rows)
        self.sheet.arrays[first] = last

    def enter(self, column: str, values: Sequence[Value], shown: str = "General") -> None:
        """Make a column of inputs, blank after the last value."""
        for at, row in enumerate(self.rows):
            value = values[at] if at < len(values) else None
            self.sheet.cells[self.place(row, column)] = Cell("input", value, shown)

    def results(self, column: str) -> list[str]:
        """Return the rows in which the paper prints a result."""
        return [row for row in self.rows if (row, column) in self.beside]

    def leave(self, columns: Labels, rows: Labels) -> None:
        """Work out no value for some printed results."""
        assert self.table
        for cell in self._cells(columns, rows):
            if cell in self.beside:
                self.sheet.owed.discard((self.table.name, *cell))
                self.sheet.cells[self.place(*cell)] = Cell("formula", "left out")

    def clean(self, columns: Labels = None) -> str:
        """Return the condition that a list holds only numbers, and does not run past its end."""
        first, last = self._corners(columns, None)
        return f"COUNTA({area(first, (last[0] + 1, last[1]))})=COUNT({area(first, last)})"

    def _cells(self, columns: Labels, rows: Labels) -> list[tuple[str, str]]:
        down, across = (
            every if some is None else [some] if isinstance(some, str) else some
            for some, every in ((rows, self.rows), (columns, self.columns))
        )
        return [(row, column) for row in down for column in across]

    def _corners(self, columns: Labels, rows: Labels) -> tuple[Place, Place]:
        places = [self._place(*cell) for cell in self._cells(columns, rows)]
        if not places:
            raise Skip(f"{self._called()} lacks some of its results")
        for axis in zip(*places, strict=True):
            if list(dict.fromkeys(axis)) != list(range(axis[0], axis[-1] + 1)):
                raise Skip(f"{self._called()} is in another order")
        return places[0], places[-1]

    def _called(self) -> str:
        return self.table.name if self.table else "one of its tables"

    def _place(self, row: str, column: str) -> Place:
        if column == "@label":
            place = self.place(row, self.columns[0])[0], self.left
        elif row == "@heading":
            place = self.top - 1, self.place(self.rows[0], column)[1]
        else:
            return self.place(row, column)
        text = self.sheet.cells[place].value
        if isinstance(text, str) and text != "∞":
            raise Skip(f"{self._called()} has {text!r} for a number")
        return place

    def _reference(self, text: str, row: str, column: str, wide: bool) -> str:
        if text == "@label":
            return address(self._place(row, text), fix_column=True)
        if text == "@heading":
            return address(self._place(text, column), fix_row=True)
        name, _, reach = text.partition("@")
        if name in self._lines and name not in self.columns:
            return self.area(rows=name) if reach == "all" else address(self.place(name, column))
        line, at = self.place(row, name)
        if reach == "all":
            return self.area(name)
        if reach == "so far":
            return f"{address((self.top, at), fix_row=True)}:{address((line, at))}"
        return address((line + {"": 0, "above": -1}[reach], at), fix_column=wide)

    def _put(self, row: str, column: str, formula: str, shown: str) -> None:
        place, cells = self.place(row, column), self.sheet.cells
        if self.table and (row, column) in self.table.rules["inputs"]:
            raise Skip(f"{self.table.name} has an input in row {row!r}, column {column!r}")
        if self.table and (row, column) in self.beside:
            key, number = (self.table.name, row, column), self.table.cells[row, column]
            self.sheet.owed.discard(key)
            self.sheet.results[key] = place
            more = 2 if 1e-5 < number.half_unit < 0.5 else 0
            shown = shown or number_format(number, more)
            printed, gap = self.beside[row, column]
            if math.isfinite(number.value):
                less = f"={address(printed)}-{address(place)}"
                style = "erratum" if cells[printed].style == "erratum" else "gap"
                cells[gap] = Cell(style, None, number_format(number, 2), less)
        cells[place] = Cell("formula", None, shown or "0.0000", formula)


def names_in(formula: str) -> set[str]:
    return set(re.findall(r"\b[a-z]\w*", re.sub(r'"[^"]*"', "", formula)))
