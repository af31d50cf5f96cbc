import type { WebSocket } from "ws";
import type { Cable } from "../../device/cable.js";
import { InputError } from "../../files/input-error.js";
import { printable } from "../../files/words.js";
import type { PortCall } from "./protocol.js";

/** The serial port that a page holds, for one handset. */
export class PageCable implements Cable {
  readonly usb: Cable["usb"];
  readonly #socket: WebSocket;
  readonly #unanswered: ((error: string | undefined) => void)[] = [];
  #onBytes: ((bytes: Uint8Array) => void) | undefined;
  #loss: string | undefined;

  constructor(socket: WebSocket, usb: Cable["usb"]) {
    this.#socket = socket;
    this.usb = usb;
  }

  async open(baudRate: number, onBytes: (bytes: Uint8Array) => void): Promise<void> {
    this.#onBytes = onBytes;
    await this.#call({ do: "open", baudRate }).catch(({ message }: Error) => {
      throw new InputError(`The port cannot be opened: ${printable(message)}`);
    });
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (this.#loss !== undefined) throw new Error(this.#loss);
    this.#socket.send(bytes);
  }

  setLines(dtr: boolean, rts: boolean): Promise<void> {
    return this.#call({ do: "setLines", dtr, rts });
  }

  close(): Promise<void> {
    return this.#call({ do: "close" }).catch(() => {});
  }

  receive(bytes: Uint8Array): void {
    this.#onBytes?.(bytes);
  }

  answer(error: string | undefined): void {
    this.#unanswered.shift()?.(error);
  }

  /** Every call fails from now on. */
  lose(why: string): void {
    this.#loss = why;
    for (const answer of this.#unanswered.splice(0)) answer(why);
  }

  #call(call: PortCall): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#loss !== undefined) throw new Error(this.#loss);
      this.#unanswered.push((error) =>
        error === undefined ? resolve() : reject(new Error(error)),
      );
      this.#socket.send(JSON.stringify({ type: "port", ...call }));
    });
  }
}
