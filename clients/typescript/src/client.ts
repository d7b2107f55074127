/** A connection to the daemon, and what can be done without a session. */
import { openSocket } from "./address.js";
import { readOptions, text } from "./arguments.js";
import { Connection } from "./connection.js";
import { INVALID_PARAMS, requestError } from "./errors.js";
import type { RequestOptions, Run, SolveOptions, SolverOptions } from "./protocol.js";
import { Session } from "./session.js";

export interface ConnectOptions {
  /** By default DECORUM_TOKEN. */
  token?: string;
  /** For connecting alone; 30 seconds by default. */
  timeoutMs?: number;
}

export interface SessionOptions {
  /** It outlives the connection and the daemon. */
  durable?: boolean;
  memoryMb?: number;
  options?: SolverOptions;
}

interface OpenRpc {
  components: { contentDescriptors: object };
}

interface Hello {
  version: string;
  limits: Record<string, number>;
}

/**
 * Connects to `unix:PATH` or `tcp:HOST:PORT`, by default DECORUM_ADDR. With neither, or with
 * "default", it is the user's own daemon, which is started if it is not running.
 */
export async function connect(address?: string, options: ConnectOptions = {}): Promise<Client> {
  options = readOptions(options);
  const signal = AbortSignal.timeout(options.timeoutMs ?? 30_000);
  const connection = new Connection(await openSocket(text("address", address ?? ""), signal));
  const giveUp = (): void => connection.end("the daemon did not answer in time");
  signal.addEventListener("abort", giveUp);
  try {
    const token = options.token || process.env.DECORUM_TOKEN || undefined;
    const { version, limits } = await connection.request<Hello>("server.hello", { token });
    connection.maxMessage = limits.maxMessage;
    return new Client(connection, version, limits);
  } catch (error) {
    connection.end("the daemon refused the connection");
    throw error;
  } finally {
    signal.removeEventListener("abort", giveUp);
  }
}

/** Made by `connect`. It keeps the process alive until it is closed. */
export class Client {
  readonly #connection: Connection;
  #takesOptions = false;

  constructor(
    connection: Connection,
    readonly version: string,
    readonly limits: Readonly<Record<string, number>>,
  ) {
    this.#connection = connection;
  }

  async session(options: SessionOptions = {}): Promise<Session> {
    const { session } = await this.request<{ session: string }>("session.open", {
      ...readOptions(options),
    });
    return new Session(this.#connection, session, true);
  }

  /** Takes up a durable session. */
  async attach(id: string): Promise<Session> {
    await this.request("session.attach", { session: text("id", id) });
    return Session.attached(this.#connection, id);
  }

  /** The ids of this connection's sessions, and of durable ones that it could attach. */
  async sessions(): Promise<string[]> {
    return (await this.request<{ sessions: string[] }>("session.list")).sessions;
  }

  /** Runs a script by itself. */
  async solve(script: string, options: SolveOptions = {}): Promise<Run> {
    return this.request("solve", { ...readOptions(options), script: text("script", script) });
  }

  /** Calls any method of the protocol, without waiting for any scope. */
  async request<Result = unknown>(
    method: string,
    params: RequestOptions & Record<string, unknown> = {},
  ): Promise<Result> {
    method = text("method", method);
    params = readOptions(params);
    // A daemon passes over a parameter that it does not know, so it is asked first.
    if (Object.keys(params.options ?? {}).length && !this.#takesOptions) {
      const { components } = await this.#connection.request<OpenRpc>("rpc.discover", {});
      if (!("options" in components.contentDescriptors)) {
        throw requestError(INVALID_PARAMS, "the daemon is too old to take options");
      }
      this.#takesOptions = true;
    }
    return this.#connection.request(method, params);
  }

  /** Ends the sessions that are not durable, and fails the requests that are under way. */
  close(): void {
    this.#connection.end("the client was closed");
  }
}
