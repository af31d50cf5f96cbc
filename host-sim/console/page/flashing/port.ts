import { MAX_SERIAL_FRAME_BYTES, type PortCall } from "../../flashing/protocol.js";

/** Web Serial, which TypeScript's library lacks. */
export interface SerialPort {
  readonly readable: ReadableStream<Uint8Array<ArrayBuffer>> | null;
  readonly writable: WritableStream<Uint8Array> | null;
  getInfo(): { usbVendorId?: number; usbProductId?: number };
  open(options: { baudRate: number; bufferSize: number }): Promise<void>;
  setSignals(signals: { dataTerminalReady: boolean; requestToSend: boolean }): Promise<void>;
  close(): Promise<void>;
}

export interface PortEvents {
  bytes(bytes: Uint8Array<ArrayBuffer>): void;
  unplugged(): void;
}

const BUFFER_BYTES = 64 * 1024;

/** Works a port as it is told, in the order that it is told. */
export class LentPort {
  readonly #port: SerialPort;
  readonly #events: PortEvents;
  #last: Promise<unknown> = Promise.resolve();
  #reader: ReadableStreamDefaultReader<Uint8Array<ArrayBuffer>> | undefined;
  #reading: Promise<void> | undefined;

  constructor(port: SerialPort, events: PortEvents) {
    this.#port = port;
    this.#events = events;
  }

  call(call: PortCall): Promise<void> {
    return this.#inTurn(async () => {
      if (call.do === "open") {
        await this.#port.open({ baudRate: call.baudRate, bufferSize: BUFFER_BYTES });
        this.#reading = this.#read();
      } else if (call.do === "setLines") {
        await this.#port.setSignals({ dataTerminalReady: call.dtr, requestToSend: call.rts });
      } else if (this.#reading) {
        await this.#reader?.cancel().catch(() => {});
        await this.#reading;
        this.#reading = undefined;
        await this.#port.close();
      }
    });
  }

  write(bytes: Uint8Array): void {
    this.#inTurn(async () => {
      const writer = this.#port.writable?.getWriter();
      await writer?.write(bytes).finally(() => writer.releaseLock());
    }).catch(() => this.#events.unplugged());
  }

  #inTurn(act: () => Promise<void>): Promise<void> {
    const done = this.#last.then(act);
    this.#last = done.catch(() => {});
    return done;
  }

  /** After noise on the line the port has a new stream, and after it is unplugged it has none. */
  async #read(): Promise<void> {
    while (this.#port.readable) {
      const reader = this.#port.readable.getReader();
      this.#reader = reader;
      try {
        for (;;) {
          const { value } = await reader.read();
          if (value === undefined) return;
          for (let at = 0; at < value.length; at += MAX_SERIAL_FRAME_BYTES) {
            this.#events.bytes(value.subarray(at, at + MAX_SERIAL_FRAME_BYTES));
          }
        }
      } catch {
        // The loop finds out which it was.
      } finally {
        reader.releaseLock();
      }
    }
    this.#events.unplugged();
  }
}
