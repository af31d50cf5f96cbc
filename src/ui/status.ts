import type { Shows } from "../../hal/ports/display.js";
import type { Call, Service, Urgency } from "../call/call.js";
import type { Request, Talker } from "../floor/machine.js";
import type { CallType } from "../floor/rank.js";
import type { Settings } from "../settings.js";

/** What a floor machine says of itself. */
export interface FloorStatus {
  readonly request: Request;
  readonly talker: Talker | undefined;
  readonly overriding: Talker | undefined;
  /** The arbiter's fleet does not allow the declared call type, though this handset's copy does. */
  readonly isOverruled?: boolean;
}

/** All that the screen, the light, the alerts and the menu are decided from. */
export interface Status extends FloorStatus {
  readonly service: Service;
  readonly call: Call | undefined;
  /** The URI of a private call that is being placed. */
  readonly calling: string | undefined;
  /** A private call is up, though `call` hides it while the link is down. */
  readonly hasPrivateCall: boolean;
  /** In a prearranged group, with no call going on. A press starts one. */
  readonly standby: boolean;
  readonly names: Settings["names"];
  readonly group: string | undefined;
  readonly offNetwork: boolean;
  readonly encrypted: boolean;
  /** The type of this user's own requests. */
  readonly callType: CallType;
  /** Another user has made an off-network group's call urgent, or has placed an urgent private one. */
  readonly raised: Urgency | undefined;
  readonly overridingOnly: boolean;
  readonly volume: number;
}

export function showsOf(status: Status): Shows {
  const isOut = !status.call && !status.standby && status.request.state === "none";
  return isOut ? "no-service" : showsInCall(status);
}

export function showsInCall({ request, talker, overriding }: FloorStatus): Shows {
  switch (request.state) {
    case "none":
      return talker || overriding ? "listening" : "idle";
    case "talking":
      return overriding ? "talking-overridden" : "talking";
    case "no-answer":
      return "no-service";
    default:
      return request.state;
  }
}

/** In a private call, placing one, or listening to one. */
export function isInPrivate({ call, calling }: Status): boolean {
  return calling !== undefined || (call !== undefined && call.kind !== "group");
}

export function hasCallEnded(before: Status, after: Status): boolean {
  return before.hasPrivateCall && !after.hasPrivateCall;
}

/** The most urgent of what others have declared in this call. A talker's comes first. */
export function othersUrgency({ overriding, talker, raised }: Status): Urgency | undefined {
  if (isNormal(overriding) && isNormal(talker) && raised === undefined) return undefined;
  let most: Urgency | undefined;
  for (const other of [overriding, talker, raised]) {
    if (other?.callType === "emergency") return { callType: "emergency", uri: other.uri };
    if (other?.callType === "imminent-peril") most ??= { callType: other.callType, uri: other.uri };
  }
  return most;
}

function isNormal(talker: Talker | undefined): boolean {
  return talker === undefined || talker.callType === "normal";
}

/** Nobody talks or asks to, and no private call is up or being placed. */
export function isAtRest(status: Status): boolean {
  return showsInCall(status) === "idle" && !isInPrivate(status) && !status.hasPrivateCall;
}
