// What an off-network call's SDP says of its voice. Nobody answers an announcement, so a handset
// that has only plain G.711 is found another way: it cannot join a call that needs more, so it
// announces one of its own, and everybody joins that.
import type { Settings } from "../../settings.js";
import { REDUNDANT_TYPE } from "../../wire/redundancy.js";
import type { Codec } from "../../wire/rtp.js";
import { decodeSdp, encodeSdp, type Sdp } from "../../wire/sdp.js";

export interface VoiceTerms {
  readonly codec: Codec;
  readonly repairs: boolean;
}

const MEDIA_LINE = "RTP/AVP";

export function ownTerms({ codec, voice }: Settings): VoiceTerms {
  return { codec, repairs: voice?.repair === "auto" };
}

/** With redundancy every packet is of that type, so the media line lists no other. */
export function encodeCallSdp(sdp: Pick<Sdp, "voice" | "floor">, terms: VoiceTerms): string {
  const lines = encodeSdp({
    ...sdp,
    codecs: [terms.codec],
    redundancy: terms.repairs,
    spelledOut: true,
  });
  if (!terms.repairs) return lines;
  const from = lines.indexOf(MEDIA_LINE) + MEDIA_LINE.length;
  return lines.slice(0, from) + lines.slice(lines.indexOf(` ${REDUNDANT_TYPE}`, from));
}

export function decodeCallSdp(text: string): Sdp | undefined {
  const [, formats] = text.split(`a=fmtp:${REDUNDANT_TYPE} `, 2);
  if (formats === undefined) return decodeSdp(text);
  const alone = `${MEDIA_LINE} ${REDUNDANT_TYPE}`;
  return decodeSdp(text.replace(alone, `${alone} ${Number.parseInt(formats, 10)}`));
}

/** Whether a handset that has only plain G.711 can join the call. */
export function isPlainCall(text: string): boolean {
  return decodeSdp(text)?.codecs.some((codec) => codec !== "g722") === true;
}

/** What a handset sends in a call. Every handset takes both laws of G.711. */
export function termsIn(text: string, own: VoiceTerms): VoiceTerms {
  const { codecs = [own.codec], redundancy = false } = decodeCallSdp(text) ?? {};
  const keepsOwn = own.codec !== "g722" || codecs.includes(own.codec);
  return { codec: keepsOwn ? own.codec : (codecs[0] as Codec), repairs: own.repairs && redundancy };
}
