/** A client for the Decorum SMT solver server. Start with `connect`. */
export { Client, connect, type ConnectOptions, type SessionOptions } from "./client.js";
export {
  BusyError,
  CancelledError,
  DecorumError,
  DisconnectedError,
  InternalError,
  LimitError,
  NoSessionError,
  NotAuthorisedError,
  RequestError,
  SmtLibError,
  WrongStateError,
} from "./errors.js";
export type * from "./protocol.js";
export { Session } from "./session.js";
export { BitVec, Data, Element, Fraction, Lambda, Table, literal, symbol, type Value } from "./values.js";
