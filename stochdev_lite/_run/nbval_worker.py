"""Run one notebook under nbval, and write each cell's fresh outputs to a JSON file.

nbval discards them, and they hold the checks' records.
"""

import json
import os
import sys
from pathlib import Path
from typing import Any

import pytest

_SANITIZE = Path(__file__).parents[1] / "ledger" / "nbval.cfg"


class _Collector:
    def __init__(self) -> None:
        self.cells: list[dict[str, Any]] = []

    def pytest_runtest_makereport(self, item: Any, call: pytest.CallInfo[None]) -> None:
        if call.when == "call":
            failure = str(call.excinfo.value) if call.excinfo else None
            self.cells.append({"outputs": item.test_outputs or [], "failure": failure})


def main(notebook: str, target: str) -> None:
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    os.environ.pop("PYTEST_ADDOPTS", None)
    # An empty configuration, so that no pytest settings around the notebook apply.
    config = Path(target).with_name("pytest.ini")
    config.touch()
    collector = _Collector()
    isolated = ["-c", str(config), "--noconftest", "-p", "no:cacheprovider", "-p", "nbval.plugin"]
    nbval = ["--nbval", "--nbval-current-env", f"--nbval-sanitize-with={_SANITIZE}"]
    pytest.main(
        [notebook, "-q", f"--rootdir={Path(notebook).parent}", *isolated, *nbval], [collector]
    )
    Path(target).write_text(json.dumps(collector.cells), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
