"""Runs a program verifier with a given solver behind a link named z3, and reads its verdicts."""

import os
import re
import shutil
import signal
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

# Debian's `boogie` and `dafny` are scripts, and the first of them insists on /usr/bin/z3.
OLD_BOOGIE = Path("/usr/lib/boogie/Boogie.exe")
DAFNY = Path("/usr/lib/dafny/Dafny.exe")
# The conda environment that scripts/setup makes, with Boogie 3 and pySMT.
CONDA = Path(os.environ.get("DECORUM_TOOLS", Path.home() / ".cache/decorum-tools"))


@dataclass
class Report:
    """What a tool said about one program."""

    goals: dict[str, bool] = field(default_factory=dict)  # whether each was proved
    error_lines: list[int] = field(default_factory=list)
    complaints: list[str] = field(default_factory=list)  # about the solver's replies
    output: str = ""

    def add_goal(self, name: str, proved: bool) -> None:
        """Goals with one name are numbered in the order in which they came."""
        number = sum(known.startswith(f"{name} #") for known in self.goals)
        self.goals[f"{name} #{number}" if name in self.goals else name] = proved


@dataclass(frozen=True)
class Setup:
    """A folder with the link, in which the tools also keep their files."""

    folder: Path
    seconds: int  # for each goal
    patience: int = 300  # seconds for a whole program

    @property
    def link(self) -> Path:
        return self.folder / "z3"

    def run(self, *command: str | Path) -> str:
        environment = {**os.environ, "PATH": f"{self.folder}{os.pathsep}{os.environ['PATH']}",
                       "WHY3CONFIG": str(self.folder / "why3.conf"), "CONDA_PREFIX": str(CONDA),
                       "DOTNET_ROOT": str(CONDA / "lib/dotnet")}
        with subprocess.Popen(command, cwd=self.folder, env=environment, text=True,
                              errors="replace", stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, start_new_session=True) as process:
            try:
                return process.communicate(timeout=self.patience)[0]
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                return process.communicate()[0] + "\nProver error: the run was cut off\n"

    def configure_why3(self) -> None:
        if not (self.folder / "why3.conf").exists():
            self.run("why3", "config", "add-prover", "Z3", self.link)


def set_up(folder: Path, solver: Path, seconds: int, patience: int = 300) -> Setup:
    setup = Setup(folder.resolve(), seconds, patience)
    folder.mkdir(parents=True, exist_ok=True)
    setup.link.unlink(missing_ok=True)
    (folder / "why3.conf").unlink(missing_ok=True)
    setup.link.symlink_to(solver.resolve())
    return setup


def read_boogie(output: str) -> Report:
    """Of Boogie or Dafny with /trace."""
    report = Report(output=output)
    for part in re.split(r"^Verifying ", output, flags=re.M)[1:]:
        verdict = re.search(r"proof obligations?\]\s+(.*)", part)
        report.add_goal(part.split()[0], verdict is not None and verdict[1] == "verified")
    report.error_lines = sorted(map(int, re.findall(r"^\S.*?\((\d+),\d+\): Error", output, re.M)))
    report.complaints = re.findall(r"^.*(?:Prover error|Unhandled [Ee]xception).*", output, re.M)
    return report


def boogie_flags(setup: Setup, queries: Path | None) -> list[str]:
    log = [f"/proverLog:{queries}/@PROC@.smt2"] if queries else []
    return ["/trace", f"/timeLimit:{setup.seconds}", *log]


def boogie(setup: Setup, program: Path, queries: Path | None = None, *flags: str) -> Report:
    return read_boogie(setup.run(CONDA / "bin/boogie", f"/proverOpt:PROVER_PATH={setup.link}",
                                 *boogie_flags(setup, queries), *flags, program))


def old_boogie(setup: Setup, program: Path, queries: Path | None = None, *flags: str) -> Report:
    return read_boogie(setup.run("cli", OLD_BOOGIE, f"/z3exe:{setup.link}",
                                 *boogie_flags(setup, queries), *flags, program))


def dafny(setup: Setup, program: Path, queries: Path | None = None, *flags: str) -> Report:
    return read_boogie(setup.run("cli", DAFNY, f"/z3exe:{setup.link}", "/compile:0",
                                 *boogie_flags(setup, queries), *flags, program))


def why3(setup: Setup, program: Path, queries: Path | None = None, *flags: str) -> Report:
    setup.configure_why3()
    # Why3 would limit the address space, and a sanitized build cannot start in that.
    command = ["why3", "prove", "-a", "split_vc", "-t", str(setup.seconds), "-m", "0", "-L",
               str(program.parent), *(flags or ["-P", "z3"]), str(program)]
    if queries:
        setup.run(*command, "-o", queries)
    report = Report(output=setup.run(*command))
    pattern = r'^File .*?(?:, line (\d+).*)?:\n(?:.*[Gg]oal (\S+)\.)\nProver result is: (.*)'
    for line, goal, verdict in re.findall(pattern, report.output, re.M):
        report.add_goal(f"{goal}:{line}", verdict.startswith("Valid"))
        if not verdict.startswith("Valid"):
            report.error_lines.append(int(line or 0))
    report.complaints = re.findall(r"^.*(?:Prover error|High failure).*", report.output, re.M)
    return report


def frama_c(setup: Setup, program: Path, queries: Path | None = None, *flags: str) -> Report:
    setup.configure_why3()
    kept = ["-wp-out", str(queries)] if queries else []
    report = Report(output=setup.run("frama-c", "-wp", "-wp-prover", "z3", "-wp-par", "1",
                                     "-wp-timeout", str(setup.seconds), *kept, *flags, program))
    for goal, verdict in re.findall(r"^\[wp\] \[.*?\] Goal (\S+)(.*)", report.output, re.M):
        report.add_goal(goal, verdict.startswith(" : Valid"))
    return report


TOOLS = {"boogie": boogie, "boogie2": old_boogie, "dafny": dafny, "why3": why3, "frama-c": frama_c}
BY_SUFFIX = {".bpl": "boogie", ".dfy": "dafny", ".mlw": "why3", ".c": "frama-c"}


def is_installed(tool: str) -> bool:
    paths = {"boogie": CONDA / "bin/boogie", "boogie2": OLD_BOOGIE, "dafny": DAFNY}
    return paths[tool].exists() if tool in paths else shutil.which(tool) is not None
