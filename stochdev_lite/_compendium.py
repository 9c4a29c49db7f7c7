"""Where the compendium's notebooks, data and pages are."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ._validate import InputError

SHIPPED = Path(__file__).parent / "_shipped"
_PARTS = ("_config.yml", "_toc.yml", "book", "data", "notebooks")
_chosen: list[Path] = []


def root() -> Path:
    """Return the nearest compendium at or above the working directory, else the package's own."""
    here = _chosen[-1] if _chosen else Path.cwd()
    for folder in (here, *here.parents, SHIPPED.parent.parent, SHIPPED):
        if (folder / "_toc.yml").is_file() and (folder / "data" / "published").is_dir():
            return folder
    raise InputError(f"no compendium is at or above {here}, and the package has lost its own")


@contextmanager
def using(folder: Path) -> Iterator[None]:
    """Work on the compendium in `folder`, wherever the working directory is."""
    _chosen.append(folder)
    try:
        yield
    finally:
        _chosen.pop()


def data_path(name: str) -> Path:
    """Return the path of one of the compendium's data files.

    Examples
    --------
    >>> data_path("published/homer_li/table_1.csv").name
    'table_1.csv'
    """
    path = root() / "data" / name
    if not path.exists():
        raise InputError(f"the compendium has no data file {name!r}")
    return path


def notebooks(chapter: str = "*", under: Path | None = None) -> list[Path]:
    """Return a chapter's notebooks, with those of its `replication` folder."""
    top, folders = (under or root()) / "notebooks", (chapter, f"{chapter}/replication")
    return sorted(path for folder in folders for path in top.glob(f"{folder}/*.ipynb"))


def copy(target: Path) -> None:
    """Write an editable copy of the compendium into a new or empty folder."""
    source = root()
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise InputError(f"{target} exists and is not an empty folder: nothing was written")
    if any(target.resolve().is_relative_to(source / part) for part in _PARTS):
        raise InputError(f"{target} is inside a folder that would be copied")
    target.mkdir(parents=True, exist_ok=True)
    for part in _PARTS:
        files = (source / part).rglob("*") if (source / part).is_dir() else [source / part]
        for file in files:
            relative = file.relative_to(source)
            if file.is_file() and not {".ipynb_checkpoints", "__pycache__"} & {*relative.parts}:
                (target / relative).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, target / relative)  # contents only: the copy is writable
