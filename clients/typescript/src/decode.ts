/**
 * From the text of a value to a JavaScript value.
 *
 * A value can be nested far deeper than the call stack. So a step of decoding is a generator that
 * yields the parts it needs, and `Decoder.run` keeps the stack.
 */
import { constructorKey, type Constructors } from "./datatypes.js";
import { children, head, nameOf, parseAll, unparse, type Sexp } from "./sexp.js";
import { BitVec, Data, Element, Fraction, Lambda, Table, type Value } from "./values.js";

type Step<Result = Value> = Generator<Sexp, Result, Value>;

interface Application {
  name: string;
  /** The sort that is ascribed to the function. */
  sort?: Sexp;
  args: Sexp[];
}

/** The daemon ascribes a sort to a constructor with such a name and number of fields. */
const OPERATORS = new Map([
  ["-", 1],
  ["/", 2],
  ["store", 3],
  ["set.singleton", 1],
  ["set.union", 2],
  ["bag", 2],
  ["bag.union_disjoint", 2],
]);

/** The daemon writes every real with whole numbers: 2.0, or (/ 1.0 2.0). */
function readNumber(text: string): Value {
  if (text.startsWith("#")) {
    return new BitVec(BigInt(`0${text.slice(1)}`), (text.length - 2) * (text[1] === "b" ? 1 : 4));
  }
  return text.endsWith(".0") ? new Fraction(BigInt(text.slice(0, -2))) : BigInt(text);
}

function calculate(name: string, [a, b]: Value[]): Value | undefined {
  if (name === "-" && typeof a === "bigint") {
    return -a;
  }
  if (name === "-" && a instanceof Fraction) {
    return new Fraction(-a.numerator, a.denominator);
  }
  if (name === "/" && a instanceof Fraction && b instanceof Fraction) {
    return new Fraction(a.numerator, b.numerator);
  }
  return undefined;
}

class Decoder {
  readonly root: Sexp;
  private readonly aliases = new Map<Sexp, Sexp>();

  constructor(
    text: string,
    private readonly constructors: Constructors,
  ) {
    [this.root] = parseAll(text);
    // The daemon puts every let around the whole value, and uses no name twice.
    for (; head(this.root) === "let"; this.root = this.root[2]) {
      for (const pair of children(this.root[1])) {
        this.aliases.set(pair[0], pair[1]);
      }
    }
  }

  run(first: Step): Value {
    const shared = new Map<Sexp, Value>();
    const stack: [Step, Sexp][] = [[first, this.root]];
    let value: Value = false;
    while (stack.length) {
      const [step, node] = stack[stack.length - 1];
      const next: IteratorResult<Sexp, Value> = step.next(value);
      if (next.done) {
        value = next.value;
        stack.pop();
        if (this.aliases.has(node)) {
          shared.set(node, value);
        }
      } else if (shared.has(next.value)) {
        value = shared.get(next.value) as Value;
      } else {
        stack.push([this.value(next.value), next.value]);
      }
    }
    return value;
  }

  private split(given: Sexp): Application {
    const node = this.aliases.get(given) ?? given;
    const [callee, ...args] = typeof node === "string" || node[0] === "as" ? [node] : node;
    return typeof callee === "string"
      ? { name: callee, args }
      : { name: unparse(callee[1]), sort: callee[2], args };
  }

  /** Undefined unless it is a constructor. One without an ascribed sort is not overloaded. */
  private makesList({ name, sort, args }: Application): boolean | undefined {
    if (!sort && OPERATORS.get(name) === args.length) {
      return undefined;
    }
    const datatypes = this.constructors.get(constructorKey(name, args.length));
    return sort ? datatypes?.get(nameOf(head(sort))) : datatypes?.values().next().value;
  }

  *value(node: Sexp): Step {
    const application = this.split(node);
    const { name, sort, args } = application;
    if (name === "true" || name === "false") {
      return name === "true";
    }
    if (/^[#\d]/.test(name)) {
      return readNumber(name);
    }
    const makesList = this.makesList(application);
    if (makesList) {
      return yield* this.chain(args);
    }
    const builtIn = makesList === undefined ? name : "";
    if (["set.empty", "set.singleton", "set.union"].includes(builtIn)) {
      return new Set((yield* this.members(node)).keys());
    }
    if (["bag.empty", "bag", "bag.union_disjoint"].includes(builtIn)) {
      return new Table(yield* this.members(node), 0n);
    }
    if (["const", "store", "lambda"].includes(builtIn)) {
      return yield* this.array(node);
    }
    if (builtIn.startsWith("@") && sort) {
      return new Element(name, unparse(sort));
    }
    const fields: Value[] = [];
    for (const argument of args) {
      fields.push(yield argument);
    }
    return calculate(builtIn, fields) ?? new Data(nameOf(name), fields);
  }

  private *chain(first: Sexp[]): Step {
    const elements: Value[] = [];
    for (let cell = first; cell.length; cell = this.split(cell[1]).args) {
      elements.push(yield cell[0]);
    }
    return elements;
  }

  private *members(root: Sexp): Step<Map<Value, Value>> {
    const counts = new Map<Value, Value>();
    const unread = [root];
    for (let node; (node = unread.pop());) {
      const { name, args } = this.split(node);
      if (name === "set.singleton" || name === "bag") {
        counts.set(yield args[0], name === "bag" ? yield args[1] : 1n);
      } else {
        unread.push(...args.reverse());
      }
    }
    return counts;
  }

  private *array(root: Sexp): Step {
    const stores: Sexp[][] = [];
    let base = this.split(root);
    for (; base.name === "store"; base = this.split(base.args[0])) {
      stores.push(base.args);
    }
    if (base.name === "lambda") {
      const bind = (body: Sexp, pair: Sexp[]): Sexp => ["let", [pair], body];
      return new Lambda(unparse([...this.aliases].reduceRight(bind, root)));
    }
    const entries = new Map<Value, Value>();
    for (const args of stores.reverse()) {
      const key: Value[] = [];
      for (const index of args.slice(1, -1)) {
        key.push(yield index);
      }
      entries.set(key.length === 1 ? key[0] : key, yield args[args.length - 1]);
    }
    return new Table(entries, yield base.args[0]);
  }

  /** (ite (and (= x!0 a) (= x!1 b)) result ...), with no `and` for one parameter. */
  *table(body: Sexp): Step {
    const entries = new Map<Value, Value>();
    let node = body;
    for (let branch; (branch = this.split(node)).name === "ite"; node = branch.args[2]) {
      const condition = this.split(branch.args[0]);
      const several = condition.name === "and";
      const point: Value[] = [];
      for (const test of several ? condition.args : [branch.args[0]]) {
        point.push(yield this.split(test).args[1]);
      }
      entries.set(several ? point : point[0], yield branch.args[1]);
    }
    return new Table(entries, yield node);
  }
}

export function decode(text: string, constructors: Constructors): Value {
  const decoder = new Decoder(text, constructors);
  return decoder.run(decoder.value(decoder.root));
}

export function decodeFunction(text: string, constructors: Constructors): Value {
  const decoder = new Decoder(text, constructors);
  return decoder.run(decoder.table(decoder.root));
}
