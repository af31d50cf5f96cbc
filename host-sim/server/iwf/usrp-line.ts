import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { LmrEvents, LmrPort } from "./lmr-port.js";
import type { Pacer } from "./pacer.js";
import { encodeUsrp, type UsrpPacket } from "./usrp.js";

/** A transmission whose end was lost is over after this much silence. */
const CARRIER_TIMEOUT_MS = 400;
/** A name outlasts a fade, but not so long a silence that the next radio could inherit its rank. */
const NAME_LIFE_MS = 2000;
/** Sequence numbers further apart than this are not of one transmission. */
const MAX_STEP = 50;

/** One end of a USRP link: the LMR port in packets. Its owner holds the socket. */
export class UsrpLine implements LmrPort {
  readonly #clock: Clock;
  readonly #transmit: (bytes: Uint8Array) => void;
  readonly #events: LmrEvents;
  readonly #pacer: Pacer | undefined;
  readonly #timeout: Alarm;
  #nextSequence = 1;
  /** What turns the frame numbers of the transmission going out into sequence numbers. */
  #offset: number | undefined;
  #sending = false;
  #receiving = false;
  #name: string | undefined;
  #heardAtMs = 0;
  #last = { sequence: 0, frame: 0, atMs: -Infinity };

  /** @param pacer Without one, what arrives is passed on at once. */
  constructor(
    clock: Clock,
    transmit: (bytes: Uint8Array) => void,
    events: LmrEvents,
    pacer?: Pacer,
  ) {
    this.#pacer = pacer;
    this.#clock = clock;
    this.#transmit = transmit;
    this.#events = events;
    this.#timeout = clock.alarm(() => this.#end());
  }

  key(name: string): void {
    // Within a transmission it takes no number of its own, which would look like a lost frame.
    const sequence = this.#sending ? this.#nextSequence : this.#nextSequence++;
    this.#sending = true;
    this.#transmit(encodeUsrp({ type: "talker", sequence, name }));
  }

  send(samples: Int16Array, frame: number): void {
    this.#offset ??= this.#nextSequence - frame;
    const sequence = this.#offset + frame;
    this.#nextSequence = Math.max(this.#nextSequence, sequence + 1);
    this.#transmit(encodeUsrp({ type: "voice", sequence, samples }));
  }

  unkey(): void {
    if (!this.#sending) return;
    this.#sending = false;
    this.#offset = undefined;
    this.#transmit(encodeUsrp({ type: "unkey", sequence: this.#nextSequence++ }));
  }

  receive(packet: UsrpPacket): void {
    if (packet.type === "other") return;
    const nowMs = this.#clock.nowMs();
    const last = this.#last;
    // Some senders leave the sequence number at 0.
    const numbered = packet.sequence !== 0 && nowMs - last.atMs < CARRIER_TIMEOUT_MS;
    const distance = (packet.sequence - last.sequence) | 0;
    const step = numbered && Math.abs(distance) <= MAX_STEP ? distance : 1;
    const frame = last.frame + step;
    if (step > 0 && packet.type !== "talker") {
      this.#last = { sequence: packet.sequence, frame, atMs: nowMs };
    }
    const take = (): void => this.#take(packet, frame, step);
    if (this.#pacer) this.#pacer.add(packet.type === "voice" && step > 0 ? frame : undefined, take);
    else take();
  }

  /** @param step How many frames newer it is than the newest that came before it. */
  #take(packet: UsrpPacket, frame: number, step: number): void {
    const nowMs = this.#clock.nowMs();
    if (nowMs - this.#heardAtMs > NAME_LIFE_MS) this.#name = undefined;
    this.#heardAtMs = nowMs;
    if (packet.type === "talker") {
      const renamed = this.#receiving && packet.name !== this.#name;
      this.#name = packet.name;
      if (renamed) this.#events.keyed(packet.name);
    } else if (packet.type === "unkey" && step >= 0) {
      this.#name = undefined;
      this.#end();
    } else if (packet.type === "voice" && (this.#receiving || step > 0)) {
      // A straggler does not get here, so it cannot key the channel again.
      if (!this.#receiving) this.#events.keyed(this.#name);
      this.#receiving = true;
      this.#timeout.set(nowMs + CARRIER_TIMEOUT_MS);
      this.#events.voice(packet.samples, frame);
    }
  }

  close(): void {
    this.unkey();
    this.#pacer?.close();
    this.#timeout.set(Infinity);
  }

  #end(): void {
    if (!this.#receiving) return;
    this.#receiving = false;
    this.#timeout.set(Infinity);
    this.#events.unkeyed();
  }
}
