// The senders that an off-network handset has heard, each known by the session ID in its MKI.
import type { SrtpOpener } from "./srtp-opener.js";

export const SESSION_ID_BYTES = 12;
/** Sessions whose keys are at hand. Any other costs a derivation when it is next heard. */
export const MAX_LIVE_SESSIONS = 4;
/** Sessions beyond those whose replays are still refused, at 24 bytes each. */
export const MAX_RETIRED_SESSIONS = 128;

/** A retired session is the three words of its ID, its last voice and floor numbers, and its clock. */
const RECORD_WORDS = 6;
/** So far ahead that every packet seems late. */
const UNKNOWN_CLOCK = 0x7fffffff;

export interface Session {
  readonly id0: number;
  readonly id1: number;
  readonly id2: number;
  readonly opener: SrtpOpener;
  /** How far the clock that numbers its packets is ahead of ours. */
  clockAhead: number;
}

export type OpenerMaker = (id: Uint8Array, lastVoice?: number, lastFloor?: number) => SrtpOpener;

export class SessionCache {
  readonly #ownId: DataView;
  readonly #makeOpener: OpenerMaker;
  /** Both lists have the most recently heard first. */
  readonly #live: Session[] = [];
  #retired: Int32Array | undefined;
  #retiredWords = 0;

  constructor(ownId: Uint8Array, makeOpener: OpenerMaker) {
    this.#ownId = new DataView(ownId.buffer, ownId.byteOffset);
    this.#makeOpener = makeOpener;
  }

  /** The session whose ID is at `at`, unless it is ours. This changes nothing: it may be forged. */
  find(data: DataView, at: number): Session | undefined {
    const id0 = data.getInt32(at);
    const id1 = data.getInt32(at + 4);
    const id2 = data.getInt32(at + 8);
    for (let place = 0; place < this.#live.length; place++) {
      const session = this.#live[place] as Session;
      if (session.id0 === id0 && session.id1 === id1 && session.id2 === id2) return session;
    }
    const own = this.#ownId;
    if (id0 === own.getInt32(0) && id1 === own.getInt32(4) && id2 === own.getInt32(8))
      return undefined;
    const id = new Uint8Array(data.buffer, data.byteOffset + at, SESSION_ID_BYTES);
    const record = this.#recordOf(id0, id1, id2);
    const opener =
      record < 0
        ? this.#makeOpener(id)
        : this.#makeOpener(id, this.#retired?.[record + 3], this.#retired?.[record + 4]);
    const clockAhead = record < 0 ? UNKNOWN_CLOCK : (this.#retired?.[record + 5] as number);
    return { id0, id1, id2, opener, clockAhead };
  }

  /** A packet of this session has proved authentic. */
  heard(session: Session): void {
    const live = this.#live;
    if (live[0] === session) return;
    let place = live.indexOf(session);
    if (place < 0) {
      this.#forget(session);
      if (live.length === MAX_LIVE_SESSIONS) this.#retire(live.pop() as Session);
      place = live.push(session) - 1;
    }
    live.copyWithin(1, 0, place);
    live[0] = session;
  }

  #retire({ id0, id1, id2, opener, clockAhead }: Session): void {
    this.#retired ??= new Int32Array(MAX_RETIRED_SESSIONS * RECORD_WORDS);
    this.#retired.copyWithin(RECORD_WORDS, 0);
    const { voiceWindow, floorWindow } = opener;
    this.#retired.set([id0, id1, id2, voiceWindow.highest, floorWindow.highest, clockAhead]);
    this.#retiredWords = Math.min(this.#retiredWords + RECORD_WORDS, this.#retired.length);
  }

  /** A session that is live again gives up its record, or busy members would crowd out the rest. */
  #forget({ id0, id1, id2 }: Session): void {
    const record = this.#recordOf(id0, id1, id2);
    if (record < 0) return;
    this.#retired?.copyWithin(record, record + RECORD_WORDS);
    this.#retiredWords -= RECORD_WORDS;
  }

  /** Where the session's record starts, or -1. The search is native, so it is cheap in XS. */
  #recordOf(id0: number, id1: number, id2: number): number {
    const words = this.#retired;
    if (!words) return -1;
    for (let at = words.indexOf(id0); at >= 0; at = words.indexOf(id0, at + 1)) {
      if (at >= this.#retiredWords) break;
      if (at % RECORD_WORDS === 0 && words[at + 1] === id1 && words[at + 2] === id2) return at;
    }
    return -1;
  }
}
