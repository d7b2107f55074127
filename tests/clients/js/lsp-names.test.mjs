// What decorum-lsp knows of names: hover, definitions, outline and completion.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";

import { withEditor } from "./editor.mjs";
import { BIN, eventually, withDaemon } from "./support.mjs";

const SCRIPT = `(declare-sort S 0)
(declare-const S Int)
(declare-datatype List (par (T) ((nil) (cons (head T) (tail (List T))))))
(declare-datatypes () ((Shape dot (line (length Real)))))
(declare-fun f (Int) Int)
(declare-const twice Bool)
(declare-const twice Int)
(define-fun next () Int (+ S 1))
(define-fun g ((S Bool) (e S)) Bool (not S))
(define-funs-rec ((r ((u Int)) Int) (t ((v Int)) Int)) ((+ u 0) (+ v 0)))
(assert (! (= S 1 (f 0)) :named one))
(assert (and (as twice Bool) (= (as twice Int) 9)))
(assert (let ((S 2) (z S)) (= z (- S 1))))
(assert (match (line 1.0) ((dot false) ((line size) (> size 0.0)))))
(assert (is-line (line 1.0)))
(push)
(declare-const gone Int)
(assert (= gone 5))
(check-sat)
(pop)
(declare-const gone Bool)
(assert (not gone))
(check-sat)
(get-value (gone next))
`;

function withBoth(body, options) {
  return withDaemon([], (daemon) => withEditor(["--connect", daemon.address], body, options));
}

test("hover and definitions follow scopes", () =>
  withBoth(async (editor) => {
    const file = await editor.open(SCRIPT);
    await file.hasVerdicts("sat", "sat");
    await file.hasMarks("error");
    for (const [use, definitions, shown] of [
      ["(+ ‸S 1)", ["const ‸S"], "S : Int\nS = 1"],
      ["(e ‸S)", ["sort ‸S"], "(declare-sort S 0)"],
      ["(not S‸)", ["(‸S Bool"], "S : Bool"],
      ["(z ‸S)", ["const ‸S"], "S : Int\nS = 1"],
      ["(- ‸S 1)", ["(‸S 2)"], "(S 2)"],
      ["(+ ‸v 0)", ["(‸v Int"], "v : Int"],
      ["(List ‸T)", ["par (‸T"], "T"],
      ["‸cons (", ["‸cons ("], "cons : (T (List T)) -> List"],
      ["(> ‸size", ["line ‸size"], "size : Real"],
      ["((‸dot", ["Shape ‸dot"], "dot : Shape"],
      ["‸is-line", ["‸line (length"], "line : (Real) -> Shape"],
      ["‸length", ["‸length"], "length : (Shape) -> Real"],
      ["gone ‸next", ["fun ‸next"], "next : Int\nnext = 2"],
      ["named ‸one", ["named ‸one"], "one : Bool\none = true"],
      ["(= ‸gone", ["‸gone Int"], "gone : Int\ngone = 5"],
      ["(not ‸gone", ["‸gone Bool"], "gone : Bool\ngone = false"],
      [
        "as ‸twice",
        ["‸twice Bool", "‸twice Int"],
        "twice : Bool\ntwice = true\ntwice : Int\ntwice = 9",
      ],
      ["(‸match", [], "(match term ((pattern term) ...))"],
      ["(‸check-sat", [], "sat"],
    ]) {
      const found = await file.ask("definition", use);
      assert.deepEqual(
        found.map(({ range }) => file.offset(range.start)),
        definitions.map((marked) => file.find(marked)),
        use,
      );
      assert.equal((await file.hover(use)).split("```")[1], `smt2\n${shown}\n`, use);
    }
    assert.match(await file.hover("(‸f 0)"), /f : \(Int\) -> Int\n\(f x!0\) = .*1/);
    assert.equal(await file.hover("‸1.0"), undefined);
  }));

test("a name cannot break out of its hover", () =>
  withBoth(async (editor) => {
    const file = await editor.open("(declare-const |\n```\n[a](b)| Int)");
    assert.equal(await file.hover("‸[a]"), "````smt2\n|\n```\n[a](b)| : Int\n````");
  }));

