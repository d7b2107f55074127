"""The scripts of a race, and the answers that are known for them."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

Answers = tuple[str | None, ...]

# Comments, strings and quoted symbols come first, so that nothing inside them is a command.
COMMANDS = re.compile(
    r""";[^\n]*|"[^"]*"|\|[^|]*\||\(\s*(?:set-info\s+:status\s+(\w+)|(check-sat)|(push))"""
)


@dataclass(frozen=True)
class Case:
    path: Path
    group: str
    answers: Answers  # one for each check; None where it is not known
    incremental: bool


def read_case(path: Path, group: str, known: Answers = ()) -> Case:
    text = path.read_text(errors="replace")
    stated: list[str | None] = []
    status, pushes = None, False
    for found in COMMANDS.finditer(text):
        if found[1]:
            status = found[1] if found[1] in ("sat", "unsat") else None
        elif found[2]:
            stated.append(status)
            status = None
        pushes |= bool(found[3])
    incremental = pushes or len(stated) > 1 or "check-sat-assuming" in text
    return Case(path, group, known or tuple(stated), incremental)


def listed_answers(folder: Path) -> dict[Path, Answers]:
    """From an answers.tsv, with the columns `file` and `answers`, in the folder or its parent."""
    for root in (folder, folder.parent):
        if (root / "answers.tsv").is_file():
            with open(root / "answers.tsv", encoding="utf-8") as table:
                rows = csv.DictReader(table, delimiter="\t")
                return {root / row["file"]: tuple(row["answers"].split()) for row in rows}
    return {}


def find_cases(path: Path) -> list[Case]:
    path = path.resolve()
    folder = path if path.is_dir() else path.parent
    known = listed_answers(folder)
    files = sorted(path.rglob("*.smt2")) if path.is_dir() else [path]
    return [read_case(file, file.parent.name, known.get(file, ())) for file in files]
