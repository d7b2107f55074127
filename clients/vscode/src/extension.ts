/** Starts decorum-lsp for SMT-LIB documents. Everything else is the server's work. */
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

/** Starts and stops take turns. */
let turn = Promise.resolve();

async function stop(): Promise<void> {
  const old = client;
  client = undefined;
  // It refuses if the server never started.
  await old?.dispose().catch(() => undefined);
}

async function offerSettings(): Promise<void> {
  const message =
    "decorum-lsp did not start. Install Decorum, or set decorum.path to where the program is.";
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "decorum.path");
  }
}

async function start(outputChannel: vscode.OutputChannel): Promise<void> {
  const settings = vscode.workspace.getConfiguration("decorum");
  const command = settings.get<string>("path") || "decorum-lsp";
  const address = settings.get<string>("address");
  client = new LanguageClient(
    "decorum",
    "Decorum",
    { command, args: address ? ["--connect", address] : [] },
    {
      documentSelector: [{ language: "smt2" }],
      initializationOptions: () => ({
        timeoutMs: vscode.workspace.getConfiguration("decorum").get<number>("timeoutMs"),
      }),
      synchronize: { configurationSection: "decorum" },
      outputChannel,
    },
  );
  try {
    await client.start();
  } catch {
    void offerSettings();
  }
}

export function activate(context: vscode.ExtensionContext): Promise<void> {
  const outputChannel = vscode.window.createOutputChannel("Decorum");
  const restart = (): Promise<void> => (turn = turn.then(stop).then(() => start(outputChannel)));
  context.subscriptions.push(
    outputChannel,
    vscode.commands.registerCommand("decorum.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (["decorum.path", "decorum.address"].some((name) => change.affectsConfiguration(name))) {
        void restart();
      }
    }),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return (turn = turn.then(stop));
}
