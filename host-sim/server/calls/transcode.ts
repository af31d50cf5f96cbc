// Between the two laws of G.711, for a client that lacks the fleet's.
import { decode, encode } from "../../../hal/dsp/codec.js";
import {
  type Codec,
  PAYLOAD_TYPE,
  rtpCodec,
  rtpMarker,
  rtpPayloadEnd,
  rtpPayloadStart,
} from "../../../src/wire/rtp.js";

function tableOf(from: Codec, to: Codec): Uint8Array {
  const codes = Uint8Array.from({ length: 256 }, (_, code) => code);
  const samples = new Int16Array(codes.length);
  decode(PAYLOAD_TYPE[from], codes, 0, samples, 0, codes.length);
  encode(PAYLOAD_TYPE[to], samples, 0, codes, 0, codes.length);
  return codes;
}

const TABLE_TO = { pcmu: tableOf("pcma", "pcmu"), pcma: tableOf("pcmu", "pcma") };

/** The voice packet itself if it is in `codec` already, or else a copy that is. */
export function inCodec(packet: Uint8Array, codec: Codec): Uint8Array {
  if (rtpCodec(packet) === codec) return packet;
  const copy = Uint8Array.from(packet);
  const table = TABLE_TO[codec];
  const end = rtpPayloadEnd(packet);
  for (let at = rtpPayloadStart(packet); at < end; at++) {
    copy[at] = table[packet[at] as number] as number;
  }
  copy[1] = PAYLOAD_TYPE[codec] | (rtpMarker(packet) ? 0x80 : 0);
  return copy;
}
