"""Data passes through the stages in one direction."""

import ast

import pytest


@pytest.mark.parametrize(
    ("stage", "later"), [("_cells", {"_table", "_meaning"}), ("_table", {"_meaning"})]
)
def test_no_stage_imports_a_later_one(checkout, stage, later):
    paths = (checkout / "stochdev_lite" / "readers" / stage).glob("*.py")
    nodes = [node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    modules = [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
    assert modules and not later & {part for module in modules for part in module.split(".")}
