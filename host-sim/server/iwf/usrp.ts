// USRP, the audio link of AllStarLink and DVSwitch: "USRP", seven 32-bit words, then a payload.
import { FRAME_SAMPLES } from "../../../src/wire/rtp.js";

export type UsrpPacket = { readonly sequence: number } & (
  | { readonly type: "voice"; readonly samples: Int16Array }
  | { readonly type: "unkey" }
  /** Says who is about to talk: a callsign, or failing that a radio ID. */
  | { readonly type: "talker"; readonly name: string }
  /** A ping, DTMF, or text of any other kind. */
  | { readonly type: "other" }
);

const MAGIC = "USRP";
const HEADER_BYTES = 32;
const AT = { sequence: 4, keyup: 12, type: 20 };
const TYPE = { voice: 0, text: 2, ping: 3, last: 6 };
const VOICE_BYTES = 2 * FRAME_SAMPLES;
const MAX_RADIO_ID = 0xffffff;
/** The text payload that names a talker: tag, length, radio ID, and at `nameAt` a C string. */
const SET_INFO = { tag: 8, radioIdAt: 2, nameAt: 14, maxNameBytes: 240 };

/** Undefined if the datagram is malformed. Nothing returned refers to `datagram`. */
export function decodeUsrp(datagram: Uint8Array): UsrpPacket | undefined {
  const bytes = Buffer.from(datagram.buffer, datagram.byteOffset, datagram.length);
  if (bytes.length < HEADER_BYTES || bytes.toString("latin1", 0, 4) !== MAGIC) return undefined;
  const sequence = bytes.readUInt32BE(AT.sequence);
  const payload = bytes.subarray(HEADER_BYTES);
  // Implementations differ on the byte order of the type, which is always a small number.
  const type = Math.min(bytes.readUInt32BE(AT.type), bytes.readUInt32LE(AT.type));
  // dvmbridge sets only the sequence number and the last byte of keyup, and in its end of a
  // transmission nothing at all. The rest of its header is whatever was in memory.
  if (type !== TYPE.voice && type <= TYPE.last) {
    const name = type === TYPE.text ? talkerIn(payload) : undefined;
    return name === undefined ? { sequence, type: "other" } : { sequence, type: "talker", name };
  }
  if (payload.length === 0 || bytes.readUInt32BE(AT.keyup) === 0)
    return { sequence, type: "unkey" };
  if (payload.length !== VOICE_BYTES) return undefined;
  const samples = new Int16Array(FRAME_SAMPLES);
  for (let at = 0; at < FRAME_SAMPLES; at++) samples[at] = payload.readInt16LE(2 * at);
  return { sequence, type: "voice", samples };
}

export function encodeUsrp(packet: UsrpPacket): Uint8Array {
  const payload = payloadOf(packet);
  const bytes = Buffer.alloc(HEADER_BYTES + payload.length);
  bytes.write(MAGIC, "latin1");
  bytes.writeUInt32BE(packet.sequence >>> 0, AT.sequence);
  bytes.writeUInt32BE(packet.type === "voice" ? 1 : 0, AT.keyup);
  // DVSwitch, which is what reads anything but voice, takes the type as little-endian.
  if (packet.type === "talker") bytes.writeUInt32LE(TYPE.text, AT.type);
  if (packet.type === "other") bytes.writeUInt32LE(TYPE.ping, AT.type);
  bytes.set(payload, HEADER_BYTES);
  return bytes;
}

function payloadOf(packet: UsrpPacket): Buffer {
  if (packet.type === "voice") {
    const payload = Buffer.alloc(VOICE_BYTES);
    for (let at = 0; at < FRAME_SAMPLES; at++)
      payload.writeInt16LE(packet.samples[at] ?? 0, 2 * at);
    return payload;
  }
  if (packet.type !== "talker") return Buffer.alloc(0);
  // The MMDVM bridges read a name only from a packet as long as one of voice.
  const payload = Buffer.alloc(VOICE_BYTES);
  const nameBytes = payload.write(packet.name, SET_INFO.nameAt, SET_INFO.maxNameBytes);
  payload.set([SET_INFO.tag, SET_INFO.nameAt + nameBytes - 1]);
  // DMR has no callsigns, so USRP2DMR reads the radio ID alone.
  const radioId = /^\d+$/.test(packet.name) ? Number(packet.name) : 0;
  if (radioId <= MAX_RADIO_ID) payload.writeUIntBE(radioId, SET_INFO.radioIdAt, 3);
  return payload;
}

function talkerIn(payload: Buffer): string | undefined {
  if (payload.length < SET_INFO.nameAt || payload[0] !== SET_INFO.tag) return undefined;
  const end = SET_INFO.nameAt + SET_INFO.maxNameBytes;
  const [text = ""] = payload.toString("utf8", SET_INFO.nameAt, end).split("\0");
  // Newer gateways send {"call": ..., "name": ...} in the callsign's place.
  const callsign = text.startsWith("{") ? (/"call"\s*:\s*"([^"]*)"/.exec(text)?.[1] ?? "") : text;
  return callsign.trim() || String(payload.readUIntBE(SET_INFO.radioIdAt, 3));
}
