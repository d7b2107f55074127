"""Runs many scripts in one process, and restarts it after a script that crashes or hangs."""

import functools
import hashlib
import itertools
import os
import re
import select
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MARK = re.compile(rb'^"?end of script"?\n', re.MULTILINE)
END = '(echo "end of script")\n'
OPTIONS = "".join(f"(set-option :produce-{what} true)\n"
                  for what in ("models", "unsat-cores", "unsat-assumptions"))


@dataclass(frozen=True)
class Output:
    text: str
    fault: str = ""  # "crash" or "hang"


def standard(commands: Sequence[str]) -> str:
    options = OPTIONS if any(command.startswith("(get-") for command in commands) else ""
    return options + "(set-logic ALL)\n" + "\n".join(commands) + f"\n{END}(reset)\n"


def scoped(commands: Sequence[str]) -> str:
    """For the peers, whose `reset` is slow and whose `reset-assertions` keeps declarations."""
    lines, depth = ["(push 1)"], 1
    for command in commands:
        if command == "(reset-assertions)":
            command, depth = f"(pop {depth}) (push 1)", 1
        elif command.startswith(("(push ", "(pop ")):
            depth += int(command[5:-1]) * (1 if command.startswith("(push") else -1)
        lines.append(command)
    text = "\n".join(lines) + f"\n(pop {depth})\n{END}"
    return re.sub(r"\(_ divisible (\d)\)", r"divisible\1", text)


PEER_PRELUDE = "(set-logic ALL)\n" + "".join(
    f"(define-fun divisible{n} ((x Int)) Bool (= (mod x {n}) 0))\n" for n in range(2, 5))


@dataclass(frozen=True)
class Solver:
    name: str
    command: tuple[str, ...]
    patience: float = 20  # seconds without output that count as a hang
    spell: Callable[[Sequence[str]], str] = standard
    prelude: str = ""
    batch: int = 200

    def run(self, scripts: Sequence[Sequence[str]]) -> list[Output]:
        outputs: list[Output] = []
        while len(outputs) < len(scripts):
            outputs += self.run_process(scripts[len(outputs):len(outputs) + self.batch])
        return outputs

    def run_process(self, scripts: Sequence[Sequence[str]]) -> list[Output]:
        """The outputs up to and including that of the first script that does not end."""
        with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as errors:
            source.write((self.prelude + "".join(map(self.spell, scripts))).encode())
            source.seek(0)
            with subprocess.Popen(self.command, stdin=source, stdout=subprocess.PIPE,
                                  stderr=errors) as process:
                received, hung = self.collect(process)
            errors.seek(0)
            complaint = errors.read()[-2000:]
        *finished, rest = MARK.split(received)
        outputs = [Output(text.decode(errors="replace")) for text in finished]
        # Status 1 only says that a command failed, unless a sanitizer used it.
        if len(finished) < len(scripts) or process.returncode < 0 or b"Sanitizer" in complaint:
            del outputs[len(scripts) - 1:]
            outputs.append(Output((rest + complaint).decode(errors="replace"),
                                  "hang" if hung else "crash"))
        return outputs

    def collect(self, process: "subprocess.Popen[bytes]") -> tuple[bytes, bool]:
        assert process.stdout
        chunks = []
        while select.select([process.stdout], [], [], self.patience)[0]:
            chunks.append(os.read(process.stdout.fileno(), 1 << 16))
            if not chunks[-1]:
                return b"".join(chunks), False
        process.kill()
        return b"".join(chunks), True


DATATYPE_NAME = re.compile(r"\b([Dd])(\d+)")
SERIALS = itertools.count()


def for_z3(commands: Sequence[str]) -> str:
    """Z3 remembers a datatype's name after a pop, so no name is used twice. It also misreads the
    standard spelling of a tester on a parametric datatype."""
    serials: dict[str, int] = {}

    def rename(command: str) -> str:
        if command.startswith("(declare-datatype") and (first := DATATYPE_NAME.search(command)):
            serials[first[2]] = next(SERIALS)
        return DATATYPE_NAME.sub(lambda name: f"{name[0]}_{serials.get(name[2])}", command)

    return re.sub(r"\(_ is (\w+)\)", r"is-\1", scoped(list(map(rename, commands))))


PEERS = {
    "z3": Solver("z3", ("z3", "-in", "-t:500"), 5, for_z3, PEER_PRELUDE),
    "cvc5": Solver("cvc5", ("cvc5", "--lang=smt2", "--incremental", "--tlimit-per=1000", "-q"), 5,
                   scoped, PEER_PRELUDE, batch=20),
}


def programs() -> Path:
    return Path(os.environ.get("DECORUM_BIN", ROOT / "build" / "bin")).resolve()


@functools.cache
def brute_force(steps: int = 1600000) -> Solver:
    """Compiles the oracle on first use: optimised, whatever the flags of the build under test."""
    sources = sorted((Path(__file__).parent / "oracle").glob("*.[ch]"))
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    program = ROOT / "build" / "random" / f"oracle-{digest[:12]}"
    if not program.exists():
        program.parent.mkdir(parents=True, exist_ok=True)
        unfinished = program.with_suffix(f".{os.getpid()}")
        subprocess.run(["cc", "-O2", "-flto", "-std=gnu11", "-o", unfinished,
                        *(source for source in sources if source.suffix == ".c")], check=True)
        unfinished.rename(program)
    return Solver("brute force", (str(program), str(steps)), 60)
