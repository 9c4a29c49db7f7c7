import re


def test_every_statement_links_to_its_own_test(checkout):
    page = (checkout / "book/ncci_propositions.md").read_text("utf-8")
    code = (checkout / "book/test_ncci_propositions.py").read_text("utf-8")
    rows = re.findall(r"^\| (\d+) \| .+ \| \[test&nbsp;(\d+)\]\(#test-(\d+)\) \|$", page, re.M)
    shown = re.findall(r"^### Test (\d+)\n\n.+\n:pyobject: test_(\d+)$", page, re.M)
    defined = re.findall(r"^def test_(\w+)\(", code, re.M)
    numbers = range(1, 28)
    assert rows == [(str(n),) * 3 for n in numbers]
    assert shown == [(str(n), f"{n:02}") for n in numbers]
    assert defined == [f"{n:02}" for n in numbers]
