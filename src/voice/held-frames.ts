import type { Dsp } from "../../hal/ports/dsp.js";
import { FRAME_BYTES } from "../wire/rtp.js";

/** 560 ms of the usual packets. */
const SLOTS = 28;
const ALL_SLOTS = 2 ** SLOTS - 1;

/** Frames that wait, still coded, for their turn to be decoded. They leave in the order of time. */
export class HeldFrames {
  readonly bytes = new Uint8Array(SLOTS * FRAME_BYTES);
  count = 0;
  // Of the earliest frame: its position, where it lies in `bytes`, and its type with the marker.
  position = Infinity;
  start = 0;
  length = 0;
  type = 0;

  readonly #positions = new Float64Array(SLOTS);
  readonly #lengths = new Uint8Array(SLOTS);
  readonly #types = new Uint8Array(SLOTS);
  /** The slots in use, the earliest frame's first. */
  readonly #order = new Uint8Array(SLOTS);
  /** A bit for each slot that is not in use. */
  #free = ALL_SLOTS;

  get isFull(): boolean {
    return this.#free === 0;
  }

  /** Copies a frame of at most `FRAME_BYTES`. There must be room. */
  add(
    dsp: Dsp,
    position: number,
    type: number,
    packet: Uint8Array,
    start: number,
    length: number,
  ): void {
    const order = this.#order;
    const slot = 31 - Math.clz32(this.#free);
    this.#free ^= 1 << slot;
    dsp.copyBytes(packet, start, this.bytes, slot * FRAME_BYTES, length);
    this.#positions[slot] = position;
    this.#lengths[slot] = length;
    this.#types[slot] = type;
    let place = this.count++;
    for (; place > 0 && (this.#positions[order[place - 1] as number] as number) > position; place--)
      order[place] = order[place - 1] as number;
    order[place] = slot;
    if (place === 0) this.#show(slot);
  }

  removeEarliest(): void {
    const order = this.#order;
    this.#free |= 1 << (order[0] as number);
    order.copyWithin(0, 1, this.count--);
    if (this.count > 0) this.#show(order[0] as number);
    else this.position = Infinity;
  }

  #show(slot: number): void {
    this.position = this.#positions[slot] as number;
    this.start = slot * FRAME_BYTES;
    this.length = this.#lengths[slot] as number;
    this.type = this.#types[slot] as number;
  }
}
