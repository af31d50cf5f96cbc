import { distance16 } from "../../wire/bytes.js";
import { type FloorMessage, isDual } from "../../wire/floor-message.js";
import type { Talker } from "../machine.js";
import { callTypeOf } from "../rank.js";

/** Packets pass each other by less than this. An older number after it means a restart. */
const REORDER_MS = 1000;
/** Floor Taken need not give the talker's SSRC. */
const UNKNOWN_SSRC = -1;
/** A stream that has paused this long gives way to another that a standard arbiter relays. */
const PAUSE_MS = 100;
/** Voice that goes on after its Floor Idle may be stragglers, and is over after this pause. */
const STRAGGLER_MS = 250;

/** The latest news of one of the two talkers that a call can have. */
class Slot {
  talker: Talker | undefined;
  /** When the talker is forgotten, unless there is more voice or news. */
  expiresAtMs = 0;
  /** The SSRC that Floor Taken gave, which the voice need not have. */
  namedSsrc = UNKNOWN_SSRC;
  /** Of the talker's last packet. */
  voiceAtMs = -Infinity;
  #sender = UNKNOWN_SSRC;
  #sequence = 0;
  #sequencedAtMs = 0;

  repeats({ ssrc, sequence }: FloorMessage): boolean {
    return ssrc === this.#sender && sequence === this.#sequence;
  }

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
  readonly #standard: boolean;
  #mayRequest = true;
  /** Whose transmission ended last. */
  #former: Talker | undefined;
  /** When it did. The call's first packet counts as the end of another call's. */
  #endedAtMs: number | undefined;

  /**
   * @param standard The arbiter says each thing once and may change a talker's SSRC, so whatever
   *   voice it relays is played. Keyup's repeats its news, and that decides.
   */
  constructor(t103Ms: number, standard = false) {
    this.#t103Ms = t103Ms;
    this.#standard = standard;
  }

  get ordinary(): Talker | undefined {
    return this.#ordinary.talker;
  }

  get overriding(): Talker | undefined {
    return this.#overriding.talker;
  }

  get isEmpty(): boolean {
    return !this.#ordinary.talker && !this.#overriding.talker;
  }

  /** False while a transmission lasts whose Floor Taken forbids requests. */
  get mayRequest(): boolean {
    return this.#mayRequest || this.isEmpty;
  }

