import type { Crypto } from "../../hal/ports/crypto.js";
import { readUint32, writeUint32 } from "./bytes.js";
import type { Protection } from "./protection.js";
import { VoiceBuffer } from "./srtp-buffer.js";
import { MAX_SEALED_VOICE_BYTES, RTCP_CLEAR_BYTES } from "./srtp-format.js";
import { SrtpOpener } from "./srtp-opener.js";
import { SrtpSealer } from "./srtp-sealer.js";
import { SESSION_ID_BYTES, type Session, SessionCache } from "./srtp-sessions.js";

/** Guards an off-network group's call control as well as its calls. */
export interface GroupProtection extends Protection {
  sealControl(bytes: Uint8Array): Uint8Array;
  /** @param mayBeOld Which messages are harmless even from a recording. */
  openControl(bytes: Uint8Array, mayBeOld?: (clear: Uint8Array) => boolean): Uint8Array | undefined;
}

/** Judges whether an authentic packet is of now. */
export interface Liveness {
  /** The least number that a packet sealed now may have. */
  ticks(): number;
  /** @param spread Given if there is no hurry to find out: a number that differs between members. */
  admits(session: Session, number: number, spread?: number): boolean;
}

export interface GroupKeys {
  /** 32 public bits that name the group's key, so that other groups' packets cost no derivation. */
  readonly keyId: number;
  /** The master key and salt of one sender's session. */
  masterOf(sessionId: Uint8Array): Uint8Array;
}

const KEY_ID_BYTES = 4;
const MKI_BYTES = KEY_ID_BYTES + SESSION_ID_BYTES;
/**
 * Call control is sealed as SRTCP is, behind "KUCC" and a word of zeros. No RTCP packet starts so,
 * and the head is authenticated, so neither kind can be passed off as the other.
 */
const CONTROL_HEAD = 0x4b554343;
/** "KUHI", then the first word of the ID of the one session that is greeted, or zeros for several. */
const GREETING_HEAD = 0x4b554849;
/** "KUL" ends the ID of a session that answers greetings. Its key depends on that, as on the rest. */
const ANSWERS_MARK = 0x4b554c;

/** SRTP and SRTCP among many senders that share a key. Each packet's MKI names its session. */
export class SrtpGroup implements GroupProtection {
  readonly encrypted = true;
  readonly #keyId: number;
  readonly #id0: number;
  readonly #id1: number;
  readonly #liveness: Liveness | undefined;
  readonly #sealer: SrtpSealer;
  readonly #sessions: SessionCache;
  readonly #buffer = new VoiceBuffer();

