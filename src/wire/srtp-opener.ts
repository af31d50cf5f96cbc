import type { Crypto } from "../../hal/ports/crypto.js";
import { readUint32, writeUint32 } from "./bytes.js";
import { RTP_HEADER_BYTES, rtpPayloadStart } from "./rtp.js";
import type { VoiceBuffer } from "./srtp-buffer.js";
import { SRTCP_LABEL, SRTP_LABEL, SrtpCipher } from "./srtp-cipher.js";
import {
  EXTENSION_BYTES,
  EXTENSION_HEAD,
  HAS_EXTENSION,
  RTCP_CLEAR_BYTES,
  RTCP_ENCRYPTED,
  RTCP_INDEX_BYTES,
  TAG_BYTES,
} from "./srtp-format.js";
import { ReplayWindow } from "./srtp-replay.js";

/** Streams without Keyup's extension. None can be forgotten safely, so more are refused. */
export const MAX_PLAIN_STREAMS = 16;

/**
 * The receiving half of SRTP and SRTCP under one master key. Only an authentic packet changes what
 * it will accept. Each `length` leaves out the MKI, if there is one.
 */
export class SrtpOpener {
  readonly voiceWindow: ReplayWindow;
  readonly floorWindow: ReplayWindow;
  readonly #crypto: Crypto;
  readonly #master: Uint8Array;
  // Each key is derived when first needed: most members of a group are heard only asking.
  #voice: SrtpCipher | undefined;
  #floor: SrtpCipher | undefined;
  #plainStreams: Map<number, ReplayWindow> | undefined;

  /** Packets numbered up to `lastVoice` and `lastFloor` are refused. */
  constructor(crypto: Crypto, master: Uint8Array, lastVoice = -1, lastFloor = -1) {
    this.#crypto = crypto;
    this.#master = master;
    this.voiceWindow = new ReplayWindow(lastVoice);
    this.floorWindow = new ReplayWindow(lastFloor);
  }

  refuseBefore(number: number): void {
    this.voiceWindow.useUpTo(number - 1);
    this.floorWindow.useUpTo(number - 1);
  }

  /** Opens the packet in `buffer`, and takes Keyup's extension out of it. */
  openVoice(buffer: VoiceBuffer, length: number, allowPlain: boolean): Uint8Array | undefined {
    const bytes = buffer.bytes;
    const data = buffer.data;
    const first = bytes[0] as number;
    const extensionAt = RTP_HEADER_BYTES + 4 * (first & 0x0f);
    const payloadAt = extensionAt + EXTENSION_BYTES;
    const end = length - TAG_BYTES;
    if (
      payloadAt > end ||
      !(first & HAS_EXTENSION) ||
      data.getInt32(extensionAt) !== EXTENSION_HEAD
    )
      return allowPlain && end >= extensionAt ? this.#openPlain(buffer, end) : undefined;

    const count = data.getInt32(extensionAt + 8);
    const window = this.voiceWindow;
    if (count <= window.highest && !window.isFresh(count)) return undefined;
    const index = data.getUint32(extensionAt + 4) * 0x10000 + data.getUint16(2);
    const cipher = this.#voice ?? this.#deriveVoice();
    if (!cipher.aead.open(cipher.nonce(data.getInt32(8), index), bytes, payloadAt, end))
      return undefined;
    window.use(count);
    bytes[0] = first ^ HAS_EXTENSION;
    bytes.copyWithin(EXTENSION_BYTES, 0, extensionAt);
    return buffer.lend(EXTENSION_BYTES, end);
  }

  /** Works in `bytes`. A packet that is authenticated but not encrypted is refused. */
  openFloor(bytes: Uint8Array, length: number): Uint8Array | undefined {
    const indexAt = length - RTCP_INDEX_BYTES;
    if (indexAt < RTCP_CLEAR_BYTES + TAG_BYTES) return undefined;
    const index = readUint32(bytes, indexAt) - RTCP_ENCRYPTED;
    if (!this.floorWindow.isFresh(index)) return undefined;

    const payloadAt = RTCP_CLEAR_BYTES + RTCP_INDEX_BYTES;
    const end = length - TAG_BYTES;
    bytes.copyWithin(payloadAt, RTCP_CLEAR_BYTES, indexAt);
    writeUint32(bytes, RTCP_CLEAR_BYTES, RTCP_ENCRYPTED + index);
    this.#floor ??= new SrtpCipher(this.#crypto, this.#master, SRTCP_LABEL);
    const nonce = this.#floor.nonce(readUint32(bytes, 4), index);
    if (!this.#floor.aead.open(nonce, bytes, payloadAt, end)) return undefined;
    this.floorWindow.use(index);
    bytes.copyWithin(RTCP_CLEAR_BYTES, payloadAt, end);
    return bytes.subarray(0, end - RTCP_INDEX_BYTES);
  }

  /** SRTP as any other stack sends it: each SSRC starts at rollover 0 and is followed from there. */
  #openPlain(buffer: VoiceBuffer, end: number): Uint8Array | undefined {
    const packet = buffer.lend(0, end);
    const payloadAt = rtpPayloadStart(packet);
    if (payloadAt < 0) return undefined;
    const ssrc = buffer.data.getInt32(8);
    const known = this.#plainStreams?.get(ssrc);
    if (!known && this.#plainStreams?.size === MAX_PLAIN_STREAMS) return undefined;
    const stream = known ?? new ReplayWindow();
    const sequence = buffer.data.getUint16(2);
    const index = Math.max(stream.nearest(sequence), sequence);
    if (!stream.isFresh(index)) return undefined;
    const cipher = this.#voice ?? this.#deriveVoice();
    if (!cipher.aead.open(cipher.nonce(ssrc, index), buffer.bytes, payloadAt, end))
      return undefined;
    stream.use(index);
    this.#plainStreams ??= new Map();
    this.#plainStreams.set(ssrc, stream);
    return packet;
  }

  #deriveVoice(): SrtpCipher {
    this.#voice = new SrtpCipher(this.#crypto, this.#master, SRTP_LABEL);
    return this.#voice;
  }
}
