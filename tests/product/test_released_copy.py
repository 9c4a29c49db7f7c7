"""A compendium that release 0.1.0 stored, with a fifth paper. Never refresh `released/` itself."""

import shutil
from pathlib import Path

from stochdev_lite import cli


def test_it_builds_and_after_one_refresh_verifies(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("released"), tmp_path / "copy"))
    stored = {path: path.read_bytes() for path in Path().rglob("*.*") if path.suffix != ".ipynb"}

    assert cli.main(["verify"]) == 1
    advice = "After an upgrade, a copy needs one `stochdev-lite refresh`"
    assert capsys.readouterr().err.count(advice) == 2
    assert cli.main(["build", "--no-execute"]) == 0
    assert cli.main(["refresh"]) == 0
    assert cli.main(["verify", "--tables"]) == 0
    assert "Fifth 6 1 0 1 0 4 2 1" in " ".join(capsys.readouterr().out.split())
    assert stored == {path: path.read_bytes() for path in stored}

    config = Path("_config.yml")
    address = "url: https://github.com/example/book"
    config.write_text(config.read_text("utf-8").replace('url: ""', address), "utf-8")
    assert cli.main(["build"]) == 0
    assert "Fifth" in Path("_build/html/book/index.html").read_text("utf-8")
    errata = Path("_build/html/book/errata.html").read_text("utf-8").partition("<article")[2]
    assert errata.index("upside down") < errata.index("Minor entries") < errata.index("swapped")
    page = Path("_build/html/notebooks/fifth/01_ratios.html").read_text("utf-8")
    assert "<del>.570</del>" in page and "Five sevenths" in page
    assert "mybinder.org/v2/gh/example/book/main" in page
    assert "colab.research.google.com/github/example/book/blob/main" in page
