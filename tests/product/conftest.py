import json
import os
import subprocess
import sys

import pytest

collect_ignore = ["released"]


@pytest.fixture(scope="session")
def command():
    """Run stochdev-lite as a user would, in a folder and with further environment variables."""

    def run(folder, *arguments, **environment):
        done = subprocess.run(
            [sys.executable, "-m", "stochdev_lite", *arguments],
            cwd=folder,
            capture_output=True,
            encoding="utf-8",
            env=os.environ | {"PYTHONUTF8": "1"} | environment,
            timeout=1500,  # under nbval's own, which a dead kernel must not wait for
        )
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def edit_notebook():
    def edit(path, change):
        notebook = json.loads(path.read_text("utf-8"))
        change(notebook, [cell for cell in notebook["cells"] if cell["cell_type"] == "code"])
        path.write_text(json.dumps(notebook), "utf-8")

    return edit
