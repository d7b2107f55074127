/** S-expressions that the daemon has printed, and which are therefore well-formed. */

export type Sexp = string | Sexp[];

// eslint-disable-next-line no-control-regex -- Control-Z is a blank to the solver
const TOKEN = /[()]|\|[^|]*\||"[^"]*"|;[^\r\n]*|[^\s\x1a()|";]+/g;

/** Symbols keep their bars. */
export function* parseAll(text: string): Generator<Sexp, void> {
  const stack: Sexp[][] = [];
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === "(") {
      stack.push([]);
    } else if (!token.startsWith(";")) {
      const item = token === ")" ? (stack.pop() ?? []) : token;
      if (stack.length) {
        stack[stack.length - 1].push(item);
      } else {
        yield item;
      }
    }
  }
}

/** What a list starts with. An atom is its own head. */
export function head(node: Sexp): Sexp {
  return Array.isArray(node) && node.length ? node[0] : node;
}

/** An atom has none. */
export function children(node: Sexp): Sexp[] {
  return Array.isArray(node) ? node : [];
}

export function nameOf(node: Sexp): string {
  return Array.isArray(node) ? "" : node.replaceAll("|", "");
}

/** For sorts, which are never nested deeply. */
export function unparse(node: Sexp): string {
  return Array.isArray(node) ? `(${node.map(unparse).join(" ")})` : node;
}
