import shutil

import pytest

from stochdev_lite import _compendium


@pytest.fixture(scope="session")
def books(checkout):
    """The workbooks of our own compendium, by paper. Do not change them."""
    from stochdev_lite._workbooks import LAYOUTS, workbooks

    with _compendium.using(checkout):
        return {book.paper: book for book in workbooks(LAYOUTS)[0]}


@pytest.fixture
def published(checkout, tmp_path, monkeypatch):
    """Work in a copy that holds only the published tables, and return their folder."""
    (tmp_path / "_toc.yml").touch()
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(checkout / "data/published", tmp_path / "data/published")
