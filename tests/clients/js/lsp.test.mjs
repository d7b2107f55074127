// decorum-lsp's sessions: errors, verdicts, cancellation, and daemons that come and go.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { CancellationTokenSource } from "vscode-jsonrpc/node";

import { Editor, withEditor } from "./editor.mjs";
import { BIN, Daemon, HARD, dice, eventually, withDaemon, withHome } from "./support.mjs";

function withBoth(body, flags = []) {
  return withDaemon(flags, (daemon) =>
    withEditor(["--connect", daemon.address], (editor) => body(editor, daemon)),
  );
}

function reaches(daemon, name, value) {
  return eventually(async () => assert.equal((await daemon.stats())[name], value));
}

test("open, edit, verdict, hover and cancel", () =>
  withBoth(async (editor, daemon) => {
    const file = await editor.open(
      "(declare-const x Int)\n(assert (= (+ x 1) 8))\n(check-sat)\n(assert (> x 0))\n(check-sat)\n",
    );
    await file.hasVerdicts("sat", "sat");
    assert.match(await file.hover("(+ ‸x 1)"), /x : Int\nx = 7\n.*line 3/s);

    await file.replace("8", "0");
    await file.hasVerdicts("sat", "unsat");
    assert.match(await file.hover("(+ ‸x 1)"), /x = \(- 1\)\n/);
    const hints = await file.ask("inlayHint");
    assert.deepEqual(hints[1], {
      position: { line: 4, character: 11 },
      label: "unsat",
      paddingLeft: true,
    });
    assert.ok(editor.refreshes > 0);

    await file.replace("(assert (> x 0))", `${HARD}\n(assert hard)`);
    await file.hasVerdicts("sat", "checking");
    await eventually(async () => {
      const { running, suspended, waiting } = await daemon.stats();
      assert.deepEqual([running, suspended, waiting], [1, 0, 0]);
    });
    const { cancelled } = await daemon.stats();
    await file.replace("(assert hard)", "(assert (not hard))");
    await file.hasVerdicts("sat", "sat");
    assert.equal((await daemon.stats()).cancelled, cancelled + 1);

    await file.notify("didClose");
    await reaches(daemon, "sessions", 0);
    await eventually(() => assert.deepEqual(file.report.diagnostics, []));
  }));

test("a long check delays no error or hover, and outlasts edits below it", () =>
  withBoth(async (editor, daemon) => {
    const file = await editor.open(
      `(declare-const x Int)(assert (= x 3))(check-sat)\n${HARD}\n(check-sat-assuming (hard))\n` +
        "(assert (= x 4))(check-sat)",
    );
    await file.hasVerdicts("sat", "checking");
    await file.replace("x 4", "x true");
    await file.hasMarks("error", ["true", "argument 2 of =: expected Int, found Bool"]);
    await file.replace("x true", "x 5");
    await file.splice(0, 0, "; a comment moves every command\n");
    assert.match(await file.hover("(= ‸x 3)"), /x = 3/);
    await file.hasVerdicts("sat", "checking");
    assert.equal((await daemon.stats()).cancelled, 0);

    const settings = { decorum: { timeoutMs: 200 } };
    await editor.rpc.sendNotification("workspace/didChangeConfiguration", { settings });
    await eventually(() => assert.equal(file.verdicts()[1], "unknown: timeout"));
    settings.decorum.timeoutMs = 0;
    await editor.rpc.sendNotification("workspace/didChangeConfiguration", { settings });
    await eventually(() => assert.equal(file.verdicts()[1], "checking"));
  }));

test("an edit runs only the checks after it", () =>
  withBoth(async (editor, daemon) => {
    const block = (n) => `(push)(assert (= x ${n}))(check-sat)(pop)\n`;
    const blocks = Array.from({ length: 40 }, (_, n) => block(n));
    const file = await editor.open(`(declare-const x Int)\n${blocks.join("")}`);
    const all = blocks.map(() => "sat");
    await file.hasVerdicts(...all);
    const before = await daemon.stats();
    await file.replace("x 37", "x 100");
    await file.hasVerdicts(...all);
    const after = await daemon.stats();
    assert.equal(after.checks - before.checks, 3);
    assert.equal(after.replays, before.replays);
  }));

