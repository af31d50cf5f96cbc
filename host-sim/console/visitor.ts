import type { WebSocket } from "ws";
import type { z } from "zod";
import type { SampleRate } from "../../hal/ports/audio.js";
import type { ButtonName } from "../../hal/ports/buttons.js";
import { MicrophoneFeed } from "./microphone-feed.js";

/** A page that leaves this many pings unanswered is gone, and its buttons are let go. */
const MAX_MISSED_PINGS = 4;
const POLICY_VIOLATION = 1008;
/** A page that does not close when it is told to is cut off after this. */
const CLOSING_MS = 1000;
export const MAX_FRAME_BYTES = 4096;

export interface Limits {
  /** Between two pings. A microphone sends 50 frames in that time, and more after a stall. */
  readonly framesASecond: number;
  readonly unsentBytes: number;
}

const LOOPBACK_LIMITS: Limits = { framesASecond: 2000, unsentBytes: 8 * 2 ** 20 };

/** Reads what a page sends. Anything but JSON that fits the schema gives undefined. */
export function jsonReader<T>(schema: z.ZodType<T>): (text: string) => T | undefined {
  return (text) => {
    try {
      return schema.safeParse(JSON.parse(text)).data;
    } catch {
      return undefined;
    }
  };
}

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
  readonly #limits: Limits;
  #sound: Buffer[] = [];
  #missedPings = 0;
  #frames = 0;

  constructor(
    socket: WebSocket,
    rateHz: SampleRate,
    onFrame: (bytes: Buffer, isBinary: boolean) => void,
    limits = LOOPBACK_LIMITS,
  ) {
    this.microphone = new MicrophoneFeed(rateHz);
    this.#socket = socket;
    this.#limits = limits;
    socket.on("ping", () => this.#admitsFrame());
    socket.on("pong", () => {
      if (this.#admitsFrame()) this.#missedPings = 0;
    });
    socket.on("error", () => socket.terminate());
    socket.on("message", (bytes: Buffer, isBinary) => {
      if (this.#admitsFrame()) onFrame(bytes, isBinary);
    });
  }

  send(frame: string | Buffer): void {
    if (this.#socket.bufferedAmount > this.#limits.unsentBytes) this.#socket.terminate();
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
    this.close(POLICY_VIOLATION, reason);
  }

  close(code: number, reason?: string): void {
    this.#socket.close(code, reason);
    setTimeout(() => this.#socket.terminate(), CLOSING_MS).unref();
  }

  #admitsFrame(): boolean {
    if (this.#socket.readyState !== this.#socket.OPEN) return false;
    if (++this.#frames <= this.#limits.framesASecond) return true;
    this.refuse("too many requests");
    return false;
  }
}
