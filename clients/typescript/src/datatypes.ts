/**
 * Which constructors a script declares, and which of them make lists.
 *
 * A list is a datatype of two constructors: one without fields, and one with an element and then
 * the datatype itself. The names do not matter.
 */
import { children, head, nameOf, parseAll, type Sexp } from "./sexp.js";

/** For each constructor's key, the datatypes that have it, and whether they are lists. */
export type Constructors = Map<string, Map<string, boolean>>;

/** The number of fields tells a constructor that is called `store` from the operator. */
export function constructorKey(name: Sexp, fields: number): string {
  return `${fields} ${nameOf(name)}`;
}

function withoutParameters(body: Sexp): Sexp[] {
  return children(head(body) === "par" ? body[2] : body);
}

function datatypesOf(command: Sexp): [name: Sexp, constructors: Sexp[]][] {
  const verb = nameOf(head(command));
  if (verb === "declare-datatype") {
    return [[command[1], withoutParameters(command[2])]];
  }
  if (verb !== "declare-datatypes") {
    return [];
  }
  // Before SMT-LIB 2.6, the first list had sort parameters, and each body began with its name.
  const legacy = !Array.isArray(command[1][0]);
  return children(command[2]).map((body, index) =>
    legacy ? [body[0], children(body).slice(1)] : [command[1][index][0], withoutParameters(body)],
  );
}

function isList(name: string, constructors: Sexp[]): boolean {
  const fields = constructors.map((each) => children(each).slice(1));
  fields.sort((a, b) => a.length - b.length);
  if (fields.length !== 2 || fields[0].length !== 0 || fields[1].length !== 2) {
    return false;
  }
  const [first, second] = fields[1].map((field) => nameOf(head(field[1])));
  return first !== name && second === name;
}

export function findConstructors(script: string): Constructors {
  const found: Constructors = new Map();
  for (const command of script.includes("declare-datatype") ? parseAll(script) : []) {
    for (const [datatype, constructors] of datatypesOf(command)) {
      const makesList = isList(nameOf(datatype), constructors);
      for (const constructor of constructors) {
        const key = constructorKey(head(constructor), children(constructor).slice(1).length);
        const datatypes = found.get(key) ?? new Map<string, boolean>();
        found.set(key, datatypes.set(nameOf(datatype), makesList));
      }
    }
  }
  return found;
}
