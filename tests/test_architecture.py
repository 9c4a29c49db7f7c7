"""Data flows one way: a method never sees a published result."""

import ast
import re
import shutil
import subprocess
import sys

import pytest

NOT_METHODS = {"ledger", "readers", "plots", "_book", "_run", "_compendium", "cli", "__main__"}
NOT_METHODS |= {"_plotted", "_workbooks"}
FORBIDDEN = NOT_METHODS | {"data_path", "importlib", "matplotlib"}


def breaches(package):
    """List what the method modules import, or reach through the package, and must not."""
    found = []
    for path in sorted(package.rglob("*.py")):
        top = path.relative_to(package).parts[0].removesuffix(".py")
        if top in NOT_METHODS or top == "__init__":
            continue
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            names = []
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [getattr(node, "module", None) or "", *(alias.name for alias in node.names)]
            elif isinstance(node, ast.Attribute):
                names = [node.attr]
            words = {word for name in names for word in name.split(".")}
            found += [f"{top} uses {word}" for word in words & FORBIDDEN]
    return found


def test_no_method_imports_the_ledger_the_readers_or_the_plots(checkout):
    assert breaches(checkout / "stochdev_lite") == []


@pytest.mark.parametrize(
    "line",
    [
        "from ..ledger import printed",
        "from .. import ledger",
        "def later():\n    import stochdev_lite.ledger._tables",
    ],
)
def test_a_method_that_imports_the_ledger_is_caught(checkout, tmp_path, line):
    package = shutil.copytree(checkout / "stochdev_lite/kreps", tmp_path / "kreps")
    (package / "_cheat.py").write_text(line)
    assert breaches(tmp_path) == ["kreps uses ledger"]


def test_the_rest_of_the_package_knows_the_ledger_by_its_interface_alone(checkout):
    package = checkout / "stochdev_lite"
    outside = [path for path in package.rglob("*.py") if path.parent.name != "ledger"]
    used = {name for p in outside for name in re.findall(r"ledger\.(_\w+)", p.read_text("utf-8"))}
    assert used == {"_interface"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("imports", "absent"),
    [
        ("import stochdev_lite", "scipy.stats"),
        ("from stochdev_lite import boor, homer_li, kreps, ncci", "stochdev_lite.ledger"),
    ],
)
def test_importing_loads_neither_matplotlib_nor_jupyter(imports, absent):
    code = f"{imports}; import sys; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "stochdev_lite" in loaded
    assert not loaded & {"matplotlib", "IPython", "nbformat", "jupyter_client", absent}
