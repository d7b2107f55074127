/** One class for each error code of the protocol, and one for the connection. */

export class DecorumError extends Error {
  override name = this.constructor.name;
}

/** The daemon cannot be reached, or the connection has ended. */
export class DisconnectedError extends DecorumError {}

/** A request failed, and left its session as it was. */
export class RequestError extends DecorumError {
  constructor(
    message: string,
    readonly code: number,
    readonly data: Readonly<Record<string, unknown>> = {},
  ) {
    super(message);
  }
}

/** Bad syntax or sorts. */
export class SmtLibError extends RequestError {
  /** From 1. */
  readonly line = Number(this.data.line ?? 1);
  /** From 1, in characters. */
  readonly column = Number(this.data.column ?? 1);
  /** Which of several terms is at fault, from 0. */
  readonly item = Number(this.data.item ?? 0);
}

/** Over a limit of the daemon, or out of time in anything but a check. */
export class LimitError extends RequestError {
  /** The daemon's flag for it, such as "--max-time". */
  readonly limit = String(this.data.limit ?? "");
}

/** Such as a model after unsat, or a pop without a push. */
export class WrongStateError extends RequestError {}

export class CancelledError extends RequestError {}

/** The token is missing, unknown or revoked. */
export class NotAuthorisedError extends RequestError {}

/** The session is closed, or was never open on this connection. */
export class NoSessionError extends RequestError {}

/** The daemon is busy or shutting down. Try again. */
export class BusyError extends RequestError {}

/** The solver crashed outside a check, or a durable session could not be stored. */
export class InternalError extends RequestError {}

export const CANCELLED = -32800;
export const INVALID_PARAMS = -32602;
export const OVER_LIMIT = 1004;

const classes: Partial<Record<number, typeof RequestError>> = {
  [CANCELLED]: CancelledError,
  [-32603]: InternalError,
  1001: NotAuthorisedError,
  1002: NoSessionError,
  1003: SmtLibError,
  [OVER_LIMIT]: LimitError,
  1005: BusyError,
  1006: WrongStateError,
};

export function requestError(code: number, message: string, data?: unknown): RequestError {
  return new (classes[code] ?? RequestError)(message, code, { ...(data as object | undefined) });
}
