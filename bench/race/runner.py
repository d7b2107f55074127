"""Runs one solver on one script, and judges what it said."""

import re
import subprocess
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

from .cases import Case


@dataclass(frozen=True)
class Outcome:
    verdict: str  # right, wrong, disputed, unknown, timeout, error or crash
    seconds: float
    said: tuple[str, ...] = ()


def invocation(solver: str, case: Case) -> tuple[list[str], str]:
    """The command line and the input. Each peer gets the flags that serve it best."""
    name, text = Path(solver).name, case.path.read_text(errors="replace")
    words = [solver]
    if name.startswith(("cvc5", "yices")) and case.incremental:
        words.append("--incremental")
    if name.startswith("cvc5") and re.search(r"\((forall|define-funs?-rec) ", text):
        words += ["--finite-model-find", "--fmf-fun"]
    if name.startswith("z3") and "-order " in text:
        return [solver, "-in"], text.replace("(set-logic ALL)", "")
    return [*words, str(case.path)], ""


def judge(case: Case, done: subprocess.CompletedProcess[bytes], seconds: float) -> Outcome:
    output, error, _ = done.stdout.decode(errors="replace").partition("(error")
    said = tuple(line for line in output.splitlines() if line in ("sat", "unsat", "unknown"))
    if any(known and got not in (known, "unknown") for got, known in zip(said, case.answers)):
        verdict = "wrong"
    elif done.returncode < 0:
        verdict = "crash"
    elif len(said) != len(case.answers) or (done.returncode and not error):
        verdict = "error"
    else:
        verdict = "unknown" if "unknown" in said else "right"
    return Outcome(verdict, seconds, said)


def run(solver: str, case: Case, limit: float) -> Outcome:
    words, text = invocation(solver, case)
    start = time.perf_counter()
    try:
        done = subprocess.run(words, input=text.encode(), capture_output=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return Outcome("timeout", limit)
    return judge(case, done, time.perf_counter() - start)


def mark_disputes(outcomes: list[Outcome]) -> list[Outcome]:
    """Where no answer is known, solvers that contradict each other cannot all be right."""
    if len({outcome.said for outcome in outcomes if outcome.verdict == "right"}) <= 1:
        return outcomes
    return [replace(o, verdict="disputed") if o.verdict == "right" else o for o in outcomes]


def peak_mib(solver: str, case: Case) -> float:
    """By GNU time, in a run of its own: a direct child would inherit this process's peak."""
    words, text = invocation(solver, case)
    with tempfile.NamedTemporaryFile("r") as figure:
        timed = ["time", "--quiet", "--format=%M", f"--output={figure.name}", *words]
        subprocess.run(timed, input=text.encode(), capture_output=True)
        return int(figure.read()) / 1024
