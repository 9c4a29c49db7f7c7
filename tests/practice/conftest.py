import json
import re
from html import unescape

import pytest


@pytest.fixture(scope="session")
def drills(checkout):
    """Return a paper's stored drills by name. `verify` holds them to what the notebook deals."""

    def read(paper):
        notebook = json.loads((checkout / f"notebooks/{paper}/practice.ipynb").read_text("utf-8"))
        outputs = (output for cell in notebook["cells"] for output in cell.get("outputs", []))
        html = "".join("".join(output.get("data", {}).get("text/html", "")) for output in outputs)
        found = re.findall(r"data-name=\"([^\"]*)\" data-drill='([^']*)'", html)
        return {name: json.loads(unescape(data)) for name, data in found}

    return read


@pytest.fixture(scope="session")
def work_again(drills):
    """Check every variant against `ways[name](**given)`, which owes nothing to the notebook."""

    def check(paper, ways):
        assert drills(paper).keys() == ways.keys()
        for name, drill in drills(paper).items():
            scale, step = 100 if drill["unit"] == "%" else 1, 10.0 ** -drill["places"]
            for variant in drill["variants"]:
                again = scale * ways[name](**variant["given"])
                assert again == pytest.approx(variant["answer"], abs=step / 20), (name, variant)

    return check
