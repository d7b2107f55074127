// An editor, as far as decorum-lsp can tell. Offsets count UTF-16 code units, as strings do.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createMessageConnection } from "vscode-jsonrpc/node";

import { BIN, eventually } from "./support.mjs";

const ABLE = {
  textDocument: {
    hover: { contentFormat: ["markdown", "plaintext"] },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
  },
  workspace: { inlayHint: { refreshSupport: true } },
};

class Document {
  version = 1;
  report = {};

  constructor(rpc, uri, text) {
    Object.assign(this, { rpc, uri, text });
  }

  position(offset) {
    const lines = this.text.slice(0, offset).split(/\r\n|\r|\n/);
    return { line: lines.length - 1, character: lines.at(-1).length };
  }

  offset({ line, character }) {
    const ends = [...this.text.matchAll(/\r\n|\r|\n/g)];
    return (line ? ends[line - 1].index + ends[line - 1][0].length : 0) + character;
  }

  slice({ start, end }) {
    return this.text.slice(this.offset(start), this.offset(end));
  }

  /** Where the ‸ stands in a piece of the text. */
  find(marked) {
    const start = this.text.indexOf(marked.replace("‸", ""));
    assert.ok(start >= 0, marked);
    return start + Math.max(marked.indexOf("‸"), 0);
  }

  notify(method, params) {
    const textDocument = { uri: this.uri, version: this.version, ...params?.textDocument };
    return this.rpc.sendNotification(`textDocument/${method}`, { ...params, textDocument });
  }

  splice(start, end, text) {
    const range = { start: this.position(start), end: this.position(end) };
    this.text = this.text.slice(0, start) + text + this.text.slice(end);
    this.version++;
    return this.notify("didChange", { contentChanges: [{ range, text }] });
  }

  replace(old, text) {
    return this.splice(this.find(old), this.find(old) + old.length, text);
  }

  ask(method, marked, ...token) {
    const position = marked && this.position(this.find(marked));
    const range = { start: this.position(0), end: this.position(this.text.length) };
    const params = { textDocument: { uri: this.uri }, position, range };
    return this.rpc.sendRequest(`textDocument/${method}`, params, ...token);
  }

  /** The latest diagnostics with these codes, if they are of the present text. */
  diagnostics(...codes) {
    assert.equal(this.report.version, this.version);
    return this.report.diagnostics.filter(({ code }) => codes.includes(code));
  }

  verdicts() {
    return this.diagnostics("sat", "unsat", "unknown", "checking").map(({ message }) => message);
  }

  hasVerdicts(...wanted) {
    return eventually(() => assert.deepEqual(this.verdicts(), wanted));
  }

  /** Each is the text that is marked, and the message. */
  hasMarks(code, ...wanted) {
    const marks = () => this.diagnostics(code).map((d) => [this.slice(d.range), d.message]);
    return eventually(() => assert.deepEqual(marks(), wanted));
  }

  /** The hover's text, once it waits for nothing. */
  hover(marked) {
    return eventually(async () => {
      const text = (await this.ask("hover", marked))?.contents.value;
      assert.doesNotMatch(text ?? "", /not ready/);
      return text;
    });
  }
}

export class Editor {
  documents = new Map();
  messages = [];
  refreshes = 0;

  constructor(flags, env = process.env) {
    this.process = spawn(join(BIN, "decorum-lsp"), flags, { env, stdio: ["pipe", "pipe", 2] });
    this.exited = once(this.process, "close");
    this.rpc = createMessageConnection(this.process.stdout, this.process.stdin);
    this.rpc.onClose(() => this.rpc.dispose());
    this.rpc.onNotification("window/showMessage", ({ message }) => this.messages.push(message));
    this.rpc.onRequest("workspace/inlayHint/refresh", () => void this.refreshes++);
    this.rpc.onNotification("textDocument/publishDiagnostics", (report) => {
      this.documents.get(report.uri).report = report;
    });
    this.rpc.listen();
  }

  async initialize(params = { capabilities: ABLE, initializationOptions: { timeoutMs: 0 } }) {
    await this.rpc.sendRequest("initialize", { processId: null, rootUri: null, ...params });
    await this.rpc.sendNotification("initialized", {});
    return this;
  }

  async open(text) {
    const document = new Document(this.rpc, `file:///${this.documents.size}.smt2`, text);
    this.documents.set(document.uri, document);
    await document.notify("didOpen", { textDocument: { languageId: "smt2", text } });
    return document;
  }

  /** Under sanitizers, a clean exit includes no leak. */
  async finish() {
    await this.rpc.sendRequest("shutdown");
    await this.rpc.sendNotification("exit");
    assert.deepEqual(await this.exited, [0, null]);
  }
}

export async function withEditor(flags, body, { env, params } = {}) {
  const editor = await new Editor(flags, env).initialize(params);
  try {
    await body(editor);
  } finally {
    await editor.finish();
  }
}
