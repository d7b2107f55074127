// A real daemon on a private socket, and waiting for things to happen.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createConnection } from "node:net";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const BIN = resolve(process.env.DECORUM_BIN ?? join(ROOT, "build/bin"));

const PATIENCE_MS = 30_000;
const SIGNS_OF_FAULTS = /Sanitizer|Assertion|runtime error/;

/** Numbers from 0 to below `bound`, the same for the same seed. */
export function dice(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/** On one line. Assuming `hard` is random 3-SAT at the threshold, which no solver finishes. */
export const HARD = (() => {
  const roll = dice(1);
  const many = (length, make) => Array.from({ length }, (_, n) => make(n)).join(" ");
  const literal = () => (roll(2) ? `h${roll(900)}` : `(not h${roll(900)})`);
  const clauses = many(4000, () => `(or ${many(3, literal)})`);
  const declarations = many(900, (n) => `(declare-const h${n} Bool)`);
  return `${declarations} (declare-const hard Bool) (assert (=> hard (and ${clauses})))`;
})();

/** Repeats `attempt` until it throws no more. */
export async function eventually(attempt) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(3)) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
    }
  }
}

/** Runs `body` with the environment of a user who has no daemon yet. */
export async function withHome(body) {
  const directory = mkdtempSync("/tmp/decorum-");
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("DECORUM_"));
  const env = {
    ...Object.fromEntries(inherited),
    XDG_RUNTIME_DIR: directory,
    XDG_STATE_HOME: directory,
    XDG_CACHE_HOME: directory,
  };
  try {
    await body(env);
    assert.doesNotMatch(readFileSync(join(directory, "decorum.sock.log"), "utf8"), SIGNS_OF_FAULTS);
  } finally {
    execFileSync(join(BIN, "decorumd"), ["--stop"], { env });
    rmSync(directory, { recursive: true });
  }
}

export class Daemon {
  directory = mkdtempSync("/tmp/decorum-");
  path = join(this.directory, "socket");
  address = `unix:${this.path}`;
  log = "";

  async start(...flags) {
    const words = ["--listen", this.address, "--state-dir", this.directory, ...flags];
    const env = { ...process.env, XDG_CACHE_HOME: this.directory };
    this.log = "";
    this.process = spawn(join(BIN, "decorumd"), words, {
      env,
      stdio: ["ignore", "ignore", "pipe"],
    });
    this.exited = once(this.process, "close");
    this.process.stderr.on("data", (text) => (this.log += text));
    await eventually(() => assert.match(this.log, /"ready"/));
    return this;
  }

  async stats() {
    const socket = createConnection(this.path);
    socket.end('{"jsonrpc":"2.0","id":1,"method":"server.stats"}\n');
    const [line] = await once(createInterface({ input: socket }), "line");
    return JSON.parse(line).result;
  }

  async kill() {
    this.process.kill("SIGKILL");
    await this.exited;
    this.process = undefined;
  }

  /** Every test ends by showing a clean exit, which under sanitizers includes no leak. */
  async finish() {
    try {
      if (this.process) {
        this.process.kill();
        assert.deepEqual(await this.exited, [0, null], this.log);
      }
      assert.doesNotMatch(this.log, SIGNS_OF_FAULTS);
    } finally {
      rmSync(this.directory, { recursive: true });
    }
  }
}

export async function withDaemon(flags, body) {
  const daemon = new Daemon();
  try {
    await body(await daemon.start(...flags));
  } finally {
    await daemon.finish();
  }
}