test("a hover that waits for its model can be cancelled, and is by an edit", () =>
  withBoth(async (editor, daemon) => {
    const file = await editor.open("(declare-const x Int)(assert (= x 3))(check-sat)");
    await file.hasVerdicts("sat");
    const source = new CancellationTokenSource();
    // On a busy machine the check is slow enough for its model to be fetched with the verdict.
    const outcome = (hover) =>
      hover.then(
        ({ contents }) => contents.value,
        ({ code }) => code,
      );
    const expect = (found, code) => assert.ok(found === code || /x = 3/.test(found), found);
    daemon.process.kill("SIGSTOP");
    try {
      const first = outcome(file.ask("hover", "‸x 3", source.token));
      source.cancel();
      expect(await first, -32800);
      const second = outcome(file.ask("hover", "‸x 3"));
      await file.replace("3", "4");
      expect(await second, -32801);
    } finally {
      daemon.process.kill("SIGCONT");
    }
    await file.hasVerdicts("sat");
    assert.match(await file.hover("‸x 4"), /x = 4/);
  }));

test("errors are marked in UTF-16, whatever ends the lines", () =>
  withBoth(async (editor) => {
    for (const end of ["\n", "\r\n", "\r"]) {
      const lines = [
        "\ufeff(declare-const |😀é| Int) (assert (and true",
        "  (= |😀é| 1) |😀é|)) ; \0 \ud83d",
        '(echo "😀 \0 \udc00 ""(error") (assert (= |😀é| (+ 1 true)))',
        "(check-sat-assuming (|😀é|)) (get-value (1 |😀|)) (pop 1) 😀",
      ];
      const file = await editor.open(lines.join(end));
      const marks = [
        ["|😀é|", "argument 3 of and: expected Bool, found Int"],
        ["true", "argument 2 of +: expected Int, found Bool"],
        ["|😀é|", "an assumption: expected Bool, found Int"],
        ["|😀|", "unknown symbol |😀|"],
        ["(pop 1)", "cannot pop that many levels: 0 are open"],
        ["😀", "the character U+1F600 is allowed only between bars"],
      ];
      await file.hasMarks("error", ...marks);
      await file.replace("1 true", "1 2");
      await file.hasMarks("error", marks[0], ...marks.slice(2));
    }
  }));

test("a command that is not closed does not swallow the rest", () =>
  withBoth(async (editor) => {
    const file = await editor.open(
      "(declare-const p Bool)\n(assert (or p\n(declare-const q Bool)\n(assert q)\n(check-sat)\n",
    );
    await file.hasMarks("error", ["(", "this parenthesis is never closed"]);
    await file.hasVerdicts("unknown: an assertion that was rejected");
    await file.replace("(or p", "(or p))");
    await file.hasVerdicts("sat");
    await file.hasMarks("error");
  }));

test("a push or a check that the solver rejects has no effect", () =>
  withBoth(async (editor) => {
    const file = await editor.open(
      "(|push|) (push 4294967295) (assert false) (pop 1) (|check-sat|) (check-sat)",
    );
    await file.hasMarks(
      "error",
      ["|push|", "expected a command, found |push|"],
      ["(push 4294967295)", "too many levels: at most 4294967294 can be open"],
      ["(pop 1)", "cannot pop that many levels: 0 are open"],
      ["|check-sat|", "expected a command, found |check-sat|"],
    );
    await file.hasVerdicts("unsat");
  }));

