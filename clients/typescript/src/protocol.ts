/** The options and results of requests. */

export interface Progress {
  phase: "rebuilding" | "running" | "solving";
  timeMs: number;
  stats: Record<string, number>;
}

export interface RequestOptions {
  /** For the whole request. When it runs out, a check is unknown and anything else fails. */
  timeoutMs?: number;
  /** Makes the request fail with `CancelledError`, unless it finishes first. */
  signal?: AbortSignal;
  /** Called every 100 ms while the request runs. */
  onProgress?: (progress: Progress) => void;
}

export interface CheckOptions extends RequestOptions {
  /** Formulas that hold for this check only. */
  assumptions?: readonly string[];
  maxConflicts?: number;
  /** Units of work for each check. */
  rlimit?: number;
}

export interface ScriptOptions extends RequestOptions {
  checkTimeoutMs?: number;
  maxConflicts?: number;
  /** Units of work for each check. */
  rlimit?: number;
  /** A bad command prints an error instead of failing the request. */
  keepGoing?: boolean;
}

/** By the names that `decorum --options` lists. */
export type SolverOptions = Readonly<Record<string, boolean | number | bigint | string>>;

export interface SolveOptions extends ScriptOptions {
  options?: SolverOptions;
}

export interface Check {
  status: "sat" | "unsat" | "unknown";
  /** Of an unknown. */
  reason?: "timeout" | "memout" | "budget" | "incomplete" | "crash";
  /** What made it incomplete. */
  detail?: string;
  /** An incomplete check has a model to read, which may be a wrong one. */
  candidate?: true;
  /** Under the option `profile`, what `(get-info :profile)` prints. */
  profile?: string;
  /** The work done. */
  rlimit?: number;
  cached: boolean;
  timeMs: number;
  stats: Record<string, number>;
}

export interface Run {
  output: string;
  checks: Check[];
  errors: number;
  interrupted?: "timeout" | "memout" | "crash";
}

/** Named assertions and assumptions that conflict, given the unnamed assertions. */
export interface Core {
  names: string[];
  assumptions: string[];
  minimal: boolean;
}

export interface Explanation {
  plan: {
    sort: string;
    theory: string;
    shared: boolean;
    method: string;
    size: string;
    classes: number;
  }[];
  witnesses: { literal: string; variable: string; sort: string }[];
  arrangement: { left: string; right: string; equal: boolean }[];
  cardinalities: { sort: string; size: number; terms: string[]; summary: string }[];
}

/** Each list has the costliest first. */
export interface Profile {
  searches: number;
  assertions: {
    position: number;
    assumed: boolean;
    name?: string;
    text: string;
    instances: number;
    matches: number;
    decisions: number;
  }[];
  quantifiers: {
    name: string;
    skolemid?: string;
    instances: number;
    matches: number;
    generation: number;
  }[];
  theories: { name: string; inferences: number }[];
  loop?: { rounds: number; period: number; instances: { quantifier: string; terms: string[] }[] };
}
