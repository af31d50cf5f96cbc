import type { Request, Update } from "../protocol.js";

const RETRY_MS = 1000;
/** About a second of the microphone. Sound that waits longer than that is of no use. */
const MAX_UNSENT_BYTES = 16_000;

export interface ConnectionEvents {
  update(update: Update): void;
  sound(samples: Int16Array): void;
  lost(): void;
}

/** The socket to `keyup live`. It opens again by itself. */
export class Connection {
  readonly #events: ConnectionEvents;
  #socket: WebSocket;

  constructor(events: ConnectionEvents) {
    this.#events = events;
    this.#socket = this.#open();
  }

  send(request: Request): void {
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(request));
  }

  sendSound(samples: ArrayBuffer): void {
    const { readyState, bufferedAmount } = this.#socket;
    if (readyState === WebSocket.OPEN && bufferedAmount < MAX_UNSENT_BYTES) {
      this.#socket.send(samples);
    }
  }

  #open(): WebSocket {
    const socket = new WebSocket(`ws://${location.host}/`);
    socket.binaryType = "arraybuffer";
    socket.addEventListener("message", ({ data }: MessageEvent<string | ArrayBuffer>) => {
      if (typeof data === "string") this.#events.update(JSON.parse(data));
      else this.#events.sound(new Int16Array(data));
    });
    socket.addEventListener("close", () => {
      this.#events.lost();
      setTimeout(() => {
        this.#socket = this.#open();
      }, RETRY_MS);
    });
    return socket;
  }
}