  /**
   * @param fresh New bytes for the session's ID: no other sender, and no earlier start, has had them.
   * @param liveness Without it, every session is believed, and this one answers no greeting.
   */
  constructor(crypto: Crypto, keys: GroupKeys, fresh: Uint8Array, liveness?: Liveness) {
    const mki = new Uint8Array(MKI_BYTES);
    writeUint32(mki, 0, keys.keyId);
    mki.set(fresh, KEY_ID_BYTES);
    const lastWordAt = MKI_BYTES - 4;
    if (liveness) writeUint32(mki, lastWordAt, ((mki[lastWordAt] as number) << 24) | ANSWERS_MARK);
    const sessionId = mki.subarray(KEY_ID_BYTES);
    this.#id0 = readUint32(sessionId, 0) | 0;
    this.#id1 = readUint32(sessionId, 4) | 0;
    this.#liveness = liveness;
    this.#keyId = keys.keyId | 0;
    this.#sealer = new SrtpSealer(crypto, keys.masterOf(sessionId), mki);
    this.#sessions = new SessionCache(
      sessionId,
      (id, lastVoice, lastFloor) => new SrtpOpener(crypto, keys.masterOf(id), lastVoice, lastFloor),
    );
  }

  sealVoice(packet: Uint8Array): Uint8Array {
    if (this.#liveness) this.#sealer.skipTo(this.#liveness.ticks());
    return this.#sealer.sealVoice(packet);
  }

  openVoice(packet: Uint8Array): Uint8Array | undefined {
    if (packet.length > MAX_SEALED_VOICE_BYTES) return undefined;
    const mkiAt = packet.length - MKI_BYTES;
    this.#buffer.load(packet, 0, packet.length);
    const session = this.#sessionAt(this.#buffer.data, mkiAt);
    if (!session) return undefined;
    // Plain SRTP is no use here, where any listener may have missed the rollovers.
    const clear = session.opener.openVoice(this.#buffer, mkiAt, false);
    if (!clear) return undefined;
    this.#sessions.heard(session);
    return this.#isLive(session, session.opener.voiceWindow.highest) ? clear : undefined;
  }

  sealFloor(packet: Uint8Array): Uint8Array {
    if (this.#liveness) this.#sealer.skipTo(this.#liveness.ticks());
    return this.#sealer.sealFloor(packet);
  }

  openFloor(packet: Uint8Array): Uint8Array | undefined {
    if (hasHead(packet, CONTROL_HEAD) || isGreeting(packet)) return undefined;
    const opened = this.#openSrtcp(packet);
    return opened && this.#isLive(opened.session, opened.number) ? opened.clear : undefined;
  }

  sealControl(bytes: Uint8Array): Uint8Array {
    return this.#sealBehind(CONTROL_HEAD, 0, bytes);
  }

  openControl(
    bytes: Uint8Array,
    mayBeOld?: (clear: Uint8Array) => boolean,
  ): Uint8Array | undefined {
    const opened = hasHead(bytes, CONTROL_HEAD) ? this.#openSrtcp(bytes) : undefined;
    if (!opened) return undefined;
    const clear = opened.clear.subarray(RTCP_CLEAR_BYTES);
    const isLive = this.#isLive(opened.session, opened.number, this.#id1 >>> 1);
    return isLive || mayBeOld?.(clear) ? clear : undefined;
  }

  isOwn(id0: number, id1: number): boolean {
    return id0 === this.#id0 && id1 === this.#id1;
  }

  /** @param to The first word of the ID of the only session that need open it. */
  sealGreeting(body: Uint8Array, to = 0): Uint8Array {
    return this.#sealBehind(GREETING_HEAD, to, body);
  }

  /** Takes a packet that `isGreeting`. One that is for another member costs no key. */
  openGreeting(bytes: Uint8Array): { session: Session; body: Uint8Array } | undefined {
    const to = readUint32(bytes, 4) | 0;
    const opened = to === 0 || to === this.#id0 ? this.#openSrtcp(bytes) : undefined;
    return opened && { session: opened.session, body: opened.clear.subarray(RTCP_CLEAR_BYTES) };
  }

  #sealBehind(head: number, word: number, bytes: Uint8Array): Uint8Array {
    const packet = new Uint8Array(RTCP_CLEAR_BYTES + bytes.length);
    writeUint32(packet, 0, head);
    writeUint32(packet, 4, word);
    packet.set(bytes, RTCP_CLEAR_BYTES);
    return this.sealFloor(packet);
  }

  /** `number` is the session's newest, which the packet's own is less than 64 behind. */
  #openSrtcp(
    packet: Uint8Array,
  ): { session: Session; number: number; clear: Uint8Array } | undefined {
    const mkiAt = packet.length - MKI_BYTES;
    const session = this.#sessionAt(new DataView(packet.buffer, packet.byteOffset), mkiAt);
    const clear = session?.opener.openFloor(packet, mkiAt);
    if (!session || !clear) return undefined;
    this.#sessions.heard(session);
    return { session, number: session.opener.floorWindow.highest, clear };
  }

  /** A session without the mark is of firmware that cannot show it, and has to be believed. */
  #isLive(session: Session, number: number, spread?: number): boolean {
    if ((session.id2 & 0xffffff) !== ANSWERS_MARK || !this.#liveness) return true;
    return this.#liveness.admits(session, number, spread);
  }

  /** Undefined for another group's packet, and for an echo of our own. */
  #sessionAt(data: DataView, mkiAt: number): Session | undefined {
    if (mkiAt < 0 || data.getInt32(mkiAt) !== this.#keyId) return undefined;
    return this.#sessions.find(data, mkiAt + KEY_ID_BYTES);
  }
}

export function isGreeting(packet: Uint8Array): boolean {
  return hasHead(packet, GREETING_HEAD);
}

function hasHead(packet: Uint8Array, head: number): boolean {
  return packet.length >= RTCP_CLEAR_BYTES && readUint32(packet, 0) === head;
}
