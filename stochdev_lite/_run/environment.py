"""The settings under which a notebook runs: the project's own, whatever the user's are."""

import json
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

from .. import __version__

# Each kernel may hold a few hundred megabytes.
WORKERS = min(os.cpu_count() or 1, 4)


def versions() -> dict[str, str]:
    """Return the versions of what shapes the outputs."""
    libraries = {name: version(name) for name in ("numpy", "scipy", "pandas", "matplotlib")}
    return libraries | {"stochdev-lite": __version__}


def settings(folder: Path) -> dict[str, str]:
    """Return the environment for a kernel, with its empty configuration kept in `folder`."""
    (folder / "matplotlibrc").touch()
    theirs = ("PYTEST_", "PYTHONSTARTUP", "PYTHONWARNINGS")
    return {name: value for name, value in os.environ.items() if not name.startswith(theirs)} | {
        "JUPYTER_PATH": str(folder),
        "IPYTHONDIR": str(folder),
        "MATPLOTLIBRC": str(folder / "matplotlibrc"),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        # One thread each: the notebooks run side by side, and sums keep one order.
        "OPENBLAS_NUM_THREADS": "1",
    }


@contextmanager
def own_kernel() -> Iterator[None]:
    """Make "python3" this interpreter, for a plain `jupyter-book build`, which executes itself."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        spec = Path(folder, "kernels", "python3", "kernel.json")
        spec.parent.mkdir(parents=True)
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        spec.write_text(json.dumps({"argv": argv, "display_name": "Python", "language": "python"}))
        before = dict(os.environ)
        os.environ.update(settings(Path(folder)))
        try:
            # On a new machine this builds the font cache, whose notice would land in an output.
            import matplotlib.font_manager  # noqa: F401

            yield
        finally:
            os.environ.clear()
            os.environ.update(before)
