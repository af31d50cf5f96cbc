// Where a group's voice and floor control go. Neither names its group, and a link may deliver any
// multicast address, so groups are kept apart by their ports and by a mark in each SSRC.
import type { Random } from "../../../hal/ports/random.js";
import type { OffNetworkGroup } from "../../settings.js";
import { CALL_CONTROL_PORT } from "../../wire/off-network-call.js";
import { encodeUtf8 } from "../../wire/text.js";
import { decodeCallSdp, encodeCallSdp, type VoiceTerms } from "./voice-terms.js";

const FIRST_PORT = 40000;
const PORT_PAIRS = 4096;
/** The mark is the SSRC's high 12 bits; the other 20 are random. */
export const MARK_SHIFT = 20;

export interface Channel {
  readonly voicePort: number;
  readonly floorPort: number;
  /** Undefined where a key keeps groups apart, and in a call that another make of radio began. */
  readonly mark: number | undefined;
}

/** Every handset works out the same channel, so two calls of one group share their floor. */
export function channelOf({ uri, key }: OffNetworkGroup): Channel {
  const hash = fnv1a(encodeUtf8(uri));
  const voicePort = FIRST_PORT + 2 * (hash % PORT_PAIRS);
  const mark = key === undefined ? hash >>> MARK_SHIFT : undefined;
  return { voicePort, floorPort: voicePort + 1, mark };
}

export function freshSsrc({ mark }: Channel, random: Random): number {
  const bits = random.uint32();
  return mark === undefined ? bits : ((mark << MARK_SHIFT) | (bits >>> (32 - MARK_SHIFT))) >>> 0;
}

export function sdpOf(group: OffNetworkGroup, terms: VoiceTerms): string {
  const { voicePort, floorPort } = channelOf(group);
  const address = group.multicastAddress;
  const floor = { address, port: floorPort, queueing: group.rules.queueLimit > 0 };
  return encodeCallSdp({ voice: { address, port: voicePort }, floor }, terms);
}

/** The channel of an announced call, or undefined if it is one that we cannot join. */
export function announcedChannel(group: OffNetworkGroup, text: string): Channel | undefined {
  const sdp = decodeCallSdp(text);
  const address = group.multicastAddress;
  if (sdp?.voice.address !== address || sdp.floor?.address !== address) return undefined;
  const voicePort = sdp.voice.port;
  const floorPort = sdp.floor.port;
  const own = channelOf(group);
  if (voicePort === own.voicePort && floorPort === own.floorPort) return own;
  // The ports below are left to call control, both off-network and SIP.
  const isFree = Math.min(voicePort, floorPort) > CALL_CONTROL_PORT && voicePort !== floorPort;
  return isFree ? { voicePort, floorPort, mark: undefined } : undefined;
}

function fnv1a(bytes: Uint8Array): number {
  return bytes.reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), 0x811c9dc5) >>> 0;
}
