import type { WebSocket } from "ws";
import type { SampleRate } from "../../hal/ports/audio.js";
import type { ButtonName } from "../../hal/ports/buttons.js";
import { MicrophoneFeed } from "./microphone-feed.js";

/** A page that leaves this many pings unanswered is gone, and its buttons are let go. */
const MAX_MISSED_PINGS = 4;
/** Between two pings. A microphone sends 50 frames in that time, and more after a stall. */
const MAX_FRAMES = 2000;
const MAX_UNSENT_BYTES = 8 * 2 ** 20;
const POLICY_VIOLATION = 1008;

export interface Finger {
  readonly user: string;
  readonly button: ButtonName;
}

/** One open page. */
export class Visitor {
  /** The buttons that this page holds down. */
  held: readonly Finger[] = [];
  microphone: MicrophoneFeed;
  listensTo: string | undefined;
  readonly #socket: WebSocket;
  #sound: Buffer[] = [];
  #missedPings = 0;
  #frames = 0;

  constructor(
    socket: WebSocket,
    rateHz: SampleRate,
    onFrame: (bytes: Buffer, isBinary: boolean) => void,
  ) {
    this.microphone = new MicrophoneFeed(rateHz);
    this.#socket = socket;
    socket.on("pong", () => {
      this.#missedPings = 0;
    });
    socket.on("error", () => socket.terminate());
    socket.on("message", (bytes: Buffer, isBinary) => {
      if (socket.readyState !== socket.OPEN) return;
      if (++this.#frames > MAX_FRAMES) this.refuse("too many requests");
      else onFrame(bytes, isBinary);
    });
  }

  send(frame: string | Buffer): void {
    if (this.#socket.bufferedAmount > MAX_UNSENT_BYTES) this.#socket.terminate();
    else this.#socket.send(frame);
  }

  hear(block: Int16Array, count: number): void {
    this.#sound.push(Buffer.from(block.slice(0, count).buffer));
  }

  sendSound(): void {
    if (this.#sound.length > 0) this.send(Buffer.concat(this.#sound));
    this.#sound = [];
  }

  ping(): void {
    this.#frames = 0;
    if (++this.#missedPings > MAX_MISSED_PINGS) this.#socket.terminate();
    else this.#socket.ping();
  }

  refuse(reason: string): void {
    this.#socket.close(POLICY_VIOLATION, reason);
  }
}
