import { distance16 } from "../../wire/bytes.js";
import { type FloorMessage, isDual } from "../../wire/floor-message.js";
import type { Talker } from "../machine.js";
import { callTypeOf } from "../rank.js";

/** Packets pass each other by less than this. An older number after it means a restart. */
const REORDER_MS = 1000;
/** Early releases of the standard leave the SSRC out of Floor Taken. */
const UNKNOWN_SSRC = -1;

/** The latest news of one of the two talkers that a call can have. */
class Slot {
  talker: Talker | undefined;
  heardAtMs = 0;
  #sender = UNKNOWN_SSRC;
  #sequence = 0;
  #sequencedAtMs = 0;

  /** False if later news than `message` has already arrived. */
  accepts({ ssrc, sequence }: FloorMessage, nowMs: number): boolean {
    if (sequence === undefined) return true;
    const recent = ssrc === this.#sender && nowMs - this.#sequencedAtMs < REORDER_MS;
    if (recent && distance16(sequence, this.#sequence) < 0) return false;
    this.#sender = ssrc;
    this.#sequence = sequence;
    this.#sequencedAtMs = nowMs;
    return true;
  }
}

/**
 * Follows who else is talking, from Floor Taken, Floor Idle and voice. Messages with the dual floor
 * bit are about the overriding talker, and those without it about the ordinary one.
 */
export class Talkers {
  readonly #ordinary = new Slot();
  readonly #overriding = new Slot();
  readonly #t103Ms: number;
  /** When the last transmission ended. The call's first packet counts as the end of another call's. */
  #endedAtMs: number | undefined;

  constructor(t103Ms: number) {
    this.#t103Ms = t103Ms;
  }

  get ordinary(): Talker | undefined {
    return this.#ordinary.talker;
  }

  get overriding(): Talker | undefined {
    return this.#overriding.talker;
  }

  get deadlineMs(): number {
    return Math.min(this.#expiryMs(this.#ordinary), this.#expiryMs(this.#overriding));
  }

  /** Takes a Floor Taken or a Floor Idle. */
  receive(message: FloorMessage, nowMs: number): void {
    const slot = isDual(message) ? this.#overriding : this.#ordinary;
    this.#endedAtMs ??= nowMs;
    if (!slot.accepts(message, nowMs)) return;
    if (message.type === "idle") {
      this.#end(slot, nowMs);
      return;
    }
    const uri = message.grantedParty;
    const known = slot.talker?.uri === uri ? slot.talker : undefined;
    const ssrc = message.subjectSsrc ?? known?.ssrc ?? UNKNOWN_SSRC;
    const other = slot === this.#ordinary ? this.#overriding : this.#ordinary;
    if (other.talker?.ssrc === ssrc) {
      // The talker has changed places, unless this is old news of it.
      if (!other.accepts(message, nowMs)) return;
      other.talker = undefined;
    }
    const callType = callTypeOf(message);
    if (known?.ssrc !== ssrc || known.callType !== callType) slot.talker = { ssrc, uri, callType };
    slot.heardAtMs = nowMs;
  }

  /** This participant is now the overriding talker, or the ordinary one, so nobody else is. */
  granted(overriding: boolean, nowMs: number): void {
    this.#end(overriding ? this.#overriding : this.#ordinary, nowMs);
  }

  /** True if the packet revealed a talker. */
  voice(ssrc: number, nowMs: number): boolean {
    const slot = this.#ordinary;
    if (slot.talker?.ssrc === ssrc) slot.heardAtMs = nowMs;
    else if (this.#overriding.talker?.ssrc === ssrc) this.#overriding.heardAtMs = nowMs;
    else if (slot.talker?.ssrc === UNKNOWN_SSRC || this.#isVacant(nowMs)) {
      // The arbiter relays only permitted voice, so its Floor Taken was lost or is on its way.
      slot.talker = { ssrc, uri: slot.talker?.uri, callType: slot.talker?.callType ?? "normal" };
      slot.heardAtMs = nowMs;
      return true;
    }
    return false;
  }

  /** T103 forgets a talker of whom there has been neither voice nor news. */
  tick(nowMs: number): void {
    if (nowMs >= this.#expiryMs(this.#ordinary)) this.#ordinary.talker = undefined;
    if (nowMs >= this.#expiryMs(this.#overriding)) this.#overriding.talker = undefined;
  }

  /** The stragglers of a transmission that has just ended are not a new one. */
  #isVacant(nowMs: number): boolean {
    this.#endedAtMs ??= nowMs;
    return !this.ordinary && !this.overriding && nowMs - this.#endedAtMs >= REORDER_MS;
  }

  #end(slot: Slot, nowMs: number): void {
    if (slot.talker !== undefined) this.#endedAtMs = nowMs;
    slot.talker = undefined;
  }

  #expiryMs(slot: Slot): number {
    return slot.talker ? slot.heardAtMs + this.#t103Ms : Infinity;
  }
}
