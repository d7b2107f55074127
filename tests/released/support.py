"""The scripts behind the stored files. A release's files speak of them, so never edit one."""

import json
import re
import subprocess
from pathlib import Path

from tests.server.support import BIN, PATIENCE

FOLDER = Path(__file__).parent
SCRIPTS = FOLDER / "scripts"
RELEASES = sorted(path.parent for path in FOLDER.glob("*/facts.json"))
TENANT = "ci"
CENTURY_MS = 100 * 365 * 24 * 3600 * 1000


def verdict_queries():
    """Each theory's script, and the same with the assertion of its last line, which refutes it."""
    queries = {}
    for path in sorted(SCRIPTS.glob("verdicts/*.smt2")):
        script, refutation = path.read_text().split("; unsat: ")
        queries[f"{path.stem}-sat"] = script
        queries[f"{path.stem}-unsat"] = re.sub(
            r"(?s)\(check-sat\).*", refutation + "(check-sat)", script
        )
    return queries


def write_reports(folder):
    """The paths in a report are as they were given, so it runs beside the scripts."""
    reports = ["--jsonl", folder / "report.jsonl", "--junit", folder / "report.xml"]
    command = [BIN / "decorum-batch", "batch", "--no-cache", "--jobs=1", "--output", *reports]
    done = subprocess.run(command, cwd=SCRIPTS, capture_output=True, timeout=PATIENCE)
    assert done.returncode == 1, done.stderr


def read_json(path):
    return json.loads(path.read_text())
