"""Decides whether a solver's answers are right.

Brute force goes first. Where it is not conclusive the peers are asked, and a `sat` that is still
open is settled by its model. An `unsat` for which brute force finds no small model, and that no
peer can judge, counts as agreeing with bounded enumeration.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from tests.random import audit
from tests.random.profiles import Profile
from tests.random.scripts import Script
from tests.random.sexp import Sexp, parse, show
from tests.random.solvers import PEERS, Output, Solver, brute_force
from tests.random.triggers import Triggers, has_quantifier

DECIDED = ("sat", "unsat")
OPPOSITE = {"sat": "unsat", "unsat": "sat"}


@dataclass
class Trial:
    """One script, the answers claimed for its checks, and what each judge said."""

    commands: list[str]
    answers: list[str] = field(default_factory=list)
    opinions: dict[str, list[str]] = field(default_factory=dict)
    failure: str = ""  # its kind, which shrinking keeps
    detail: str = ""
    options: list[str] = field(default_factory=list)

    def fail(self, kind: str, detail: str) -> None:
        if not self.failure:
            self.failure, self.detail = kind, detail

    def ruling(self, position: int) -> str:
        """Who confirms the answer, or else "wrong", "enumeration", "unjudged" or "unknown"."""
        answer = self.answers[position]
        if answer == "unknown":
            return "unknown"
        said = {judge: answers[position] for judge, answers in self.opinions.items()}
        for judge in ("construction", "brute force"):
            if said.get(judge) in DECIDED:
                return judge if said[judge] == answer else "wrong"
        agree = [peer for peer in PEERS if said.get(peer) == answer]
        object_ = [peer for peer in PEERS if said.get(peer) == OPPOSITE[answer]]
        if agree and not object_:
            return " and ".join(agree)
        if said.get("model") == answer:
            return "model"
        no_small_model = said.get("brute force") == "bounded" and answer == "unsat"
        trusted = not any("(as const" in line for line in self.commands)
        if trusted and not agree and len(object_) > no_small_model:
            return "wrong"
        return "enumeration" if no_small_model and len(object_) <= len(agree) else "unjudged"

    def rulings(self) -> list[str]:
        return [self.ruling(position) for position in range(len(self.answers))]

    def is_open(self) -> bool:
        return not self.failure and bool({"wrong", "enumeration", "unjudged"} & {*self.rulings()})

    def describe(self, position: int) -> str:
        said = ", ".join(f"{judge}: {answers[position]}"
                         for judge, answers in self.opinions.items())
        return f"check {position + 1} is {self.answers[position]}; {said}"


@dataclass
class Judge:
    profile: Profile
    solver: Solver
    every_peer: bool = False  # ask all peers even where the first agrees
    counts: Counter[str] = field(default_factory=Counter)
    triggers: Triggers | None = None

    def for_solver(self, commands: list[str]) -> list[str]:
        return self.triggers.annotate(commands) if self.triggers else commands

    def responses(self, commands: list[str], output: Output) -> list[Sexp]:
        reading = self.triggers.reading(commands) if self.triggers else "unknown"
        return [reading if response == "unknown" else response for response in parse(output.text)]

    def can_audit(self, trial: Trial) -> bool:
        """Tracking cores changes the terms to match, and so what triggers alone can prove."""
        alone = self.triggers and not self.triggers.mbqi
        return not trial.failure and not (alone and has_quantifier(trial.commands))

    def consult(self, judge: Solver, trials: Sequence[Trial]) -> None:
        """A judge that refuses a command has no say from there on."""
        for trial, output in zip(trials, judge.run([trial.commands for trial in trials])):
            said = re.findall(r"^(?:sat|unsat|bounded|unknown)$", output.text.split("(error")[0],
                              re.MULTILINE)
            trial.opinions[judge.name] = said + ["refused"] * (len(trial.answers) - len(said))

    def deliberate(self, trials: Sequence[Trial], every_peer: bool) -> None:
        if self.profile.brute_force:
            self.consult(brute_force(200000) if self.profile.peers else brute_force(), trials)
        pending = [trial for trial in trials if trial.is_open()]
        for peer in self.profile.peers:
            self.consult(PEERS[peer], pending)
            pending = [trial for trial in pending if every_peer or trial.is_open()]

    def hear(self, script: Script, output: Output) -> Trial:
        trial = Trial(script.commands, options=script.options)
        responses = [show(response) for response in self.responses(script.commands, output)]
        allowed = self.triggers is not None and not self.triggers.mbqi
        asked = [command for command in script.commands
                 if command.startswith(("(check-sat", "(get-"))]
        errors = [response for response in responses if response.startswith("(error")]
        if output.fault:
            trial.fail(output.fault, output.text)
        elif errors:
            trial.fail("error " + " ".join(re.sub(r"\d+", "", errors[0]).split())[:80], errors[0])
        elif "unknown" in responses and not allowed:
            self.counts["unknown"] += responses.count("unknown")
            trial.fail("unknown", " ".join(responses))
        elif script.expected and "unknown" not in responses and responses != script.expected:
            trial.fail("wrong", f"{' '.join(responses)}; expected {' '.join(script.expected)}")
        elif len(responses) != len(asked):
            trial.fail("output", output.text)
        else:
            trial.answers = [response for response, command in zip(responses, asked)
                             if audit.is_check(command)]
            if not set(trial.answers) <= {*DECIDED, "unknown"}:
                trial.fail("output", output.text)
            elif script.expected and "unknown" not in responses:
                trial.opinions["construction"] = trial.answers
        return trial

    def examine_evidence(self, trials: Sequence[Trial]) -> None:
        outputs = self.solver.run([
            trial.options + self.for_solver(audit.with_requests(trial.commands, trial.answers))
            for trial in trials])
        claims = []
        for trial, output in zip(trials, outputs):
            if output.fault or "(error" in output.text:
                trial.fail(f"{output.fault or 'error'} in models or cores", output.text[-2000:])
                continue
            try:
                claims += [(trial, position, kind, Trial(commands, [trial.answers[position]]))
                           for position, kind, commands
                           in audit.claims(trial.commands, trial.answers,
                                           self.responses(trial.commands, output))]
            except audit.BadEvidence as error:
                trial.fail("malformed model or core", str(error))
        self.deliberate([claim for *_, claim in claims], False)
        for trial, position, kind, claim in claims:
            ruling = claim.ruling(0)
            self.counts[f"{kind}s {'unjudged' if ruling == 'unjudged' else 'checked'}"] += 1
            if ruling == "wrong" and trial.ruling(position) != "wrong":
                trial.fail(f"bad {kind}", "\n".join([claim.describe(0), *claim.commands]))
            elif kind == "model" and ruling not in ("unjudged", "wrong"):
                trial.opinions.setdefault("model", ["-"] * len(trial.answers))[position] = "sat"

    def run(self, scripts: Sequence[Script], audited: Sequence[bool]) -> list[Trial]:
        outputs = self.solver.run([script.options + self.for_solver(script.commands)
                                   for script in scripts])
        trials = [self.hear(script, output) for script, output in zip(scripts, outputs)]
        self.deliberate([trial for trial in trials if not trial.failure and not trial.opinions],
                        self.every_peer)
        self.examine_evidence([
            trial for trial, chosen in zip(trials, audited)
            if self.can_audit(trial) and "construction" not in trial.opinions and (chosen or any(
                answer == "sat" and ruling in ("unjudged", "wrong")
                for answer, ruling in zip(trial.answers, trial.rulings())))])
        for trial in trials:
            self.conclude(trial)
        return trials

    def conclude(self, trial: Trial) -> None:
        self.counts["scripts"] += 1
        self.counts["checks"] += sum(map(audit.is_check, trial.commands))
        if not trial.failure:
            rulings = trial.rulings()
            self.counts.update(answer for answer in trial.answers if answer in DECIDED)
            self.counts.update(
                ruling if ruling in ("unjudged", "wrong", "unknown") else f"by {ruling}"
                for ruling in rulings)
            self.counts["scripts with an unjudged check"] += "unjudged" in rulings
            if "wrong" in rulings:
                trial.fail("wrong", trial.describe(rulings.index("wrong")))
        self.counts["failures"] += bool(trial.failure)
