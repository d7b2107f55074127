// Stands in for VS Code: activates the bundled extension with one open document, prints the verdict
// that reaches the editor, and does so again after a restart. What it does not define does nothing.
const Module = require("node:module");

const nothing = new Proxy(function () {}, {
  get: (target, name) =>
    name === "prototype" ? target.prototype : name === "then" ? undefined : nothing,
  apply: () => nothing,
  construct: (target, args, subclass) =>
    subclass === nothing ? nothing : Object.create(subclass.prototype),
});
const partly = (known) => new Proxy(known, { get: (target, name) => target[name] ?? nothing });
const uri = (text) => ({ scheme: "file", toString: () => text });

const document = {
  uri: uri("file:///a.smt2"),
  languageId: "smt2",
  version: 1,
  getText: () => "(assert false)(check-sat)",
};
const commands = new Map();
let report = () => {};

const known = {
  version: "1.82.0",
  env: { appName: "test", language: "en" },
  Uri: { parse: uri },
  CancellationTokenSource: class {
    token = { isCancellationRequested: false };
    cancel() {}
    dispose() {}
  },
  Diagnostic: class {
    constructor(range, message) {
      this.message = message;
    }
  },
  commands: { registerCommand: (name, run) => commands.set(name, run) },
  languages: partly({
    match: (selector) => (selector[0].language === document.languageId ? 10 : 0),
    createDiagnosticCollection: () => partly({ set: (_, diagnostics) => report(diagnostics) }),
  }),
  window: partly({
    showErrorMessage: (message) => {
      throw new Error(message);
    },
  }),
  workspace: partly({
    workspaceFolders: [],
    textDocuments: [document],
    getConfiguration: () => ({ get: (name, otherwise) => otherwise }),
  }),
};
// The bundler copies the module's own properties, and keeps its prototype.
const vscode = Object.assign(Object.create(partly({})), known);

const load = Module.prototype.require;
Module.prototype.require = function (name) {
  return name === "vscode" ? vscode : load.call(this, name);
};

async function verdictAfter(action) {
  const verdict = new Promise((resolve) => {
    report = (diagnostics) =>
      diagnostics.some(({ message }) => message === "unsat") && resolve("unsat");
  });
  await action();
  console.log(await verdict);
}

async function main() {
  setTimeout(() => process.exit(1), 30_000).unref();
  const extension = require(process.argv[2]);
  await verdictAfter(() => extension.activate({ subscriptions: [] }));
  await verdictAfter(commands.get("decorum.restart"));
  await extension.deactivate();
}

main();
