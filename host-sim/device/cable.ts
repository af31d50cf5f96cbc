/** A serial line to a board: a port of this machine, or one that a page has opened. */
export interface Cable {
  readonly usb: { readonly usbVendorId?: number; readonly usbProductId?: number };
  open(baudRate: number, onBytes: (bytes: Uint8Array) => void): Promise<void>;
  /** Rejects once the board is unplugged. */
  write(bytes: Uint8Array): Promise<void>;
  /** These two lines work a board's BOOT and reset pins. */
  setLines(dtr: boolean, rts: boolean): Promise<void>;
  /** Without it the line is closed and opened again, which resets some boards. */
  setBaudRate?(baudRate: number): Promise<void>;
  /** May be called when it is not open. */
  close(): Promise<void>;
}

interface Signals {
  readonly dataTerminalReady?: boolean;
  readonly requestToSend?: boolean;
}

/** As much of a Web Serial port as esptool-js uses. */
export class WebSerialCable {
  readable: ReadableStream<Uint8Array> | null = null;
  readonly setBaudRate: Cable["setBaudRate"];
  readonly #cable: Cable;
  #incoming: ReadableStreamDefaultController<Uint8Array> | undefined;
  /** Opening a port raises both. */
  #dtr = true;
  #rts = true;

  constructor(cable: Cable) {
    this.#cable = cable;
    this.setBaudRate = cable.setBaudRate?.bind(cable);
  }

  /** A new stream each time, since esptool-js leaves one locked after a write that fails. */
  get writable(): WritableStream<Uint8Array> {
    return new WritableStream({ write: (bytes) => this.#cable.write(bytes) });
  }

  getInfo(): Cable["usb"] {
    return this.#cable.usb;
  }

  async open({ baudRate }: { baudRate: number }): Promise<void> {
    this.readable = new ReadableStream({
      start: (controller) => {
        this.#incoming = controller;
      },
      cancel: () => {
        this.#incoming = undefined;
      },
    });
    await this.#cable.open(baudRate, (bytes) => this.#incoming?.enqueue(bytes));
  }

  async setSignals({ dataTerminalReady, requestToSend }: Signals): Promise<void> {
    this.#dtr = dataTerminalReady ?? this.#dtr;
    this.#rts = requestToSend ?? this.#rts;
    // Some ports have no such lines. The board is then put in download mode by hand.
    await this.#cable.setLines(this.#dtr, this.#rts).catch(() => {});
  }

  async close(): Promise<void> {
    this.#incoming?.close();
    this.#incoming = undefined;
    this.readable = null;
    await this.#cable.close();
  }
}
