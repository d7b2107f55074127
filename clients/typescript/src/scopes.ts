/**
 * Whose turn it is in a session. Each call belongs to a scope, or to the root that stands for none.
 * While a scope is open, the calls and the other scopes of its parent wait, in order.
 */
import { AsyncLocalStorage } from "node:async_hooks";

/** For each root, the innermost scope whose body led to the running code. */
const context = new AsyncLocalStorage<ReadonlyMap<Scope, Scope>>();

export class Scope {
  readonly #parent: Scope | undefined;
  readonly #root: Scope;
  readonly #waiting = new Set<() => void>();
  #hasOpenChild = false;
  #ended = false;

  constructor(parent?: Scope) {
    this.#parent = parent;
    this.#root = parent ? parent.#root : this;
  }

  /** What a body left running belongs to the scope around it, once it has ended. */
  static #nearestOpen(scope: Scope): Scope {
    while (scope.#ended && scope.#parent) {
      scope = scope.#parent;
    }
    return scope;
  }

  /** The scope of a call that is made now, through a session object that belongs to this one. */
  current(): Scope {
    const own = Scope.#nearestOpen(this);
    const inner = Scope.#nearestOpen(context.getStore()?.get(this.#root) ?? own);
    for (let scope: Scope | undefined = inner; scope; scope = scope.#parent) {
      if (scope === own) {
        return inner;
      }
    }
    return own;
  }

  /** Calls `send` when its turn comes, which may be at once. */
  enqueue(send: () => void): void {
    this.#waiting.add(send);
    this.#advance();
  }

  #advance(): void {
    for (const send of this.#waiting) {
      if (this.#hasOpenChild) {
        return;
      }
      this.#waiting.delete(send);
      send();
    }
  }

  /** Takes a turn that lasts until `work` has ended. */
  async nest<Result>(work: (child: Scope) => Promise<Result>): Promise<Result> {
    await new Promise<void>((resolve) => {
      this.enqueue(() => {
        this.#hasOpenChild = true;
        resolve();
      });
    });
    try {
      return await work(new Scope(this));
    } finally {
      this.#hasOpenChild = false;
      this.#advance();
    }
  }

  /** The calls that `body` leads to belong to this scope, until it has ended. */
  async run<Result>(body: () => Result | Promise<Result>): Promise<Result> {
    const others = [...(context.getStore() ?? [])].filter(
      ([root, scope]) => Scope.#nearestOpen(scope) !== root,
    );
    try {
      return await context.run(new Map(others).set(this.#root, this), body);
    } finally {
      this.#ended = true;
    }
  }
}
