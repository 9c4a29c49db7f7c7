"""`--quick` runs the unit tests alone: no notebook, no book, and nothing marked slow."""

from pathlib import Path

# These need the book's tools, which the methods' own tests do without.
_FOLDERS = ["tests/product", *(f"stochdev_lite/{name}" for name in ("_book", "_run", "_workbooks"))]
_WHOLE_PRODUCT = [Path(__file__).parent / name for name in _FOLDERS]


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help=__doc__)


def pytest_ignore_collect(collection_path, config):
    if config.option.quick and collection_path in _WHOLE_PRODUCT:
        return True
    return None


def pytest_collection_modifyitems(config, items):
    # The longest first, so that the workers end together.
    items.sort(key=lambda item: ["test_site" not in item.nodeid, "product" not in item.nodeid])
    if config.option.quick:
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]
