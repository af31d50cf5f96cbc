// What the server agrees to, given a client's SDP (RFC 3264).
import type { Codec } from "../../../src/wire/rtp.js";
import { encodeSdp, type Sdp } from "../../../src/wire/sdp.js";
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

export function listens({ direction }: Sdp): boolean {
  return direction === undefined || direction === "recvonly";
}

/** The answer's direction. A client with no way to ask for the floor can only listen. */
export function directionFor(offer: Sdp, mayTalk: boolean): Sdp["direction"] {
  const talks = mayTalk && (offer.direction === undefined || offer.direction === "sendonly");
  if (listens(offer)) return talks ? undefined : "sendonly";
  return talks ? "recvonly" : "inactive";
}

/** Whether two offers are alike in all that lasts beyond the start of a call. */
export function sameTerms(a: Sdp, b: Sdp): boolean {
  return lastingPartOf(a) === lastingPartOf(b);
}

function lastingPartOf(sdp: Sdp): string {
  const floor = sdp.floor && { ...sdp.floor, implicitRequest: false, granted: false };
  return `${floor?.address} ${encodeSdp({ ...sdp, floor })}`;
}
