"""Two mendings of how Sphinx and MathJax set formulas."""

from docutils import nodes
from sphinx.application import Sphinx


def mend(app: Sphinx, doctree: nodes.document) -> None:
    # Sphinx would put an equation of several lines inside `split`, which allows no number.
    for block in doctree.findall(nodes.math_block):
        if "\\tag{" in block.astext() and not block.get("nowrap"):
            block[:] = [nodes.Text(f"\\[{block.astext()}\\]")]
            block["nowrap"] = True
    # A browser would break the line between a formula and its comma.
    for formula in list(doctree.findall(nodes.math)):
        parent, position = formula.parent, formula.parent.index(formula)
        after = parent[position + 1] if position + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and after.startswith((",", ".", ":", ";")):
            both = nodes.inline("", "", formula, nodes.Text(after[0]), classes=["unbroken"])
            parent[position : position + 2] = [both, nodes.Text(after[1:])]
