import type { Alarm, Clock } from "../ports/clock.js";
import type { DatagramHandler, Endpoint, Link, Socket } from "../ports/link.js";
import { MAX_PER_TURN } from "./udp-link.js";

/** A radio on which every frame goes to everyone in range: ESP-NOW. */
export interface BroadcastRadio {
  /** Calls `onReadable` when frames are waiting. */
  start(onReadable: () => void): void;
  /** Moves the next frame into `frame` and returns its length; 0 when there is none. */
  read(frame: Uint8Array): number;
  /** Never throws. */
  send(frame: Uint8Array, length: number): void;
}

/** What ESP-NOW version 2 carries. */
export const MAX_FRAME_BYTES = 1470;
/** "K" and the version of this header, which set our frames apart from other ESP-NOW traffic. */
const MARK = 0x4b01;
const SOURCE = 2;
const SOURCE_PORT = 6;
const TARGET = 8;
const TARGET_PORT = 12;
const HEADER_BYTES = 14;

interface Binding {
  readonly port: number;
  readonly onDatagram: DatagramHandler;
  readonly groups: number[];
}

/** Datagrams with no access point and no IP stack: each frame names its two ends itself. */
export class BroadcastLink implements Link {
  readonly #radio: BroadcastRadio;
  readonly #address: string;
  readonly #self: number;
  readonly #more: Alarm;
  readonly #bindings: Binding[] = [];
  readonly #outgoing = new Uint8Array(MAX_FRAME_BYTES);
  readonly #outgoingView = new DataView(this.#outgoing.buffer);
  readonly #incoming = new Uint8Array(MAX_FRAME_BYTES);
  readonly #incomingView = new DataView(this.#incoming.buffer);
  // Voice frames come in runs of one length, sender and target, so the last of each is kept.
  #payload = this.#incoming.subarray(0, 0);
  #sender = 0;
  #senderText = "0.0.0.0";
  #target = 0;
  #targetText = "0.0.0.0";

  constructor(radio: BroadcastRadio, clock: Clock, address: string) {
    this.#radio = radio;
    this.#address = address;
    this.#self = numberOf(address);
    this.#more = clock.alarm(() => this.#drain());
    radio.start(() => this.#drain());
  }

  address(): string {
    return this.#address;
  }

  watch(): void {
    // There is nothing to join, so this link never goes down.
  }

  open(port: number, onDatagram: DatagramHandler): Socket {
    const bindings = this.#bindings;
    const binding: Binding = { port, onDatagram, groups: [] };
    bindings.push(binding);
    return {
      send: (bytes, to) => {
        if (bindings.includes(binding)) this.#send(port, bytes, to);
      },
      join: (address) => {
        if (!binding.groups.includes(numberOf(address))) binding.groups.push(numberOf(address));
      },
      close: () => {
        if (bindings.includes(binding)) bindings.splice(bindings.indexOf(binding), 1);
      },
    };
  }

  #send(port: number, bytes: Uint8Array, to: Endpoint): void {
    if (HEADER_BYTES + bytes.length > MAX_FRAME_BYTES) return;
    if (to.address !== this.#targetText) {
      this.#targetText = to.address;
      this.#target = numberOf(to.address);
    }
    const view = this.#outgoingView;
    view.setUint16(0, MARK);
    view.setInt32(SOURCE, this.#self);
    view.setUint16(SOURCE_PORT, port);
    view.setInt32(TARGET, this.#target);
    view.setUint16(TARGET_PORT, to.port);
    this.#outgoing.set(bytes, HEADER_BYTES);
    this.#radio.send(this.#outgoing, HEADER_BYTES + bytes.length);
  }

  #drain(): void {
    for (let count = 0; count < MAX_PER_TURN; count++) {
      const length = this.#radio.read(this.#incoming);
      if (length === 0) return;
      if (length >= HEADER_BYTES && this.#incomingView.getUint16(0) === MARK) this.#deliver(length);
    }
    this.#more.set(0);
  }

  #deliver(length: number): void {
    const view = this.#incomingView;
    const binding = this.#bindingFor(view.getInt32(TARGET), view.getUint16(TARGET_PORT));
    if (binding === undefined) return;
    if (view.getInt32(SOURCE) !== this.#sender) {
      this.#sender = view.getInt32(SOURCE);
      this.#senderText = this.#incoming.subarray(SOURCE, SOURCE_PORT).join(".");
    }
    if (this.#payload.length !== length - HEADER_BYTES) {
      this.#payload = this.#incoming.subarray(HEADER_BYTES, length);
    }
    binding.onDatagram(this.#payload, this.#senderText, view.getUint16(SOURCE_PORT));
  }

  #bindingFor(target: number, port: number): Binding | undefined {
    for (let index = 0; index < this.#bindings.length; index++) {
      const binding = this.#bindings[index];
      if (binding?.port !== port) continue;
      if (target === this.#self || binding.groups.includes(target)) return binding;
    }
    return undefined;
  }
}

/** A private address made of the last three bytes of a MAC address such as "24:0a:c4:01:02:03". */
export function addressOfMac(mac: string): string {
  const serial = mac.split(":").slice(3);
  return [10, ...serial.map((hex) => Number.parseInt(hex, 16))].join(".");
}

function numberOf(address: string): number {
  return address.split(".").reduce((sum, part) => (sum << 8) | Number(part), 0);
}
