import { type FloorMessage, INDICATOR, isDual } from "../../../src/wire/floor-message.js";

export interface DialectOutput {
  /** The floor may answer before this returns. */
  toFloor(message: FloorMessage): void;
  toClient(message: FloorMessage): void;
  isRecorded(): boolean;
}

/**
 * Fits the floor's messages to one client. Keyup's arbiter repeats Floor Taken and Floor Granted for
 * as long as they are true, and its handsets end a release on Floor Ack. A standard client is told
 * each thing once, and ends a release on Floor Idle or Floor Taken (TS 24.380 6.3.5).
 */
export class FloorDialect {
  readonly #standard: boolean;
  readonly #output: DialectOutput;
  /** The last Floor Taken or Floor Idle without the dual floor bit, and with it. */
  #ordinary: FloorMessage | undefined;
  #overriding: FloorMessage | undefined;
  /** The Floor Granted that the client has been sent, until it asks again or the grant ends. */
  #granted: FloorMessage | undefined;
  #notices = 0;

  constructor(standard: boolean, output: DialectOutput) {
    this.#standard = standard;
    this.#output = output;
  }

  fromFloor(message: FloorMessage): void {
    if (message.type === "taken" || message.type === "idle") this.#notice(message);
    else if (message.type === "granted") this.#grant(message);
    else this.#output.toClient(message);
  }

  fromClient(message: FloorMessage): void {
    const noticesBefore = this.#notices;
    if (message.type !== "ack") this.#granted = undefined;
    this.#output.toFloor(message);
    if (message.type !== "release" || this.#notices !== noticesBefore) return;
    // A release that changes nothing is answered with the floor's state.
    const state = this.#taken() ?? this.#ordinary;
    if (state && (this.#standard || !message.ackRequired)) this.#announce(state);
  }

  #notice(notice: FloorMessage): void {
    const dual = isDual(notice);
    const last = dual ? this.#overriding : this.#ordinary;
    const isRepeat = last && last.sequence === notice.sequence;
    if (dual) this.#overriding = notice;
    else this.#ordinary = notice;
    // T7 repeats Floor Idle, but only of a floor that is idle: it takes a client out of the queue.
    const isIdle = !dual && this.#taken() === undefined;
    if (!isRepeat || isIdle || !this.#standard) this.#announce(notice);
  }

  #grant(granted: FloorMessage): void {
    const last = this.#granted;
    const isRepeat = last && last.indicator === granted.indicator && !granted.ackRequired;
    this.#granted = granted;
    if (isDual(granted)) this.#overriding = undefined;
    else this.#ordinary = undefined;
    if (!isRepeat || !this.#standard) this.#output.toClient(this.#marked(granted));
  }

  #announce(notice: FloorMessage): void {
    const sequence = ++this.#notices & 0xffff;
    this.#output.toClient(this.#standard ? { ...notice, sequence } : this.#marked(notice));
  }

  #marked(message: FloorMessage): FloorMessage {
    if (this.#standard || !this.#output.isRecorded()) return message;
    return { ...message, indicator: (message.indicator ?? 0) | INDICATOR.recorded };
  }

  #taken(): FloorMessage | undefined {
    return [this.#ordinary, this.#overriding].find((notice) => notice?.type === "taken");
  }
}
