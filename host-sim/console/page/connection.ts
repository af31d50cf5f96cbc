import type { Request, Update } from "../protocol.js";

const RETRY_MS = 1000;
/** About a second of the microphone. Sound that waits longer than that is of no use. */
const MAX_UNSENT_BYTES = 16_000;
/** The process sends something every second. A browser takes minutes to notice a dead link. */
const SILENCE_MS = 5000;
const ABNORMAL_CLOSURE = 1006;

export interface ConnectionEvents<In> {
  update(update: In): void;
  sound(samples: Int16Array): void;
  /** It opens again unless this gives false. */
  lost(code: number): unknown;
}

export interface ConnectionOptions {
  readonly path?: string;
  /** Whether it crosses a network, and so is given up when it falls silent. */
  readonly isWatched?: boolean;
}

/** The socket to the page's process. It opens again by itself. */
export class Connection<Out = Request, In = Update> {
  readonly #events: ConnectionEvents<In>;
  readonly #options: ConnectionOptions;
  #socket: WebSocket;

  constructor(events: ConnectionEvents<In>, options: ConnectionOptions = {}) {
    this.#events = events;
    this.#options = options;
    this.#socket = this.#open();
  }

  send(request: Out): void {
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(request));
  }

  sendSound(samples: ArrayBuffer): void {
    const { readyState, bufferedAmount } = this.#socket;
    if (readyState === WebSocket.OPEN && bufferedAmount < MAX_UNSENT_BYTES) {
      this.#socket.send(samples);
    }
  }

  #open(): WebSocket {
    const { path = "/", isWatched } = this.#options;
    const socket = new WebSocket(location.origin.replace(/^http/, "ws") + path);
    let watch: number | undefined;
    const heard = (): void => {
      clearTimeout(watch);
      if (isWatched) watch = setTimeout(lose, SILENCE_MS, ABNORMAL_CLOSURE);
    };
    const lose = (code: number): void => {
      clearTimeout(watch);
      socket.onmessage = socket.onclose = null;
      socket.close();
      if (this.#events.lost(code) === false) return;
      setTimeout(() => {
        this.#socket = this.#open();
      }, RETRY_MS);
    };
    socket.binaryType = "arraybuffer";
    socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => {
      heard();
      if (typeof data === "string") this.#events.update(JSON.parse(data));
      else this.#events.sound(new Int16Array(data));
    };
    socket.onclose = ({ code }) => lose(code);
    heard();
    return socket;
  }
}
