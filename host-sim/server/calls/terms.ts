// What the server agrees to, given a client's SDP (RFC 3264).
import type { Codec } from "../../../src/wire/rtp.js";
import type { Sdp } from "../../../src/wire/sdp.js";
import { type Group, priorityOf, type User } from "../../fleet/fleet.js";

/** A client may ask for less than the fleet gives it, never more. */
export function priorityFor(user: User, callWith: User | Group, sdp: Sdp | undefined): number {
  const given = priorityOf(user, "members" in callWith ? callWith : undefined);
  return Math.min(given, sdp?.floor?.priority ?? given);
}

/** A handset's offer is only a copy of the fleet as it once was, so it sets no limit. */
export function priorityLimitOf(sdp: Sdp): number | undefined {
  return sdp.keepsAlive ? undefined : sdp.floor?.priority;
}

/**
 * The one to use with this client, the fleet's if it can be. An offer of ours has both laws of
 * G.711 beside it. A narrowband fleet takes G.722 only from a client that has nothing else.
 */
export function codecsFor(fleets: Codec, sdp: Sdp | undefined): Codec[] {
  const offered = [...new Set<Codec>([fleets, "pcmu", "pcma"])];
  if (sdp === undefined) return offered;
  return [offered.find((codec) => sdp.codecs.includes(codec)) ?? (sdp.codecs[0] as Codec)];
}

/** Whether a call can go on with its client's new SDP: the codec, the floor and the keys must stay. */
export function canFollow(call: { readonly sdp: Sdp; readonly codec: Codec }, next: Sdp): boolean {
  const { sdp, codec } = call;
  const hasSameKeys = `${next.nonce}` === `${sdp.nonce}`;
  return hasSameKeys && next.codecs.includes(codec) && (!sdp.floor || next.floor !== undefined);
}
