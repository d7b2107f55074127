/** vscode-jsonrpc over a socket, with this package's errors and without ways to wait for ever. */
import { AsyncResource } from "node:async_hooks";
import type { Socket } from "node:net";
import { setImmediate } from "node:timers/promises";
import {
  CancellationTokenSource,
  Message,
  ProgressType,
  ResponseError,
  SocketMessageReader,
  SocketMessageWriter,
  createMessageConnection,
  type DataCallback,
  type Disposable,
  type MessageConnection,
} from "vscode-jsonrpc/node";

import { CANCELLED, DisconnectedError, OVER_LIMIT, requestError } from "./errors.js";
import type { Progress, RequestOptions } from "./protocol.js";

/** A bound on what a request has besides its parameters. */
const ENVELOPE_BYTES = 128;

/** More turns of the event loop than vscode-jsonrpc takes to deliver a message that has arrived. */
const DELIVERY_TURNS = 16;

const NOT_SENT = "cancelled before it was sent";

const progressType = new ProgressType<Progress>();

/** An error without an id means that some request will never be answered. */
class Reader extends SocketMessageReader {
  override listen(callback: DataCallback): Disposable {
    this.partialMessageTimeout = 0;
    return super.listen((message) => {
      if (Message.isResponse(message) && message.id === null) {
        this.fireError(new Error(`the daemon refused a message: ${message.error?.message}`));
      } else {
        callback(message);
      }
    });
  }
}

/** A failed write is an error of the socket, which ends the connection, and not of one request. */
class Writer extends SocketMessageWriter {
  override write(message: Message): Promise<void> {
    return super.write(message).catch(() => undefined);
  }
}

/** To the daemon zero is no limit, so time that is used up becomes the least there can be. */
function wholeMilliseconds(time: unknown): unknown {
  if (typeof time !== "number") {
    return time;
  }
  if (time === Infinity) {
    return undefined;
  }
  return Math.min(Math.max(Math.ceil(time), 1), Number.MAX_SAFE_INTEGER);
}

export class Connection {
  maxMessage = Infinity;
  readonly #socket: Socket;
  readonly #rpc: MessageConnection;
  readonly #waiting = new Set<(error: Error) => void>();
  #ended: string | undefined;
  #lastToken = 0;

  constructor(socket: Socket) {
    this.#socket = socket;
    this.#rpc = createMessageConnection(new Reader(socket), new Writer(socket));
    this.#rpc.onError(([error]) => this.end(`the connection failed: ${error.message}`));
    this.#rpc.onClose(() => void this.#drain());
    this.#rpc.listen();
  }

  /** It is sent when `enqueue` says so. Until then, too, it can be cancelled or lose its daemon. */
  async request<Result>(
    method: string,
    { signal, onProgress, ...given }: RequestOptions & Record<string, unknown>,
    enqueue = (send: () => void): void => send(),
  ): Promise<Result> {
    const progressToken = onProgress && ++this.#lastToken;
    const params = {
      ...given,
      timeoutMs: wholeMilliseconds(given.timeoutMs),
      checkTimeoutMs: wholeMilliseconds(given.checkTimeoutMs),
      progressToken,
    };
    this.#admit(params, signal);

    const source = new CancellationTokenSource();
    let stage: "queued" | "sent" | "dropped" = "queued";
    let giveUp: (error: Error) => void = () => undefined;
    const cancel = (): void =>
      stage === "sent" ? source.cancel() : giveUp(requestError(CANCELLED, NOT_SENT));
    signal?.addEventListener("abort", cancel);
    const progress =
      onProgress &&
      this.#rpc.onProgress(progressType, this.#lastToken, AsyncResource.bind(onProgress));
    try {
      return await new Promise<Result>((resolve, reject) => {
        giveUp = (error) => {
          stage = "dropped";
          reject(error);
        };
        this.#waiting.add(giveUp);
        const send = async (): Promise<void> => {
          if (stage === "queued") {
            stage = "sent";
            resolve(await this.#rpc.sendRequest<Result>(method, params, source.token));
          }
        };
        enqueue(() => void send().catch(reject));
      });
    } catch (error) {
      throw error instanceof ResponseError
        ? requestError(error.code, error.message, error.data)
        : error;
    } finally {
      this.#waiting.delete(giveUp);
      signal?.removeEventListener("abort", cancel);
      progress?.dispose();
      source.dispose();
    }
  }

  #admit(params: object, signal: AbortSignal | undefined): void {
    if (this.#ended) {
      throw new DisconnectedError(this.#ended);
    }
    if (signal?.aborted) {
      throw requestError(CANCELLED, NOT_SENT);
    }
    // The daemon would drop it without saying which request it was.
    if (Buffer.byteLength(JSON.stringify(params)) + ENVELOPE_BYTES > this.maxMessage) {
      const message = `the request is longer than the daemon's --max-message of ${this.maxMessage}`;
      throw requestError(OVER_LIMIT, message, { limit: "--max-message" });
    }
  }

  /** Replies that came just before the end of the stream still count. */
  async #drain(): Promise<void> {
    for (let quiet = 0; quiet < DELIVERY_TURNS; quiet++) {
      const before = this.#waiting.size;
      await setImmediate();
      quiet = this.#waiting.size < before ? 0 : quiet;
    }
    this.end("the daemon closed the connection");
  }

  /** Fails every request that is waiting, and every later one. */
  end(cause: string): void {
    if (this.#ended) {
      return;
    }
    this.#ended = cause;
    for (const giveUp of this.#waiting) {
      giveUp(new DisconnectedError(cause));
    }
    this.#rpc.dispose();
    this.#socket.on("error", () => undefined).destroy();
  }
}
