/** Plain JavaScript has no compiler to check arguments, and JSON would drop or distort many. */
import { inspect } from "node:util";

export function wrongType(name: string, wanted: string, found: unknown): TypeError {
  const shown = inspect(found, { depth: 0, maxArrayLength: 3, maxStringLength: 40 });
  return new TypeError(`${name} must be ${wanted}, not ${shown}`);
}

export function text(name: string, value: unknown): string {
  if (typeof value !== "string" && !(value instanceof String)) {
    throw wrongType(name, "a string", value);
  }
  return String(value);
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return Symbol.iterator in Object(value);
}

/** One term stands for a list of one. */
export function texts(name: string, value: unknown): string[] {
  if (!isIterable(value)) {
    throw wrongType(name, "a string or a list of strings", value);
  }
  const items = typeof value === "string" || value instanceof String ? [value] : [...value];
  return items.map((item) => text(`each of the ${name}`, item));
}

export function count(name: string, value: unknown): number {
  if (typeof value !== "bigint" && !Number.isInteger(value)) {
    throw wrongType(name, "a whole number", value);
  }
  return Number(value);
}

function limit(name: string, value: unknown): number | undefined {
  return value === Infinity ? undefined : count(name, value);
}

function time(name: string, value: unknown): number {
  if (typeof value !== "bigint" && (typeof value !== "number" || Number.isNaN(value))) {
    throw wrongType(name, "a number of milliseconds", value);
  }
  return Number(value);
}

function flag(name: string, value: unknown): boolean {
  if (typeof value !== "boolean") {
    throw wrongType(name, "true or false", value);
  }
  return value;
}

export function callback(name: string, value: unknown): unknown {
  if (typeof value !== "function") {
    throw wrongType(name, "a function", value);
  }
  return value;
}

function signal(name: string, value: unknown): unknown {
  if (!("aborted" in Object(value) && "addEventListener" in Object(value))) {
    throw wrongType(name, "an AbortSignal", value);
  }
  return value;
}

function solverOptions(name: string, value: unknown): Record<string, unknown> {
  if (!isRecord(value) && !(value instanceof Map)) {
    throw wrongType(name, "an object of names and values", value);
  }
  const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(
    entries
      .filter(([, setting]) => setting !== undefined && setting !== null)
      .map(([option, setting]) => [
        text("an option's name", option),
        ["boolean", "string"].includes(typeof setting)
          ? setting
          : count(`the option ${String(option)}`, setting),
      ]),
  );
}

const readers = new Map<string, (name: string, value: unknown) => unknown>([
  ["assumptions", texts],
  ["checkTimeoutMs", time],
  ["durable", flag],
  ["keepGoing", flag],
  ["maxConflicts", limit],
  ["memoryMb", limit],
  ["rlimit", limit],
  ["minimal", flag],
  ["name", text],
  ["onProgress", callback],
  ["options", solverOptions],
  ["signal", signal],
  ["timeoutMs", time],
  ["token", text],
]);

/** Neither an array, a promise, a signal nor any other object whose content is not its members. */
function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** A checked copy. Names that this package does not know are left for the daemon. */
export function readOptions<Options extends object>(options: Options | undefined): Options {
  const given: unknown = options ?? {};
  if (!isRecord(given)) {
    throw wrongType("options", "an object of names and values", options);
  }
  const read = { ...given };
  for (const [name, reader] of readers) {
    const value = given[name];
    read[name] = value === undefined || value === null ? undefined : reader(name, value);
  }
  return read as Options;
}
