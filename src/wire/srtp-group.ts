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
  openControl(bytes: Uint8Array): Uint8Array | undefined;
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

/** SRTP and SRTCP among many senders that share a key. Each packet's MKI names its session. */
export class SrtpGroup implements GroupProtection {
  readonly encrypted = true;
  readonly #keyId: number;
  readonly #sealer: SrtpSealer;
  readonly #sessions: SessionCache;
  readonly #buffer = new VoiceBuffer();

  /** `sessionId` must be new: no other sender, and no earlier start of this one, has used it. */
  constructor(crypto: Crypto, keys: GroupKeys, sessionId: Uint8Array) {
    const mki = new Uint8Array(MKI_BYTES);
    writeUint32(mki, 0, keys.keyId);
    mki.set(sessionId, KEY_ID_BYTES);
    this.#keyId = keys.keyId | 0;
    this.#sealer = new SrtpSealer(crypto, keys.masterOf(sessionId), mki);
    this.#sessions = new SessionCache(
      sessionId,
      (id, lastVoice, lastFloor) => new SrtpOpener(crypto, keys.masterOf(id), lastVoice, lastFloor),
    );
  }

  sealVoice(packet: Uint8Array): Uint8Array {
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
    if (clear) this.#sessions.heard(session);
    return clear;
  }

  sealFloor(packet: Uint8Array): Uint8Array {
    return this.#sealer.sealFloor(packet);
  }

  openFloor(packet: Uint8Array): Uint8Array | undefined {
    return isControl(packet) ? undefined : this.#openSrtcp(packet);
  }

  sealControl(bytes: Uint8Array): Uint8Array {
    const packet = new Uint8Array(RTCP_CLEAR_BYTES + bytes.length);
    writeUint32(packet, 0, CONTROL_HEAD);
    packet.set(bytes, RTCP_CLEAR_BYTES);
    return this.#sealer.sealFloor(packet);
  }

  openControl(bytes: Uint8Array): Uint8Array | undefined {
    return isControl(bytes) ? this.#openSrtcp(bytes)?.subarray(RTCP_CLEAR_BYTES) : undefined;
  }

  #openSrtcp(packet: Uint8Array): Uint8Array | undefined {
    const mkiAt = packet.length - MKI_BYTES;
    const session = this.#sessionAt(new DataView(packet.buffer, packet.byteOffset), mkiAt);
    if (!session) return undefined;
    const clear = session.opener.openFloor(packet, mkiAt);
    if (clear) this.#sessions.heard(session);
    return clear;
  }

  /** Undefined for another group's packet, and for an echo of our own. */
  #sessionAt(data: DataView, mkiAt: number): Session | undefined {
    if (mkiAt < 0 || data.getInt32(mkiAt) !== this.#keyId) return undefined;
    return this.#sessions.find(data, mkiAt + KEY_ID_BYTES);
  }
}

function isControl(packet: Uint8Array): boolean {
  return packet.length >= RTCP_CLEAR_BYTES && readUint32(packet, 0) === CONTROL_HEAD;
}
