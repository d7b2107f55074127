/** One assertion stack in the daemon. */
import { callback, count, isIterable, readOptions, text, texts } from "./arguments.js";
import type { Connection } from "./connection.js";
import { findConstructors, type Constructors } from "./datatypes.js";
import { decode, decodeFunction } from "./decode.js";
import { DisconnectedError, NoSessionError } from "./errors.js";
import type {
  Check,
  CheckOptions,
  Core,
  Explanation,
  Profile,
  RequestOptions,
  Run,
  ScriptOptions,
} from "./protocol.js";
import { Scope } from "./scopes.js";
import type { Value } from "./values.js";

interface Entry {
  name: string;
  params: { sort: string }[];
  sort: string;
  value: string;
}

/** What all the objects of one session on one connection share. */
interface State {
  root: Scope;
  /**
   * Only its declaration tells a list from another datatype. Those are read back from the daemon
   * when a value is wanted and a script may have declared one since the last time.
   */
  constructors: Promise<Constructors> | undefined;
}

const states = new WeakMap<Connection, Map<string, State>>();

/**
 * Made by `Client.session`. Terms are SMT-LIB text. Requests run in the order of the calls, whether
 * or not earlier ones have been awaited, and one that fails changes nothing.
 */
export class Session {
  readonly #connection: Connection;
  readonly #state: State;
  #scope: Scope;

  constructor(
    connection: Connection,
    readonly id: string,
    knownEmpty: boolean,
  ) {
    const known = states.get(connection) ?? new Map<string, State>();
    this.#connection = connection;
    this.#state = known.get(id) ?? {
      root: new Scope(),
      constructors: knownEmpty ? Promise.resolve(new Map()) : undefined,
    };
    this.#scope = this.#state.root;
    states.set(connection, known.set(id, this.#state));
  }

  /** Another connection may have declared datatypes since this one last had the session. */
  static attached(connection: Connection, id: string): Session {
    const session = new Session(connection, id, false);
    session.#state.constructors = undefined;
    return session;
  }

  /** `onSend` runs right after the request has been sent, so before any other is. */
  #call<Result>(
    verb: string,
    params: object = {},
    scope = this.#scope.current(),
    onSend?: () => void,
  ): Promise<Result> {
    if ("options" in params && params.options) {
      throw new TypeError("the solver's options must be given when the session is opened");
    }
    return this.#connection.request(`session.${verb}`, { ...params, session: this.id }, (send) =>
      scope.enqueue(() => {
        send();
        onSend?.();
      }),
    );
  }

  /** Runs commands. */
  async run(script: string, options: ScriptOptions = {}): Promise<Run> {
    const params = { ...readOptions(options), script: text("script", script) };
    return this.#call("run", params, undefined, () => {
      if (script.includes("declare-datatype")) {
        this.#state.constructors = undefined;
      }
    });
  }

  /** With a name, the formula can appear in cores. */
  async assert(term: string, options: RequestOptions & { name?: string } = {}): Promise<void> {
    await this.#call("assert", { ...readOptions(options), term: text("term", term) });
  }

  async #move(verb: "push" | "pop", levels: unknown, scope?: Scope): Promise<number> {
    const params = { levels: count("levels", levels ?? 1) };
    return (await this.#call<{ depth: number }>(verb, params, scope)).depth;
  }

  /** Returns how many levels are open afterwards, as does `pop`. */
  push(levels = 1): Promise<number> {
    return this.#move("push", levels);
  }

  pop(levels = 1): Promise<number> {
    return this.#move("pop", levels);
  }

  /**
   * Takes back what `body` asserts, declares and pushes, however it ends. Meanwhile the session is
   * for the code that `body` runs or starts, and for whoever has the object that it is given. Other
   * calls and scopes wait for their turn.
   */
  async scope<Result>(body: (session: this) => Result | Promise<Result>): Promise<Result> {
    callback("a scope's body", body);
    return this.#scope.current().nest(async (scope) => {
      const outer = (await this.#move("push", 1, scope)) - 1;
      const leave = async (): Promise<number> =>
        this.#move("pop", Math.max((await this.#move("pop", 0, scope)) - outer, 0), scope);
      let result: Result;
      try {
        result = await scope.run(() => body(this.#within(scope)));
      } catch (error) {
        await leave().catch(() => undefined);
        throw error;
      }
      await leave();
      return result;
    });
  }

  #within(scope: Scope): this {
    const session = new Session(this.#connection, this.id, false);
    session.#scope = scope;
    return session as this;
  }

  /** Decides the assertions together with the assumptions. Out of time, it is unknown. */
  check(options?: CheckOptions): Promise<Check>;
  check(assumptions: string | Iterable<string>, options?: CheckOptions): Promise<Check>;
  check(...assumptions: string[]): Promise<Check>;
  async check(...given: unknown[]): Promise<Check> {
    const options = readOptions(isIterable(given.at(-1)) ? {} : (given.pop() as CheckOptions));
    const assumptions = [...given, options.assumptions ?? []].flatMap((terms) =>
      texts("assumptions", terms),
    );
    return this.#call("check", { ...options, assumptions });
  }

  /** Asks for what holds values, and for the constructors that are declared at that moment. */
  async #ask<Result>(verb: string, params: object): Promise<[Result, Constructors]> {
    const state = this.#state;
    let constructors: Promise<Constructors> | undefined;
    const result = await this.#call<Result>(verb, params, undefined, () => {
      constructors = state.constructors ??= this.#connection
        .request<{ script: string }>("session.export", { session: this.id })
        .then(({ script }) => findConstructors(script));
      constructors.catch(() => (state.constructors = undefined));
    });
    return [result, await constructors!];
  }

  /** The terms' values in the model of the last check. */
  async values(terms: readonly string[], options: RequestOptions = {}): Promise<Value[]> {
    const params = { ...readOptions(options), terms: texts("terms", terms) };
    const [{ values }, constructors] = await this.#ask<{ values: string[] }>("values", params);
    return values.map((value) => decode(value, constructors));
  }

  async value(term: string, options: RequestOptions = {}): Promise<Value> {
    return (await this.values([text("term", term)], options))[0];
  }

  /** Every declared constant and function by name; an overloaded one as "f (Int) Bool". */
  async model(options: RequestOptions = {}): Promise<Map<string, Value>> {
    const params = readOptions(options);
    const [{ model }, constructors] = await this.#ask<{ model: Entry[] }>("model", params);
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
  async core(options: RequestOptions & { minimal?: boolean } = {}): Promise<Core> {
    return this.#call("core", readOptions(options));
  }

  /** The fewest elements that a declared sort has in any model. */
  async minCardinality(sort: string, options: RequestOptions = {}): Promise<number> {
    const params = { ...readOptions(options), sort: text("sort", sort) };
    return (await this.#call<{ cardinality: number }>("minCardinality", params)).cardinality;
  }

  /** How the last check combined its theories. */
  async explain(options: RequestOptions = {}): Promise<Explanation> {
    return this.#call("explain", readOptions(options));
  }

  /** Where the work of the last check went. */
  async profile(options: RequestOptions = {}): Promise<Profile> {
    return this.#call("profile", readOptions(options));
  }

  /** An independent copy. */
  async fork(options: { durable?: boolean; memoryMb?: number } = {}): Promise<Session> {
    const { session } = await this.#call<{ session: string }>("fork", readOptions(options));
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
    states.get(this.#connection)?.delete(this.id);
  }
}
