/** One assertion stack in the daemon. */
import type { Connection } from "./connection.js";
import { findConstructors, type Constructors } from "./datatypes.js";
import { decode, decodeFunction } from "./decode.js";
import { DisconnectedError, NoSessionError } from "./errors.js";
import type {
  Check,
  CheckOptions,
  Core,
  Explanation,
  RequestOptions,
  Run,
  ScriptOptions,
} from "./protocol.js";
import type { Value } from "./values.js";

interface Entry {
  name: string;
  params: { sort: string }[];
  sort: string;
  value: string;
}

/**
 * Made by `Client.session`. Terms are SMT-LIB text. Requests run in the order of the calls, whether
 * or not earlier ones have been awaited, and one that fails changes nothing.
 */
export class Session {
  readonly #connection: Connection;
  /**
   * Only its declaration tells a list from another datatype. Those are read back from the daemon
   * when a value is wanted and a script may have declared one since the last time.
   */
  #constructors: Promise<Constructors> | undefined;

  constructor(
    connection: Connection,
    readonly id: string,
    knownEmpty: boolean,
  ) {
    this.#connection = connection;
    this.#constructors = knownEmpty ? Promise.resolve(new Map()) : undefined;
  }

  #call<Result>(verb: string, params: object = {}): Promise<Result> {
    return this.#connection.request(`session.${verb}`, { ...params, session: this.id });
  }

  /** Runs commands. */
  run(script: string, options: ScriptOptions = {}): Promise<Run> {
    if (script.includes("declare-datatype")) {
      this.#constructors = undefined;
    }
    return this.#call("run", { ...options, script });
  }

  /** With a name, the formula can appear in cores. */
  async assert(term: string, options: RequestOptions & { name?: string } = {}): Promise<void> {
    await this.#call("assert", { ...options, term });
  }

  /** Returns how many levels are open afterwards, as does `pop`. */
  async push(levels = 1): Promise<number> {
    return (await this.#call<{ depth: number }>("push", { levels })).depth;
  }

  async pop(levels = 1): Promise<number> {
    return (await this.#call<{ depth: number }>("pop", { levels })).depth;
  }

  /**
   * Takes back what `body` asserts, declares and pushes, however it ends. Scopes of one session may
   * nest but not overlap; `fork` gives each task a session of its own.
   */
  async scope<Result>(body: (session: this) => Result | Promise<Result>): Promise<Result> {
    const outer = (await this.push()) - 1;
    const leave = async (): Promise<number> => this.pop(Math.max((await this.pop(0)) - outer, 0));
    let result: Result;
    try {
      result = await body(this);
    } catch (error) {
      await leave().catch(() => undefined);
      throw error;
    }
    await leave();
    return result;
  }

  check(options: CheckOptions = {}): Promise<Check> {
    return this.#call("check", options);
  }

  #knownConstructors(): Promise<Constructors> {
    return (this.#constructors ??= this.export().then(findConstructors, (error: unknown) => {
      this.#constructors = undefined;
      throw error;
    }));
  }

  /** The terms' values in the model of the last check. */
  async values(terms: readonly string[], options: RequestOptions = {}): Promise<Value[]> {
    const [{ values }, constructors] = await Promise.all([
      this.#call<{ values: string[] }>("values", { ...options, terms }),
      this.#knownConstructors(),
    ]);
    return values.map((text) => decode(text, constructors));
  }

  async value(term: string, options: RequestOptions = {}): Promise<Value> {
    return (await this.values([term], options))[0];
  }

  /** Every declared constant and function by name; an overloaded one as "f (Int) Bool". */
  async model(options: RequestOptions = {}): Promise<Map<string, Value>> {
    const [{ model }, constructors] = await Promise.all([
      this.#call<{ model: Entry[] }>("model", options),
      this.#knownConstructors(),
    ]);
    const overloaded = new Map<string, boolean>();
    for (const { name } of model) {
      overloaded.set(name, overloaded.has(name));
    }
    return new Map(
      model.map(({ name, params, sort, value }) => [
        overloaded.get(name) ? `${name} (${params.map((p) => p.sort).join(" ")}) ${sort}` : name,
        (params.length ? decodeFunction : decode)(value, constructors),
      ]),
    );
  }

  /** Why the last check said unsat. */
  core(options: RequestOptions & { minimal?: boolean } = {}): Promise<Core> {
    return this.#call("core", options);
  }

  /** The fewest elements that a declared sort has in any model. */
  async minCardinality(sort: string, options: RequestOptions = {}): Promise<number> {
    const params = { ...options, sort };
    return (await this.#call<{ cardinality: number }>("minCardinality", params)).cardinality;
  }

  /** How the last check combined its theories. */
  explain(options: RequestOptions = {}): Promise<Explanation> {
    return this.#call("explain", options);
  }

  /** An independent copy. */
  async fork(options: { durable?: boolean; memoryMb?: number } = {}): Promise<Session> {
    const { session } = await this.#call<{ session: string }>("fork", options);
    return new Session(this.#connection, session, false);
  }

  /** A script that rebuilds the session. */
  async export(): Promise<string> {
    return (await this.#call<{ script: string }>("export")).script;
  }

  /** Ends the session, durable or not. Closing it again does nothing. */
  async close(): Promise<void> {
    try {
      await this.#call("close");
    } catch (error) {
      if (!(error instanceof NoSessionError || error instanceof DisconnectedError)) {
        throw error;
      }
    }
  }
}
