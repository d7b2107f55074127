// The extension's grammar, in the engine with which VS Code runs it.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

import { ROOT } from "./support.mjs";

test("tokens get their scopes", async () => {
  const wasm = createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm");
  await oniguruma.loadWASM(readFileSync(wasm));
  const file = join(ROOT, "clients/vscode/syntaxes/smt2.tmLanguage.json");
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(readFileSync(file, "utf8")),
  });
  const grammar = await registry.loadGrammar("source.smt2");
  const line =
    '(declare-fun not-1 (Int) x2) (echo "a"";") (assert (! (bvadd |;| #x0f) :named pop)) ; (';
  const scoped = grammar
    .tokenizeLine(line, textmate.INITIAL)
    .tokens.filter(({ scopes }) => scopes.length > 1)
    .map((token) => `${line.slice(token.startIndex, token.endIndex)} ${token.scopes.at(-1)}`)
    .map((text) => text.replace(/\.smt2$/, ""));
  assert.deepEqual(scoped, [
    "declare-fun keyword.control",
    "not-1 entity.name.function",
    "Int support.type",
    "echo keyword.control",
    '" string.quoted.double',
    "a string.quoted.double",
    '"" constant.character.escape',
    "; string.quoted.double",
    '" string.quoted.double',
    "assert keyword.control",
    "! keyword.other",
    "bvadd support.function",
    "| string.other.symbol",
    "; string.other.symbol",
    "| string.other.symbol",
    "#x0f constant.numeric",
    ":named entity.other.attribute-name",
    "; ( comment.line.semicolon",
  ]);
});
