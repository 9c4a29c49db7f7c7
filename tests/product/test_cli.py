import json
import os
import re
import runpy
import site
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import nbformat
import pytest

from stochdev_lite import __version__, cli

FIRST = "notebooks/homer_li/02_curves_to_events.ipynb"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        cli.main(["--version"])
    assert capsys.readouterr().out == f"stochdev-lite {__version__}\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["verify", "--paper", "mack"], "choose from boor, kreps, homer_li, ncci"),
        (["refresh", "missing.ipynb"], "missing.ipynb cannot be read as a notebook"),
        (["refresh", "mine/notes.txt"], "cannot be read as a notebook"),
        (["copy", "mine"], "not an empty folder"),
        (["build", "--output", "mine"], "neither empty nor an earlier build"),
    ],
)
def test_a_wrong_call_exits_2_and_writes_nothing(tmp_path, monkeypatch, capsys, arguments, message):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/notes.txt").write_text("keep")
    monkeypatch.chdir(tmp_path)
    assert cli.main(arguments) == 2
    assert message in capsys.readouterr().err
    assert list(contents(tmp_path).values()) == [b"keep"]


def test_a_missing_extra_says_how_to_install_it(monkeypatch, capsys):
    monkeypatch.setattr(cli, "find_spec", lambda name: None)
    assert cli.main(["verify"]) == 2
    assert 'pip install ".[book]"' in capsys.readouterr().err


@pytest.mark.parametrize("version", [(3, 10, 0), (3, 15, 0)])
def test_run_py_says_which_pythons_it_supports(checkout, monkeypatch, version):
    main = runpy.run_path(str(checkout / "run.py"))["main"]
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=r"3\.11 to 3\.14"):
        patch.setattr(sys, "version_info", version)
        main(["verify"])


def test_refresh_is_repeatable_and_keeps_a_notebook_that_fails(tmp_path, monkeypatch, capsys):
    assert cli.main(["copy", str(tmp_path / "copy")]) == 0
    monkeypatch.chdir(tmp_path / "copy")
    assert cli.main(["refresh", FIRST]) == 0
    once = Path(FIRST).read_bytes()
    assert cli.main(["refresh", FIRST]) == 0
    assert Path(FIRST).read_bytes() == once

    broken = nbformat.writes(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("1 / 0")]))
    Path("broken.ipynb").write_text(broken)
    assert cli.main(["refresh", "broken.ipynb"]) == 1
    assert "code cell 1: ZeroDivisionError" in capsys.readouterr().err
    assert Path("broken.ipynb").read_text() == broken


def test_the_wheel_verifies_from_an_empty_folder_and_is_never_written_to(checkout, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(tmp_path)]
    subprocess.run(build, cwd=checkout, check=True, capture_output=True)
    venv.create(tmp_path / "env")
    python = tmp_path / "env" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    ask = "import sysconfig; print(sysconfig.get_path('purelib'))"
    packages = Path(subprocess.check_output([python, "-c", ask], text=True).strip())
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(packages)
    about = next(packages.glob("*.dist-info"))
    licences = re.search("License-Expression: (.*)", (about / "METADATA").read_text("utf-8"))[1]
    assert all(name in licences for name in ("MIT", "GPL-3.0", "MPL-2.0", "Schedule-P"))
    for extract in (packages / "stochdev_lite/_shipped/data/real").glob("*/"):
        assert any((about / "licenses/data/real" / extract.name).iterdir())
    # Borrow the dependencies. The checkout stays out of reach, as its own .pth is not read.
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    (tmp_path / "empty").mkdir()
    before = contents(packages / "stochdev_lite/_shipped")

    def run(*arguments):
        command = [python, "-m", "stochdev_lite", *arguments]
        options = {"cwd": tmp_path / "empty", "env": os.environ | {"PYTHONPATH": ""}}
        return subprocess.run(command, capture_output=True, text=True, **options)

    assert json.loads(run("verify", "--paper", "homer_li", "--tables", "--json").stdout)["ok"]
    assert "never written to" in run("refresh").stderr
    assert run("copy", "mine").returncode == 0
    assert (tmp_path / "empty/mine" / FIRST).read_bytes() == (checkout / FIRST).read_bytes()
    assert contents(packages / "stochdev_lite/_shipped") == before