test("cores are marked, of unnamed assertions and of assumptions too", () =>
  withBoth(async (editor) => {
    const file = await editor.open(`(declare-const x Int) (declare-const p Bool)
      (assert (> x 5)) (assert (< x 100))
      (push) (assert (! (< x 0) :named negative)) (check-sat) (pop)
      (check-sat-assuming (p (= x 1)))`);
    const core = (line) => `in the unsat core of the check on line ${line}`;
    await file.hasMarks(
      "core",
      ["(assert (> x 5))", `${core(3)}, and of 1 more`],
      ["(assert (! (< x 0) :named negative))", core(3)],
      ["(= x 1)", core(4)],
    );
    const highlights = await file.ask("documentHighlight", "check-‸sat-assuming");
    assert.deepEqual(
      highlights.map(({ range }) => file.slice(range)),
      ["(assert (> x 5))", "(= x 1)"],
    );
    await file.replace("(> x 5)", "(> x (- 5))");
    await file.hasVerdicts("sat", "sat");
    await file.hasMarks("core");
  }));

test("of many cores, those near the last edit are marked", () =>
  withBoth(async (editor) => {
    const goal = (_, n) => `(push)(assert (< ${n} 0))(check-sat)(pop)\n`;
    const file = await editor.open(Array.from({ length: 60 }, goal).join(""));
    const marks = (first) =>
      eventually(() => {
        const lines = file.diagnostics("core").map(({ range }) => range.start.line);
        assert.deepEqual([lines[0], lines.length], [first, 50]);
      });
    await marks(0);
    await file.replace("59 0", "60 0");
    await marks(10);
    assert.equal((await file.ask("documentHighlight", "‸check-sat")).length, 1);
  }));

test("a name in an assumption or a query lasts for that command alone", () =>
  withBoth(async (editor) => {
    const file = await editor.open(
      `(set-option :global-declarations true)
      (check-sat-assuming ((! true :named n) n))
      (get-value ((! 1 :named m) (+ m 1)))
      (declare-const n Int) (declare-const m Bool)
      (check-sat-assuming ((! m :named k) (not k)))
      (assert k)`,
    );
    await file.hasVerdicts("sat", "unsat");
    await file.hasMarks("error", ["k", "unknown symbol k"]);
  }));

function randomCommand(roll) {
  const name = () => "abcd"[roll(4)];
  const formula = () =>
    `(${["<", "=", "distinct"][roll(3)]} ${name()} ${roll(2) ? name() : roll(3)})`;
  const common = [
    () => `(declare-const ${name()} Int)`,
    () => `(declare-const ${name()} Int)`,
    () => `(assert ${formula()})`,
    () => `(assert ${formula()})`,
    () => "(check-sat)",
    () => `(check-sat-assuming (${formula()}))`,
    () => `(push ${roll(3)})`,
    () => `(pop ${roll(3)})`,
  ];
  const rare = [
    "(reset)",
    "(reset-assertions)",
    "(reset) (set-option :global-declarations true)",
    "(set-option :global-declarations true)",
    "(set-option :global-declarations false)",
    "(assert (! (< 0 1) :named n))",
    "(assert n)",
    "(push x)",
    "stray",
    ")",
    "; remark",
  ];
  return roll(8) ? common[roll(common.length)]() : rare[roll(rare.length)];
}

