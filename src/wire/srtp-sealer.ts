import type { Crypto } from "../../hal/ports/crypto.js";
import { readUint32, writeUint32 } from "./bytes.js";
import { RTP_HEADER_BYTES, rtpPayloadStart, VERSION_2 } from "./rtp.js";
import { VoiceBuffer } from "./srtp-buffer.js";
import { SRTCP_LABEL, SRTP_LABEL, SrtpCipher } from "./srtp-cipher.js";
import {
  EXTENSION_BYTES,
  EXTENSION_HEAD,
  HAS_EXTENSION,
  MAX_SEALED_VOICE_BYTES,
  RTCP_CLEAR_BYTES,
  RTCP_ENCRYPTED,
  RTCP_INDEX_BYTES,
  TAG_BYTES,
} from "./srtp-format.js";
import { ReplayWindow } from "./srtp-replay.js";

/** The talkers whose packet indexes are followed one by one. */
export const MAX_SEALED_STREAMS = 64;
/**
 * The most voice packets, and the most floor packets, under one key: 16 months of unbroken voice.
 * A packet raises the rollover counter by one at most, so that cannot overflow either.
 */
export const MAX_SEALED_PACKETS = 0x7fffffff;

const ROLLOVER = 0x10000;

/**
 * The sending half of SRTP and SRTCP under one master key, which no other sealer may be given.
 * Whatever the packets, it uses no nonce twice. What it cannot seal comes out as an empty packet.
 */
export class SrtpSealer {
  readonly #voice: SrtpCipher;
  readonly #floor: SrtpCipher;
  readonly #mki: Uint8Array | undefined;
  readonly #trailerBytes: number;
  readonly #buffer = new VoiceBuffer();
  readonly #streams = new Map<number, ReplayWindow>();
  /** The last index of the last rollover that a forgotten stream may have used. */
  #forgottenIndex = -1;
  #voiceCount: number;
  #floorCount: number;

  /** `mki` ends every packet. Packets are numbered from `firstCount`. */
  constructor(crypto: Crypto, master: Uint8Array, mki?: Uint8Array, firstCount = 0) {
    this.#voice = new SrtpCipher(crypto, master, SRTP_LABEL);
    this.#floor = new SrtpCipher(crypto, master, SRTCP_LABEL);
    this.#mki = mki;
    this.#trailerBytes = TAG_BYTES + (mki?.length ?? 0);
    this.#voiceCount = this.#floorCount = firstCount;
  }

  /** Numbers packets from here on, unless they are beyond it already. */
  skipTo(count: number): void {
    if (count > this.#voiceCount) this.#voiceCount = count;
    if (count > this.#floorCount) this.#floorCount = count;
  }

  /** Keyup's header extension takes the place of any that the packet has. */
  sealVoice(packet: Uint8Array): Uint8Array {
    const length = packet.length;
    const isBare = packet[0] === VERSION_2 && length >= RTP_HEADER_BYTES;
    const start = isBare ? RTP_HEADER_BYTES : rtpPayloadStart(packet);
    const size = length + EXTENSION_BYTES + this.#trailerBytes;
    const buffer = this.#buffer;
    if (start < 0 || size > MAX_SEALED_VOICE_BYTES || this.#voiceCount >= MAX_SEALED_PACKETS)
      return buffer.lend(0, 0);

    // The payload is copied once, to where it belongs; the header moves back to make room.
    buffer.load(packet, EXTENSION_BYTES, size);
    const bytes = buffer.bytes;
    const data = buffer.data;
    const first = packet[0] as number;
    const extensionAt = RTP_HEADER_BYTES + 4 * (first & 0x0f);
    const payloadAt = extensionAt + EXTENSION_BYTES;
    const end = payloadAt + length - start;
    bytes.copyWithin(0, EXTENSION_BYTES, payloadAt);
    if (start > extensionAt) bytes.copyWithin(payloadAt, EXTENSION_BYTES + start);
    const ssrc = data.getInt32(8);
    const index = this.#takeIndex(ssrc, data.getUint16(2));
    bytes[0] = first | HAS_EXTENSION;
    data.setInt32(extensionAt, EXTENSION_HEAD);
    data.setUint32(extensionAt + 4, index / ROLLOVER);
    data.setInt32(extensionAt + 8, this.#voiceCount++);
    this.#voice.aead.seal(this.#voice.nonce(ssrc, index), bytes, payloadAt, end);
    if (this.#mki) bytes.set(this.#mki, end + TAG_BYTES);
    return buffer.lend(0, end + this.#trailerBytes);
  }

  /** One SRTCP index serves all SSRCs. */
  sealFloor(packet: Uint8Array): Uint8Array {
    if (packet.length < RTCP_CLEAR_BYTES || this.#floorCount >= MAX_SEALED_PACKETS)
      return new Uint8Array(0);
    const index = this.#floorCount++;
    const payloadAt = RTCP_CLEAR_BYTES + RTCP_INDEX_BYTES;
    const end = packet.length + RTCP_INDEX_BYTES;
    const bytes = new Uint8Array(end + this.#trailerBytes);
    // The index is authenticated as if it followed the header, but it travels after the tag.
    bytes.set(packet);
    bytes.copyWithin(payloadAt, RTCP_CLEAR_BYTES, packet.length);
    writeUint32(bytes, RTCP_CLEAR_BYTES, RTCP_ENCRYPTED + index);
    this.#floor.aead.seal(this.#floor.nonce(readUint32(bytes, 4), index), bytes, payloadAt, end);
    bytes.copyWithin(RTCP_CLEAR_BYTES, payloadAt, end + TAG_BYTES);
    writeUint32(bytes, packet.length + TAG_BYTES, RTCP_ENCRYPTED + index);
    if (this.#mki) bytes.set(this.#mki, end + TAG_BYTES);
    return bytes;
  }

  /** The index that RFC 3711 gives, unless it may have been used: then that of the next rollover. */
  #takeIndex(ssrc: number, sequence: number): number {
    const stream = this.#streams.get(ssrc) ?? this.#addStream(ssrc);
    let index = stream.highest + 1;
    if (index % ROLLOVER !== sequence) {
      index = stream.nearest(sequence);
      if (!stream.isFresh(index)) index += ROLLOVER;
    }
    stream.use(index);
    return index;
  }

  #addStream(ssrc: number): ReplayWindow {
    if (this.#streams.size === MAX_SEALED_STREAMS) {
      for (const { highest } of this.#streams.values()) {
        const last = highest - (highest % ROLLOVER) + ROLLOVER - 1;
        this.#forgottenIndex = Math.max(this.#forgottenIndex, last);
      }
      this.#streams.clear();
    }
    const stream = new ReplayWindow(this.#forgottenIndex);
    this.#streams.set(ssrc, stream);
    return stream;
  }
}
