/** From an address, or the lack of one, to a connected socket. */
import { execFile } from "node:child_process";
import { once } from "node:events";
import { createConnection, type NetConnectOpts, type Socket } from "node:net";

import { DisconnectedError } from "./errors.js";

/** A machine that is switched off closes no connection, so a silent one is probed. */
const KEEP_ALIVE_MS = 10_000;

function ensureDaemon(signal: AbortSignal): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile("decorumd", ["--ensure"], { signal }, (error, stdout, stderr) => {
      if (stdout.startsWith("unix:")) {
        resolve(stdout.replace(/\n$/, ""));
        return;
      }
      const advice = `cannot run decorumd: ${error?.message}. Put it on the PATH, or set DECORUM_ADDR.`;
      reject(new DisconnectedError(stderr.trim() || advice, { cause: error }));
    });
  });
}

function parseAddress(address: string): NetConnectOpts {
  const path = /^unix:(.+)$/s.exec(address);
  const tcp = /^tcp:(?:\[(.+)\]|(.+)):(\d{1,5})$/.exec(address);
  if (path) {
    return { path: path[1] };
  }
  if (!tcp || Number(tcp[3]) > 65535) {
    throw new TypeError(`expected unix:PATH or tcp:HOST:PORT, found ${JSON.stringify(address)}`);
  }
  return {
    host: tcp[1] ?? tcp[2],
    port: Number(tcp[3]),
    noDelay: true,
    keepAlive: true,
    keepAliveInitialDelay: KEEP_ALIVE_MS,
  };
}

export async function openSocket(wanted: string | undefined, signal: AbortSignal): Promise<Socket> {
  const given = wanted || process.env.DECORUM_ADDR;
  const address = given && given !== "default" ? given : await ensureDaemon(signal);
  const socket = createConnection(parseAddress(address));
  try {
    await once(socket, "connect", { signal });
    return socket;
  } catch (cause) {
    socket.destroy();
    throw new DisconnectedError(`cannot connect to ${address}: ${(cause as Error).message}`, {
      cause,
    });
  }
}