/** The lines of the errors, and the verdicts, as the command gives them. */
function judge(text) {
  const env = { ...process.env, DECORUM_ADDR: undefined };
  const { stdout } = spawnSync(join(BIN, "decorum"), { input: text, encoding: "utf8", env });
  const errors = [...stdout.matchAll(/^\(error "<stdin>:(\d+)/gm)].map((match) => match[1] - 1);
  return { errors, verdicts: stdout.match(/^(sat|unsat|unknown)$/gm) ?? [] };
}

test("after any edits, the findings are those of running the file", () =>
  withBoth(async (editor) => {
    const seen = new Set();
    for (let seed = 1; seed <= Number(process.env.DECORUM_LSP_SEEDS ?? 6); seed++) {
      const roll = dice(seed);
      const commands = (length) =>
        Array.from({ length }, () => `${randomCommand(roll)}\n`).join("");
      const prelude = [..."abcd"].map((name) => `(declare-const ${name} Int)\n`).join("");
      const file = await editor.open(prelude + commands(seed % 2 ? 90 : 20));
      for (let round = 0; round < 10; round++) {
        for (let burst = roll(3); burst >= 0; burst--) {
          const starts = [0, ...[...file.text.matchAll(/\n/g)].map(({ index }) => index + 1)];
          const line =
            starts.length - 1 - roll(roll(2) ? starts.length : Math.min(6, starts.length));
          await file.splice(
            starts[line],
            starts[line + roll(3)] ?? file.text.length,
            commands(roll(4)),
          );
        }
        const wanted = judge(file.text);
        await eventually(() => {
          const errors = file.diagnostics("error").map(({ range }) => range.start.line);
          const verdicts = file.verdicts().map((verdict) => verdict.split(":")[0]);
          assert.deepEqual({ errors, verdicts }, wanted, `seed ${seed}:\n${file.text}`);
        });
        wanted.verdicts.forEach((verdict) => seen.add(verdict));
      }
      await file.notify("didClose");
    }
    assert.equal(seen.size, 3);
  }));

test("a command over the daemon's limit is reported, and the rest goes in parts", () =>
  withBoth(
    async (editor) => {
      const long = `(assert (and ${"true ".repeat(1000)}))`;
      const file = await editor.open(`${"(assert true)\n".repeat(1000)}${long}(check-sat)`);
      await file.hasMarks("daemon", ["", "a command is longer than the daemon's --max-message"]);
      await file.replace(long, "");
      await file.hasVerdicts("sat");
      await file.hasMarks("daemon");
    },
    ["--max-message", "4096"],
  ));

test("a time limit beyond the daemon's own is lowered to that", () =>
  withDaemon(["--max-time", "600000"], (daemon) =>
    withEditor(
      ["--connect", daemon.address, "--timeout", "700000"],
      async (editor) => {
        const file = await editor.open("(declare-const x Int)(assert (= x 3))(check-sat)");
        await file.hasVerdicts("sat");
        assert.match(await file.hover("‸x 3"), /x = 3/);
      },
      { params: { capabilities: {} } },
    ),
  ));

test("it works without its daemon, and takes up the daemon whenever that comes back", async () => {
  const daemon = new Daemon();
  try {
    await withEditor(["--connect", daemon.address], async (editor) => {
      const file = await editor.open("(declare-const p Bool)(assert p)(check-sat)");
      assert.equal(await file.hover("assert ‸p"), "```smt2\np : Bool\n```");
      await eventually(() => assert.match(editor.messages.join(), /cannot connect to unix:/));
      await daemon.start();
      await file.hasVerdicts("sat");
      assert.equal(editor.messages.length, 1);
      await daemon.kill();
      await file.replace("(assert p)", "(assert p)(assert (not p))");
      await daemon.start();
      await file.hasVerdicts("unsat");
    });
  } finally {
    await daemon.finish();
  }
});

test("without an address it starts the user's daemon", () =>
  withHome((env) =>
    withEditor([], async (editor) => (await editor.open("(check-sat)")).hasVerdicts("sat"), {
      env,
    }),
  ));

test("requests out of turn or out of shape get errors", async () => {
  const editor = new Editor(["--connect", "unix:/nonexistent/socket"]);
  const fails = (code, ...call) => assert.rejects(editor.rpc.sendRequest(...call), { code });
  await fails(-32002, "textDocument/hover", {});
  await editor.initialize({});
  const { uri } = await editor.open("(check-sat)");
  await fails(-32600, "initialize", {});
  await fails(-32601, "textDocument/rename", {});
  await fails(-32602, "textDocument/hover", { textDocument: { uri }, position: { line: -1 } });
  await fails(-32602, "textDocument/documentSymbol", { textDocument: { uri: "file:///other" } });
  await editor.rpc.sendNotification("exit");
  assert.deepEqual(await editor.exited, [1, null]);

  const run = (input, ...flags) => spawnSync(join(BIN, "decorum-lsp"), flags, { input });
  assert.match(run("Content-Length: 2\r\n\r\n{\\").stdout.toString(), /-32700/);
  assert.match(run("Content-Length: x\r\n\r\n").stdout.toString(), /-32700/);
  assert.equal(run("", "--timeout", "soon").status, 2);
});