  get deadlineMs(): number {
    return Math.min(expiryMs(this.#ordinary), expiryMs(this.#overriding));
  }

  /** Takes a Floor Taken or a Floor Idle. False if it is a repeat, or has been overtaken. */
  receive(message: FloorMessage, nowMs: number): boolean {
    const slot = isDual(message) ? this.#overriding : this.#ordinary;
    const isRepeat = slot.repeats(message);
    this.#endedAtMs ??= nowMs;
    if (!slot.accepts(message, nowMs)) return false;
    if (message.type === "taken") return this.#name(slot, message, nowMs) && !isRepeat;
    this.#end(slot, nowMs);
    // Not every arbiter tells of the end of an override. A talker who goes on is found by voice.
    if (this.#standard) this.#end(this.#overriding, nowMs);
    return !isRepeat;
  }

  /** This participant is now the overriding talker, or the ordinary one, so nobody else is. */
  granted(overriding: boolean, nowMs: number): void {
    this.#end(overriding ? this.#overriding : this.#ordinary, nowMs);
  }

  /**
   * True if the packet revealed a talker.
   * @param hasFloor This participant is talking, so only news can bring in another talker.
   */
  voice(ssrc: number, nowMs: number, hasFloor = false): boolean {
    let slot: Slot | undefined = this.#ordinary;
    let isNew = false;
    if (slot.talker?.ssrc !== ssrc) {
      isNew = this.#overriding.talker?.ssrc !== ssrc;
      slot = isNew ? this.#adopt(ssrc, nowMs, hasFloor) : this.#overriding;
      if (slot === undefined) return false;
    }
    const mayStraggle =
      slot.talker === this.#former && nowMs - (this.#endedAtMs as number) < REORDER_MS;
    slot.voiceAtMs = nowMs;
    slot.expiresAtMs = nowMs + (mayStraggle ? STRAGGLER_MS : this.#t103Ms);
    return isNew;
  }

  /** T103 forgets a talker of whom there has been neither voice nor news. */
  tick(nowMs: number): void {
    if (nowMs >= expiryMs(this.#ordinary)) this.#ordinary.talker = undefined;
    if (nowMs >= expiryMs(this.#overriding)) this.#overriding.talker = undefined;
  }

  #name(slot: Slot, taken: FloorMessage, nowMs: number): boolean {
    const uri = taken.grantedParty;
    const namedSsrc = taken.subjectSsrc ?? UNKNOWN_SSRC;
    const other = slot === this.#ordinary ? this.#overriding : this.#ordinary;
    let known = isNamed(slot, uri, namedSsrc) ? slot.talker : undefined;
    if (isNamed(other, uri, namedSsrc)) {
      // The talker has changed places, unless this is old news of it.
      if (!other.accepts(taken, nowMs)) return false;
      known = other.talker;
      other.talker = undefined;
    }
    const callType = callTypeOf(taken);
    if (known === undefined) {
      this.#former = slot.talker ?? this.#former;
      slot.voiceAtMs = -Infinity;
    }
    if (known === undefined || known !== slot.talker || known.callType !== callType) {
      slot.talker = { ssrc: known?.ssrc ?? namedSsrc, uri, callType };
    }
    slot.namedSsrc = namedSsrc;
    slot.expiresAtMs = nowMs + this.#t103Ms;
    this.#mayRequest = taken.mayRequest !== false;
    return true;
  }

  /** Finds a talker for voice under an SSRC that none has. */
  #adopt(ssrc: number, nowMs: number, hasFloor: boolean): Slot | undefined {
    const ordinary = this.#ordinary;
    const overriding = this.#overriding;
    this.#endedAtMs ??= nowMs;
    if (this.isEmpty) {
      if (hasFloor || !this.#isVacant(nowMs - this.#endedAtMs)) return undefined;
      // The arbiter relays only permitted voice, so its Floor Taken was lost or is on its way.
      const goesOn = this.#former?.ssrc === ssrc && nowMs - this.#endedAtMs < REORDER_MS;
      ordinary.talker = goesOn ? this.#former : { ssrc, uri: undefined, callType: "normal" };
      ordinary.namedSsrc = UNKNOWN_SSRC;
      this.#mayRequest = true;
      return ordinary;
    }
    const overrides = ordinary.namedSsrc !== ssrc && this.#yields(overriding, ssrc, nowMs);
    const slot = overrides ? overriding : ordinary;
    if (!slot.talker || !this.#yields(slot, ssrc, nowMs)) return undefined;
    // A stream that follows the talker's own is someone else's, whose Floor Taken was lost.
    const isNext = ssrc !== slot.namedSsrc && !this.#isUnheard(slot);
    slot.talker = isNext ? { ssrc, uri: undefined, callType: "normal" } : { ...slot.talker, ssrc };
    return slot;
  }

  /** The stragglers of a transmission that has just ended, or of the last call, are no new one. */
  #isVacant(sinceEndMs: number): boolean {
    if (!this.#standard) return sinceEndMs >= REORDER_MS;
    return this.#former !== undefined || sinceEndMs >= PAUSE_MS;
  }

  #yields(slot: Slot, ssrc: number, nowMs: number): boolean {
    if (slot.talker === undefined) return false;
    if (!this.#standard) return slot.talker.ssrc === UNKNOWN_SSRC;
    if (ssrc === slot.namedSsrc) return true;
    // Once the talker's stream is playing under the SSRC that was named, no other is believed.
    const isBorneOut = slot.talker.ssrc === slot.namedSsrc && slot.voiceAtMs !== -Infinity;
    if (!isBorneOut && this.#isUnheard(slot)) return true;
    return nowMs - slot.voiceAtMs >= PAUSE_MS;
  }

  /** Nothing has come since Floor Taken but what may be the last talker's stragglers. */
  #isUnheard(slot: Slot): boolean {
    return slot.voiceAtMs === -Infinity || slot.talker?.ssrc === this.#former?.ssrc;
  }

  #end(slot: Slot, nowMs: number): void {
    if (slot.talker === undefined) return;
    this.#former = slot.talker;
    this.#endedAtMs = nowMs;
    slot.talker = undefined;
  }
}

/** Whether a Floor Taken with these fields is about the slot's talker. */
function isNamed({ talker, namedSsrc }: Slot, uri: string | undefined, ssrc: number): boolean {
  if (talker === undefined || talker.uri !== uri) return false;
  return ssrc === UNKNOWN_SSRC || ssrc === namedSsrc || ssrc === talker.ssrc;
}

function expiryMs(slot: Slot): number {
  return slot.talker ? slot.expiresAtMs : Infinity;
}
