"""Every notebook, under nbval and the other locks."""

import json


def test_the_whole_book_verifies(command, checkout):
    run = command(checkout, "verify", "--json")
    assert run.returncode == 0, run.stderr
    report = json.loads(run.stdout)
    assert report["ok"]
    largest = {
        "paper": "homer_li",
        "table": "table_5",
        "row": "3",
        "column": "Largest Event",
        "printed": "500",
        "computed": 500.0,
        "verdict": "match",
        "erratum": None,
        "notebook": "notebooks/homer_li/replication/01_tables.ipynb",
        "inferred": None,
    }
    assert any(largest.items() <= number.items() for number in report["numbers"])
    assert any(number["inferred"] for number in report["numbers"])