test("the outline is a tree, or a list for editors that know no trees", async () => {
  const text = "(declare-datatype P ((p (x Int))))(declare-fun || (Int) P)(check-sat)";
  const spell = ({ name, detail, children }) => [name, detail, ...(children ?? []).map(spell)];
  await withBoth(async (editor) => {
    const file = await editor.open(text);
    assert.deepEqual((await file.ask("documentSymbol")).map(spell), [
      ["P", undefined, ["p", "(Int) -> P", ["x", "(P) -> Int"]]],
      ["||", "(Int) -> P"],
      ["check-sat", undefined],
    ]);
  });
  const plain = async (editor) => {
    const file = await editor.open(text);
    const symbols = await file.ask("documentSymbol");
    assert.equal(symbols.length, 5);
    assert.equal(file.slice(symbols[2].location.range), "(x Int)");
    assert.equal(await file.hover("‸x Int"), "x : (P) -> Int");
  };
  await withBoth(plain, { params: { capabilities: {} } });
});

test("completion offers what fits the place", () =>
  withBoth(async (editor) => {
    for (const [typed, wanted] of [
      ["(check-", ["check-sat", "check-sat-assuming"]],
      ["(declare-const c (Set Sh", ["Shape"]],
      ["(assert (forall ((gondola Int)) (= gon", ["gondola", "gone"]],
      ["(assert (or (forall ((gondola Int)) true) gon)) ", ["gone"]],
      ["(assert (set.un", ["set.union"]],
      ["(assert (! true :nam", [":named"]],
      ["(assert ; gon", undefined],
      ['(echo "gon', undefined],
    ]) {
      const file = await editor.open(SCRIPT + typed);
      const before = typed.replace(/\)+ $/, "");
      const list = await file.ask("completion", `next))\n${before}‸`);
      const word = before.split(/[ (]/).at(-1);
      const items = list?.items.filter(({ label }) => label.startsWith(word));
      assert.deepEqual(
        items?.map(({ label }) => label),
        wanted,
        typed,
      );
      assert.ok((items ?? []).every(({ textEdit }) => file.slice(textEdit.range) === word));
      await file.notify("didClose");
    }
  }));

test("the solver knows every word that completion offers", () =>
  withBoth(async (editor) => {
    const file = await editor.open("( ) (assert ( )) (declare-const c )");
    const usages = async (marked) =>
      (await file.ask("completion", marked)).items.map((i) => i.detail);
    const commands = await usages("(‸ ) (assert");
    const terms = await usages("(assert (‸ ");
    const sorts = await usages("c ‸)");
    assert.ok(commands.length > 30 && terms.length > 100 && sorts.length > 6);
    // Whatever else is wrong with these scripts, it must not be the word.
    const placeholders =
      /(?<=[ (])(?:[abmpqstxy]|high|low|array|index|cell|condition|term)(?=[ )])/g;
    const fill = (usage) =>
      usage
        .replaceAll(" ...", "")
        .replace(/\(_ \S+ [^)]*\)/, (name) => name.replace(/ (k|n|high|low|width)\b/g, " 1"))
        .replace(/\b(Sort|Element|Index|Cell)\b/g, "Int")
        .replace(placeholders, "1");
    const input = [
      ...commands.filter((usage) => usage !== "(exit)"),
      ...terms.map((usage) => `(assert ${fill(usage)})`),
      ...sorts.map((usage) => `(declare-fun |${usage}| () ${fill(usage)})`),
    ].join("\n");
    const env = { ...process.env, DECORUM_ADDR: undefined };
    const { stdout } = spawnSync(join(BIN, "decorum"), { input, encoding: "utf8", env });
    const unknown = [...stdout.matchAll(/unknown \w+ ([^\s";,]+)/g)].map((match) => match[1]);
    const ours = /^(formula|name|term|n|constructor|Sort|\.\.\.)$/;
    assert.deepEqual(
      unknown.filter((name) => !ours.test(name)),
      [],
    );
    assert.doesNotMatch(stdout, /Decorum has no/);
  }));

test("no part of a script, and no depth, upsets a request", () =>
  withBoth(async (editor) => {
    const requests = ["hover", "definition", "completion", "documentHighlight", "documentSymbol"];
    const file = await editor.open("");
    const everyRequest = (offset) => {
      const params = { textDocument: { uri: file.uri }, position: file.position(offset) };
      return Promise.all(requests.map((r) => editor.rpc.sendRequest(`textDocument/${r}`, params)));
    };
    await everyRequest(0);
    for (let end = 0; end < SCRIPT.length; end += 7) {
      await file.splice(end, end, SCRIPT.slice(end, end + 7));
      await everyRequest(file.text.length);
    }
    await file.hasVerdicts("sat", "sat");

    const depth = 20_000;
    const deep = `${"(let ((p p)) ".repeat(depth)}p${")".repeat(depth)}`;
    await file.splice(0, file.text.length, `(declare-const p Bool)(assert ${deep})(check-sat)`);
    await everyRequest(file.find(" ‸p)))"));
    await eventually(() => assert.deepEqual(file.verdicts(), ["sat"]));
  }));
