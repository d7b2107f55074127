/** The values of a model that JavaScript has no type for, and the way back to SMT-LIB text. */
import { isDeepStrictEqual } from "node:util";

import { count, text, wrongType } from "./arguments.js";

export type Value =
  boolean | bigint | Fraction | BitVec | Element | Data | Table | Lambda | Set<Value> | Value[];

function magnitude(number: bigint): bigint {
  return number < 0n ? -number : number;
}

/** BigInt alone would read "", [] and false as zero. */
function integer(name: string, value: unknown): bigint {
  const isNumeral = typeof value === "string" && /^\s*([+-]?\d+|0[box][\da-f]+)\s*$/i.test(value);
  if (typeof value !== "bigint" && typeof value !== "number" && !isNumeral) {
    throw wrongType(name, "a whole number", value);
  }
  return BigInt(value);
}

/** A real number. Those of a model are in lowest terms. */
export class Fraction {
  constructor(
    readonly numerator: bigint,
    readonly denominator: bigint = 1n,
  ) {
    this.numerator = integer("a numerator", numerator);
    this.denominator = integer("a denominator", denominator);
    if (this.denominator <= 0n) {
      throw new RangeError("a denominator must be positive");
    }
  }

  /** Close to the true value, even if the two parts are too large for a number. */
  toNumber(): number {
    const bits = (part: bigint): number => magnitude(part).toString(2).length;
    const shift = 64 + bits(this.denominator) - bits(this.numerator);
    const half = Math.trunc(shift / 2);
    const scaled =
      shift < 0
        ? this.numerator / (this.denominator << BigInt(-shift))
        : (this.numerator << BigInt(shift)) / this.denominator;
    return Number(scaled) * 2 ** -half * 2 ** (half - shift);
  }

  toString(): string {
    return this.denominator === 1n ? `${this.numerator}` : `${this.numerator}/${this.denominator}`;
  }
}

export class BitVec {
  /** `value` is the unsigned reading. */
  constructor(
    readonly value: bigint,
    readonly width: number,
  ) {
    this.value = integer("a bit-vector's value", value);
    this.width = count("a bit-vector's width", width);
    if (width < 1 || this.value >> BigInt(width)) {
      throw new RangeError("a bit-vector's value must be from 0 to 2 ** width - 1");
    }
  }

  get signed(): bigint {
    return BigInt.asIntN(this.width, this.value);
  }
}

/** An element of a declared sort. As a string, it is a term. */
export class Element {
  constructor(
    readonly name: string,
    readonly sort: string,
  ) {}

  toString(): string {
    return `(as ${this.name} ${this.sort})`;
  }
}

/** An array that no table can hold. `term` is its text in SMT-LIB. */
export class Lambda {
  constructor(readonly term: string) {}
}

/** A value of a datatype that is not a list. `tag` is the name of its constructor. */
export class Data {
  constructor(
    readonly tag: string,
    readonly fields: readonly Value[] = [],
  ) {}
}

/** A number as a fraction, which is exact since its denominator is a power of two. */
function fractionOf(value: number | bigint): Fraction {
  let denominator = 1n;
  for (; typeof value === "number" && value % 1; value *= 2) {
    denominator *= 2n;
  }
  return new Fraction(BigInt(value), denominator);
}

/** Whether `key` stands for `known`. One that could stand for no value of its sort is refused. */
function matches(known: Value, key: unknown): boolean {
  const isNumber = typeof key === "number" || typeof key === "bigint";
  if (known instanceof Fraction && (isNumber || key instanceof Fraction)) {
    const other = isNumber ? fractionOf(key) : key;
    return known.numerator * other.denominator === other.numerator * known.denominator;
  }
  if (isNumber && typeof known === "bigint") {
    return known === BigInt(key);
  }
  if (isNumber && known instanceof BitVec) {
    return known.value === BigInt.asUintN(known.width, BigInt(key));
  }
  if (typeof key === "string" && known instanceof Data) {
    return known.tag === key && !known.fields.length;
  }
  if (Object(key).constructor !== known.constructor) {
    throw wrongType("the key", `a ${known.constructor.name}`, key);
  }
  if (known instanceof Data && key instanceof Data) {
    return known.tag === key.tag && matches([...known.fields], key.fields);
  }
  if (Array.isArray(known) && Array.isArray(key)) {
    return known.length === key.length && known.every((item, n) => matches(item, key[n]));
  }
  return isDeepStrictEqual(known, key);
}

/**
 * An array, a function or a bag: `otherwise` everywhere but at the keys of `entries`. A function of
 * several arguments has arrays as keys. A bag's cells are its counts.
 */
export class Table {
  constructor(
    readonly entries: ReadonlyMap<Value, Value>,
    readonly otherwise: Value,
  ) {}

  /** Unlike a Map, it compares keys by their contents, and takes a number of any type. */
  get(key: Value | number | string): Value {
    const [first] = this.entries.keys();
    if (typeof key === typeof first && typeof key !== "object") {
      return this.entries.get(key as Value) ?? this.otherwise;
    }
    for (const [known, cell] of this.entries) {
      if (matches(known, key)) {
        return cell;
      }
    }
    return this.otherwise;
  }
}

const SIMPLE_SYMBOL = /^(?!\d)[\w~!@$%^&*+=<>.?/-]+$/;
const RESERVED = new Set(["!", "_", "as", "exists", "forall", "let", "match", "par"]);

/** Any name as an SMT-LIB symbol, with bars if it needs them. */
export function symbol(name: string): string {
  name = text("name", name);
  if (["|", "\\", "\0"].some((character) => name.includes(character))) {
    throw new RangeError(`an SMT-LIB symbol cannot hold |, \\ or NUL: ${JSON.stringify(name)}`);
  }
  return SIMPLE_SYMBOL.test(name) && !RESERVED.has(name) ? name : `|${name}|`;
}

/** A value as an SMT-LIB term: -3 is "(- 3)". A number must be whole. */
export function literal(value: boolean | number | bigint | Fraction | BitVec | Element): string {
  if (typeof value === "boolean" || value instanceof Element) {
    return value.toString();
  }
  if (value instanceof BitVec) {
    return `#b${value.value.toString(2).padStart(value.width, "0")}`;
  }
  const number = value instanceof Fraction ? value.numerator : integer("a literal", value);
  const digits = magnitude(number).toString();
  const term = value instanceof Fraction ? `(/ ${digits}.0 ${value.denominator}.0)` : digits;
  return number < 0n ? `(- ${term})` : term;
}
