"""Re-run the notebooks under nbval, and report the records of that very run."""

import re
from dataclasses import dataclass
from pathlib import Path

from .. import __version__
from .._compendium import notebooks, root
from .._workbooks import compare
from ..ledger._interface import Records, papers, record_changes
from .drift import difference, picture_change
from .environment import versions
from .execute import Run, error_of, execute, read

_CALLS_A_CHECK = re.compile(r"\b(check|check_claim|show_inputs)\(")
_DIFFERENCES_SHOWN = 3


@dataclass(frozen=True)
class Verification:
    runs: list[Run]
    records: Records
    failures: list[str]
    # What the workbooks had to skip.
    notes: list[str]


def verify(chosen: list[str], tables_only: bool = False) -> Verification:
    """With no paper chosen, run every notebook."""
    paths = [path for chapter in chosen or ["*"] for path in notebooks(chapter)]
    runs = execute([path for path in paths if not tables_only or _checks_a_number(path)])
    records, failures = Records(), []
    for run in runs:
        name = run.path.relative_to(root()).as_posix()
        for cell in run.fresh:
            records.add(name, cell["outputs"])
        failures += [f"{name}, {problem}" for problem in _problems(run)]
    for paper in chosen or papers():
        failures += records.gaps(paper)
    second = compare(records, chosen or papers())
    return Verification(runs, records, failures + second.failures, second.notes)


def _checks_a_number(path: Path) -> bool:
    records = Records()
    for cell in read(path).cells:
        if cell.cell_type == "code" and _CALLS_A_CHECK.search(cell.source):
            return True
        records.add("", cell.get("outputs", []))
    return bool(records.tables or records.claims)


def _problems(run: Run) -> list[str]:
    problems, drifts = [], {}
    for number, (old, new) in enumerate(zip(run.stored, run.fresh, strict=False), start=1):
        where = f"code cell {number}"
        if error := error_of(new):
            lines = error["evalue"].splitlines() if error["ename"] == "CheckError" else []
            problems += [f"{where}: {line}" for line in lines]
        elif old["execution_count"] is None or (new["outputs"] and not old["outputs"]):
            problems.append(f"{where}: its output is not stored; run `stochdev-lite refresh`")
        elif new["switched_off"]:
            problems.append(f"{where}: it switches nbval off")
        elif changes := record_changes(old["outputs"], new["outputs"]):
            problems += [f"{where}: {change}" for change in changes]
        elif new["failure"]:
            drifts[number] = difference(old["outputs"], new["outputs"])
        elif change := picture_change(old["outputs"], new["outputs"]):
            drifts[number] = [change]
    if run.stopped:
        problems.append(run.stopped)
    if drifts:
        problems.append(_drift(drifts, _cause(run), numbers_hold=not problems))
    return problems


def _drift(drifts: dict[int, list[str]], cause: str, numbers_hold: bool) -> str:
    cells = "code cells" if len(drifts) > 1 else "code cell"
    holds = ", though no published number fails here" if numbers_hold else ""
    lines = [
        f"{cells} {', '.join(map(str, drifts))}: the output has drifted from the stored one"
        f"{holds}. {cause}"
    ]
    for number, shown in list(drifts.items())[:_DIFFERENCES_SHOWN]:
        lines += [f"  code cell {number}:", *(f"    {line}" for line in shown)]
    return "\n".join(lines)


def _cause(run: Run) -> str:
    """Say where to look for the cause of a drift."""
    made_with = run.notebook.metadata.get("stochdev_lite", {}).get("versions", {})
    # A notebook stored by release 0.1.0 names only the libraries' versions.
    release = made_with.get("stochdev-lite", "0.1.0")
    if made_with and release != __version__:
        return (
            f"It was stored by stochdev-lite {release}. After an upgrade, a copy needs one "
            "`stochdev-lite refresh`."
        )
    changed = [
        f"{name} {made_with[name]} then, {now} now"
        for name, now in versions().items()
        if made_with.get(name, now) != now
    ]
    if changed:
        return f"These versions differ: {'; '.join(changed)}."
    return "The library versions are the same, so look for a change in the code or the data."
